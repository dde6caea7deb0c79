import { newKey, newSite } from "./plinth.ts";

export const PASSWORD = "marble otter 47";
export const ANN = { name: "ann@example.com", password: PASSWORD };
export const seconds = (amount) => ({ seconds: Math.floor(amount), nanos: Math.round((amount % 1) * 1e9) });
export const password = (value) => ({ $case: "password", value });
export const hash = (value) => ({ $case: "passwordHash", value });
export const ALL = { $case: "all", value: true };
export const byUserId = (value) => ({ user: { $case: "userId", value } });
export const byName = (value) => ({ user: { $case: "name", value } });
export const byToken = (value) => ({ user: { $case: "token", value } });

/**
 * Creates a site whose type "user" hashes cheaply and has the given settings, with the user "ann".
 * `admin` has the root key, and `bff` only identity:login.
 */
export async function withAnn(type = {}, { address = undefined, fields = {} } = {}) {
  const site = await newSite(address);
  const { identity: admin, objectStore: store } = site;
  const userType = { openSignup: true, ...type, password: { bcryptCost: 4, ...type.password } };
  await admin.putUserType({ userType, replace: true });
  await admin.createUser({ id: "ann", fields: { email: ANN.name, ...fields }, credential: password(PASSWORD) });
  const { identity: bff } = await newKey(site, ["identity:login"]);
  return {
    site,
    store,
    admin,
    bff,
    /** Logs Ann in, and returns the token. */
    logIn: async (more = {}) => (await bff.login({ ...ANN, ...more })).token,
    /** Returns a user's account as an administrator sees it. */
    accountOf: async (id = "ann") => (await admin.getUser(byUserId(id))).account,
    levelOf: async (token, userType = "") =>
      (await bff.checkSession({ token, userType })).session.level.slice("IDENTITY_LEVEL_".length),
  };
}
