// This load signs users up and logs them in, and logs every second one out.
import { exportAll } from "./objects.mjs";

const VERIFIED = "IDENTITY_LEVEL_VERIFIED";

export function identity({ plinth, ledger }) {
  const { identity } = plinth;
  const credentialsOf = (id) => ({ name: `${id}@example.com`, password: `marble otter ${id}` });

  async function user(number) {
    const id = `u${number}`;
    const { name, password } = credentialsOf(id);
    const signUp = () =>
      identity.createUser({ id, fields: { email: name }, credential: { $case: "password", value: password } });
    if (!(await ledger.write("sign-up", id, true, signUp))) return undefined;
    const login = await ledger.write("login", id, true, () => identity.login({ name, password }));
    if (!login || number % 2) return login;
    return ledger.write("logout", id, true, () => identity.logout({ token: login.result.token }));
  }

  async function check() {
    const [opens, isLoggedIn] = [new Map(), new Map()];
    for (const { id, result } of ledger.of("login"))
      if (result) isLoggedIn.set(id, (await identity.checkSession({ token: result.token })).session.level === VERIFIED);
    // A stored user who cannot log in was only half created.
    for (const path of (await exportAll(plinth, "/Users")).keys()) {
      const id = path.split("/").at(-1);
      const refused = (error) => (error.reason === "ERROR_REASON_LOGIN_FAILED" ? false : Promise.reject(error));
      opens.set(id, Boolean(await identity.login(credentialsOf(id)).catch(refused)));
    }
    ledger.compare("sign-up", ({ id }) => opens.get(id));
    ledger.compare("login", ({ id }) => isLoggedIn.get(id) || ledger.writes.get("logout")?.has(id) || undefined);
    ledger.compare("logout", ({ id }) => !isLoggedIn.get(id) || undefined);
  }

  const prepare = () => identity.putUserType({ userType: { openSignup: true, password: { bcryptCost: 4 } } });
  return { steps: { user }, prepare, check };
}
