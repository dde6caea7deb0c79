import type { Session } from "#gen/identity.js";
import { PlinthError, type Reason } from "../../../../api/errors.js";
import type { Call } from "../../run/call.js";
import { isTrue, outside, plain, type Text, trusted } from "../../text/text.js";
import { statusOf, type VisitorSession } from "./visitor-session.js";

const PROBLEMS = {
  NO_PASSWORD: "No password given",
  BAD_PASSWORD: "Wrong name or password",
  FAIL_LOCKED: "The account is temporarily locked",
  NEEDS_CODE: "A one-time code is needed",
  UNCONFIRMED: "The e-mail address has not been confirmed",
};
type Problem = keyof typeof PROBLEMS;

const PROBLEM_OF: Partial<Record<Reason, Problem>> = {
  LOGIN_FAILED: "BAD_PASSWORD",
  // A forced login fails with this for an unknown name.
  NOT_FOUND: "BAD_PASSWORD",
  LOGIN_LOCKED: "FAIL_LOCKED",
  SECOND_FACTOR_REQUIRED: "NEEDS_CODE",
  EMAIL_UNCONFIRMED: "UNCONFIRMED",
};

export const check = async (call: Call, visit: VisitorSession): Promise<Text> =>
  showStatus(call, visit, await visit.session());

export async function logout(call: Call, visit: VisitorSession): Promise<Text> {
  // XAO's logout leaves the user identified, which would show them to the next person at the same browser.
  const isHard = call.args.has("hard_logout") ? call.isOn("hard_logout") : call.scope.escapes;
  const response = await visit.service.logout({ ...visit.key, soft: !isHard });
  return showStatus(call, visit, visit.accept(response));
}

export async function login(call: Call, visit: VisitorSession): Promise<Text> {
  call.render.recordWrite("a login");
  const outcome = await tryLogin(call, visit).catch((error) => {
    const isOfUser = error instanceof PlinthError && (error.reason !== "NOT_FOUND" || error.metadata.kind === "user");
    return (isOfUser && PROBLEM_OF[error.reason]) || Promise.reject(error);
  });
  return showStatus(call, visit, outcome);
}

async function tryLogin(call: Call, visit: VisitorSession): Promise<Session | Problem> {
  const { userType, token: previousToken } = visit.key;
  const { client } = call.render.visitor.read();
  const common = { userType, ...client, skipConditions: isTrue(call.trusted("skip_user_condition")) };
  if (isTrue(call.trusted("force")) && !call.args.has("password")) {
    const name = call.required("username", call.trusted("username"));
    return visit.accept(await visit.service.loginAs({ ...common, user: { $case: "name", value: name } }));
  }
  const name = plain(call.required("username", call.args.get("username")));
  const password = call.string("password");
  if (!password) return "NO_PASSWORD";
  if (!name) return "BAD_PASSWORD";
  const more = { extended: call.isOn("extended"), oneTimeCode: call.string("one_time_code") ?? "" };
  return visit.accept(await visit.service.login({ ...common, ...more, name, password, previousToken }));
}

async function showStatus(call: Call, visit: VisitorSession, outcome: Session | Problem): Promise<Text> {
  const { render } = call;
  const [session, problem] = typeof outcome === "string" ? [undefined, outcome] : [outcome, undefined];
  if (session) visit.toClipboard(session, call.scope.escapes);
  else
    render.clipboard.set(
      visit.clipboardPath,
      new Map(problem === "FAIL_LOCKED" ? [["fail_locked", { text: trusted(1) }]] : []),
    );
  const status = session ? statusOf(session) : "anonymous";
  const template = call.template(`${status}.`);
  // The other arguments become the template's variables.
  for (const secret of ["password", "one_time_code"]) call.args.delete(secret);
  const text = await call.show(template, {
    CB_URI: trusted(visit.clipboardPath),
    ERRCODE: trusted(problem ?? ""),
    ERRSTR: trusted(problem ? PROBLEMS[problem] : ""),
    NAME: outside(session?.name ?? ""),
    TYPE: trusted(visit.type),
    VERIFIED: trusted(status === "verified" ? 1 : ""),
  });
  if (template && isTrue(call.trusted("stop"))) render.isStopped = true;
  return text;
}
