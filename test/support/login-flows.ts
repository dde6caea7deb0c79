// Runs every flow of a visit, so that the TypeScript SDK, its Next.js binding and the Python SDK pass the same test.
import { URI } from "otpauth";
import { expect, onTestFinished } from "vitest";
import { startTestServer } from "../../server/dist/testing/index.js";
import { Authenticator } from "./authenticator.ts";
import { startOidc } from "./oidc.ts";

const ORIGIN = "https://shop.example";
const PASSWORD = "marble otter 47";

/** Gives the session's user a second factor, and returns its backup codes. */
export async function turnOnTotp(identity, ref) {
  const { url } = await identity.startTotp(ref);
  return (await identity.confirmTotp({ ...ref, oneTimeCode: URI.parse(url).generate() })).backupCodes;
}

/**
 * `request({ address, key, cookie, method, args })` stands for one web request. It calls a visit's method, named and with
 * arguments as in TypeScript, and returns `{ result, reason, setCookies }`.
 */
export async function checkLoginFlows(request) {
  const callbackUrls = [`${ORIGIN}/callback`];
  const oidc = await startOidc({ callbackUrls });
  const { plinth, mailbox, address, stop } = await startTestServer({ settings: { PLINTH_FETCH_ALLOW: oidc.host } });
  onTestFinished(stop);
  const userType = {
    openSignup: true,
    password: { bcryptCost: 4 },
    providers: [oidc.provider],
    redirects: { callbackUrls },
    passkeys: { origins: [ORIGIN] },
    mail: { verificationUrl: `${ORIGIN}/confirm` },
    mailLogin: { loginUrl: `${ORIGIN}/link` },
  };
  await plinth.identity.putUserType({ userType });
  const { secret: key } = await plinth.sites.createApiKey({ label: "bff", scopes: ["identity:login"] });

  let cookie = "";
  /** Returns the method's result, or the reason of its error. */
  async function call(method, ...args) {
    const { result, reason, setCookies } = await request({ address, key, cookie, method, args });
    cookie = setCookies.at(-1)?.split(";")[0] ?? cookie;
    return reason ?? result;
  }
  const visit = () => plinth.visit(cookie);
  const isLoggedInBy = async (method, data = {}) =>
    expect((await visit()).session).toMatchObject({ name: email, loginMethod: `LOGIN_METHOD_${method}`, data });
  const tokenMailedTo = async (to) => new URL((await mailbox.waitFor(to)).links[0]).searchParams.get("token");
  const email = "bob@example.com";

  const answer = await oidc.logIn(await call("startProviderLogin", "local", { returnUrl: "/cart" }), "bob");
  await call("updateData", { increments: { tea: 1 } });
  expect(await call("finishProviderLogin", String(answer))).toEqual({ returnUrl: "/cart", isNewUser: true });
  await isLoggedInBy("PROVIDER", { tea: 1 });

  const device = new Authenticator(ORIGIN);
  const created = await device.create(await call("startPasskeyRegistration"));
  const { id } = await call("finishPasskeyRegistration", created, { name: "Laptop" });
  await call("renamePasskey", id, "Phone");
  expect(await call("listPasskeys")).toMatchObject([{ id, name: "Phone" }]);
  cookie = "";
  await call("finishPasskeyLogin", await device.get(await call("startPasskeyLogin", { name: email })));
  await isLoggedInBy("PASSKEY");
  await call("deletePasskey", id);
  const [{ issuer, subject }] = await call("listIdentities");
  await call("unlinkIdentity", { issuer, subject });
  expect([await call("listPasskeys"), await call("listIdentities")]).toEqual([[], []]);

  await call("logout");
  await call("sendLoginMail", email);
  const [code] = /^\d{8}$/m.exec((await mailbox.waitFor(email)).text);
  expect(await call("loginWithMail", { email, code })).toMatchObject({ isNewUser: false });
  await isLoggedInBy("MAIL");

  // The link is opened in a browser that has no session, in which the login then waits for its second factor.
  const [oneTimeCode, secondCode] = await turnOnTotp(plinth.identity, (await visit()).ref);
  await call("sendLoginMail", email);
  cookie = "";
  const loginToken = await tokenMailedTo(email);
  expect(await call("loginWithMail", { loginToken })).toBe("ERROR_REASON_SECOND_FACTOR_REQUIRED");
  expect(await call("finishLogin", { oneTimeCode })).toMatchObject({ returnUrl: "/" });
  await isLoggedInBy("MAIL");

  // A password's login goes the same way.
  await plinth.identity.changePassword({ ...(await visit()).ref, newPassword: PASSWORD });
  cookie = "";
  expect(await call("login", { name: email, password: PASSWORD })).toBe("ERROR_REASON_SECOND_FACTOR_REQUIRED");
  await call("finishLogin", { oneTimeCode: secondCode });
  await isLoggedInBy("PASSWORD");

  await plinth.identity.putUserType({ userType: { ...userType, requireConfirmedEmail: true } });
  cookie = "";
  const signUp = (email) => call("signUp", { fields: { email }, password: PASSWORD });
  const [fresh, taken] = [await signUp("cy@example.com"), await signUp(email)];
  expect([fresh.needsConfirmation, fresh.loginError ?? null, taken, cookie]).toEqual([true, null, fresh, ""]);
  await call("confirmEmail", await tokenMailedTo("cy@example.com"), { password: PASSWORD });
  await call("login", { name: "cy@example.com", password: PASSWORD });
  expect((await visit()).isVerified).toBe(true);
}
