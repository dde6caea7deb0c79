// These are the fuzzer's examples for Identity. examples.ts describes their form.
import { createHash } from "node:crypto";
import { URI } from "otpauth";
import { Authenticator, passkeyJson } from "../../../support/authenticator.ts";
import { PASSWORD, userType } from "./site.ts";

const CLIENT = { clientAddress: "127.0.0.1", userAgent: "Agent" };
const NEW_PASSWORD = "another pass phrase";
const HASHES = [
  `$2b$04$${"a".repeat(21)}e${"a".repeat(31)}`,
  `$argon2id$v=19$m=64,t=1,p=1$${"c2FsdHNh".repeat(2)}$${"A".repeat(43)}`,
  createHash("md5").update(PASSWORD).digest("base64"),
];

async function newUser({ call, fresh }) {
  await call("CreateUser", { id: fresh, fields: { email: `${fresh}@localhost` }, password: PASSWORD });
  return { userId: fresh };
}
const named = async (world) => ({ name: `${(await newUser(world)).userId}@localhost`, ...CLIENT });
const loggedIn = async (world) => ({ token: (await world.call("LoginAs", await newUser(world))).token });
async function verified(world) {
  return { token: (await world.call("Login", { ...(await named(world)), password: PASSWORD })).token };
}
async function confirmed(world) {
  const session = await verified(world);
  await world.call("ConfirmEmail", {
    ...session,
    emailToken: (await world.call("CreateEmailToken", session)).emailToken,
  });
  return session;
}
async function enrolling(world) {
  const session = await confirmed(world);
  return { ...session, oneTimeCode: URI.parse((await world.call("StartTotp", session)).url).generate() };
}
async function enrolled(world) {
  const request = await enrolling(world);
  await world.call("ConfirmTotp", request);
  return { token: request.token };
}
async function creatingPasskey(world, device = new Authenticator("https://shop.example")) {
  const session = await verified(world);
  return { ...session, credential: device.create((await world.call("StartPasskeyRegistration", session)).options) };
}
async function withPasskey(world, device = undefined) {
  const request = await creatingPasskey(world, device);
  await world.call("FinishPasskeyRegistration", request);
  return { token: request.token, passkeyId: request.credential.id };
}
const plus = (start, more) => async (world) => ({ ...(await start(world)), ...more });
const ann = ({ known }) => ({ token: known.token });

export const IDENTITY_EXAMPLES = {
  PutUserType: ({ known, fresh }) => ({ userType: userType(fresh, known.url) }),
  CreateUser: ({ dice, fresh }) => ({
    id: fresh,
    fields: { email: `${fresh}@localhost`, n: 1 },
    ...dice.pick([{ password: PASSWORD }, { passwordHash: dice.pick(HASHES) }]),
  }),
  Login: plus(named, { password: PASSWORD }),
  CheckSession: ann,
  Logout: loggedIn,
  Reauthenticate: plus(verified, { password: PASSWORD, ...CLIENT }),
  async FinishLogin(world) {
    const { call, fresh } = world;
    const [oneTimeCode] = (await call("ConfirmTotp", await enrolling(world))).backupCodes;
    const { token } = await call("StartSession", {});
    // The login fails with SECOND_FACTOR_REQUIRED, and waits in the session.
    await call("Login", { name: `${fresh}@localhost`, password: PASSWORD, previousToken: token }).catch(() => {});
    return { token, oneTimeCode, ...CLIENT };
  },
  StartSession: () => ({ data: { n: 1 } }),
  UpdateSessionData: plus(loggedIn, { data: { title: "a" }, removeFields: ["b"], increments: { n: 1 } }),
  AddStatusMessage: plus(ann, { message: "Saved" }),
  TakeStatusMessages: ann,
  ListSessions: ann,
  RevokeSessions: plus(verified, { all: true }),
  UpdateProfile: plus(verified, { fields: { title: "a" }, removeFields: ["n"] }),
  ChangePassword: plus(verified, { currentPassword: PASSWORD, newPassword: NEW_PASSWORD, ...CLIENT }),
  CreateRecoveryToken: named,
  SendRecoveryMail: named,
  ResetPassword: async (world) => ({
    recoveryToken: (await world.call("CreateRecoveryToken", await named(world))).recoveryToken,
    newPassword: NEW_PASSWORD,
  }),
  CreateEmailToken: async (world) => ({ ...(await newUser(world)), newEmail: `new-${world.fresh}@localhost` }),
  SendVerificationMail: verified,
  ConfirmEmail: async (world) => ({
    emailToken: (await world.call("CreateEmailToken", await newUser(world))).emailToken,
    password: PASSWORD,
    ...CLIENT,
  }),
  SendLoginMail: ({ fresh }) => ({ email: `${fresh}@localhost`, locale: "de-CH", ...CLIENT }),
  async LoginWithMail({ call, dice, fresh, smtp }) {
    const email = `${fresh}@localhost`;
    const earlier = smtp.to(email).length;
    await call("SendLoginMail", { email });
    const { text } = await smtp.arrival(email, earlier);
    const proofs = [{ loginToken: /token=(\S+)/.exec(text)[1] }, { email, code: /^\d{8}$/m.exec(text)[0] }];
    return { ...dice.pick(proofs), ...CLIENT };
  },
  InviteUser: ({ fresh }) => ({ email: `${fresh}@localhost`, fields: { n: 1 }, locale: "de" }),
  StartTotp: plus(confirmed, { issuer: "Shop" }),
  ConfirmTotp: enrolling,
  RenewBackupCodes: enrolled,
  DisableTotp: enrolled,
  StartPasskeyRegistration: verified,
  FinishPasskeyRegistration: plus(creatingPasskey, { name: "Phone", ...CLIENT }),
  StartPasskeyLogin: () => ({ name: "ann@localhost", extended: true }),
  async FinishPasskeyLogin(world) {
    const device = new Authenticator("https://shop.example");
    await withPasskey(world, device);
    const { token, options } = await world.call("StartPasskeyLogin", {});
    return { token, credential: device.get(options), ...CLIENT };
  },
  ListPasskeys: ann,
  RenamePasskey: plus(withPasskey, { name: "Laptop" }),
  DeletePasskey: (world) => withPasskey(world),
  async StartProviderLogin({ call, known: { url }, fresh }) {
    const oauth = { authorizationUrl: url, tokenUrl: url, userInfoUrl: url };
    const providers = [{ name: "plain", issuer: url, clientId: "shop", oauth }];
    await call("PutUserType", { userType: { ...userType(fresh, url), providers, redirects: { callbackUrls: [url] } } });
    return { userType: fresh, provider: "plain", callbackUrl: url, returnUrl: "/cart" };
  },
  ListIdentities: ann,
  async UnlinkIdentity({ call, fresh }) {
    const identity = { issuer: "https://login.invalid", subject: fresh };
    const user = { id: fresh, fields: { email: `${fresh}@localhost` } };
    await call("ImportUsers", [{ users: [{ user, passwordHash: HASHES[0], identities: [identity] }] }]);
    return { userId: fresh, ...identity };
  },
  GetUserType: () => ({ name: "user" }),
  async DeleteUserType({ call, known, fresh }) {
    await call("PutUserType", { userType: userType(fresh, known.url) });
    return { name: fresh };
  },
  GetUser: () => ({ userId: "ann" }),
  ListUsers: () => ({ filter: { expression: { text: "n = 1" } }, pageSize: 2 }),
  SetPassword: async (world) => ({ ...(await newUser(world)), passwordHash: world.dice.pick(HASHES) }),
  SetUserDisabled: plus(newUser, { disabled: true }),
  DeleteUser: newUser,
  LoginAs: () => ({ userId: "ann", ...CLIENT }),
  ImportUsers: ({ dice, fresh }) => {
    const user = { id: fresh, fields: { email: `${fresh}@localhost` }, createTime: "2020-01-01T00:00:00Z" };
    const factor = { totpSecret: "JBSWY3DPEHPK3PXPJBSWY3DPEHPK3PXP", backupCodeDigests: ["ab".repeat(32)] };
    return [{ users: [{ user, passwordHash: dice.pick(HASHES), passkeys: [passkeyJson()], ...factor }] }];
  },
};

const logIn = ({ attempt, fresh }) =>
  attempt("Login", { name: `${fresh}@localhost`, password: PASSWORD, oneTimeCode: "123456" });

export const IDENTITY_SEQUELS = {
  async PutUserType({ attempt, known }, _, { userType: { name: userType } }) {
    const { email: name, password } = known;
    await attempt("CreateUser", { userType, fields: { email: name }, password });
    for (const tried of [password, "wrong"]) {
      const { token = "" } = await attempt("Login", { userType, name, password: tried, extended: true, ...CLIENT });
      await attempt("CheckSession", { userType, token });
    }
    await attempt("SendRecoveryMail", { userType, name, ...CLIENT });
    await attempt("SendVerificationMail", { userType, name, ...CLIENT });
    await attempt("StartSession", { userType });
    await attempt("DeleteUserType", { name: userType, deleteCredentials: true });
  },
  StartProviderLogin: ({ attempt, fresh }) => attempt("DeleteUserType", { name: fresh, deleteCredentials: true }),
  CreateUser: logIn,
  SetPassword: logIn,
  ImportUsers: logIn,
};
