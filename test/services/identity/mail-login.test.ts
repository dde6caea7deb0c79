import { setTimeout as sleep } from "node:timers/promises";
import { TOTP } from "otpauth";
import { expect, test } from "vitest";
import { byToken, PASSWORD, password, seconds } from "../../support/identity.ts";
import { newAddress } from "../../support/mail.ts";
import { mailLoginShops } from "../../support/mail-login.ts";
import { addPasskey, logInBy, ORIGIN } from "../../support/passkeys.ts";
import { refused } from "../../support/plinth.ts";

const { shop, smtp } = await mailLoginShops();
const SECRET = "JBSWY3DPEHPK3PXPJBSWY3DP";
const codeOf = (secret) => new TOTP({ secret }).generate();
const invalid = (call) => refused(call, "TOKEN_INVALID");
const NEW_PASSWORD = "a newer password";

test("a link or its code logs in once, and a double click leaves both mails good", async () => {
  const { bff, email, ask, levelOf } = await shop();
  const [first, second] = [await ask(), await ask(email.toUpperCase())];
  expect(first.subject).toBe("Log in to shop.example");
  expect(first.text).toContain("for 10 minutes");
  expect(first.html).toContain(first.code);
  const visitor = await bff.startSession({ data: { cart: 1 } });
  const login = await bff.loginWithMail({ loginToken: first.loginToken, token: visitor.token });
  expect(login).toMatchObject({
    isNewUser: false,
    session: { user: { id: "ann" }, emailVerified: true, loginMethod: "LOGIN_METHOD_MAIL", data: { cart: 1 } },
  });
  for (const { loginToken, code } of [first, second]) {
    await invalid(bff.loginWithMail({ loginToken }));
    await invalid(bff.loginWithMail({ email, code }));
  }
  const { code, loginToken } = await ask();
  await bff.loginWithMail({ email: ` ${email.toUpperCase()}`, code: `${code.slice(0, 4)} ${code.slice(4)}` });
  await invalid(bff.loginWithMail({ loginToken }));
  // Only the first proof ends sessions.
  expect(await levelOf(login.token)).toBe("VERIFIED");
});

test("racing first logins create one user, and one succeeds", async () => {
  const { bff, admin, ask } = await shop();
  const email = newAddress();
  const mails = [await ask(email), await ask(email)];
  const results = await Promise.allSettled(
    [...mails, ...mails].map(({ loginToken }) => bff.loginWithMail({ loginToken })),
  );
  const won = results.filter(({ status }) => status === "fulfilled");
  expect(won).toMatchObject([{ value: { isNewUser: true, session: { user: { fields: { email } } } } }]);
  expect((await admin.listUsers({})).accounts).toHaveLength(2);
});

test("the unknown, the disabled and the flooded get the same answer, and no mail", async () => {
  const { bff, admin, site, email, ask } = await shop({ openSignup: false, mail: { maxPerUser: 1 } });
  const { loginToken } = await ask();
  const disabled = newAddress();
  await admin.createUser({ id: "bo", fields: { email: disabled } });
  await admin.setUserDisabled({ userId: "bo", disabled: true });
  const addresses = [newAddress(), disabled, email];
  expect(await Promise.all(addresses.map((email) => bff.sendLoginMail({ email })))).toEqual([{}, {}, {}]);
  expect((await site.pages.listMail({})).mails).toHaveLength(1);
  const errors = await Promise.all(addresses.map((email) => invalid(bff.loginWithMail({ email, code: "x" }))));
  expect(new Set(errors.map(({ message }) => message)).size).toBe(1);
  await bff.loginWithMail({ loginToken });
});

test("guesses are limited across mails and without a lockout policy, and the link still works", async () => {
  const { bff, email, ask } = await shop({ lockout: { maxFailures: 0 } });
  for (const address of [email, newAddress()]) {
    const guesses = Array.from({ length: 25 }, () =>
      bff.loginWithMail({ email: address, code: "1" }).catch((error) => error.reason),
    );
    expect((await Promise.all(guesses)).filter((reason) => reason.endsWith("TOKEN_INVALID"))).toHaveLength(20);
  }
  const { code, loginToken } = await ask();
  await refused(bff.loginWithMail({ email, code }), "LOGIN_LOCKED");
  await bff.loginWithMail({ loginToken });
  await bff.loginWithMail({ email, code: (await ask()).code });
});

test("a client that guesses at many addresses is locked, and a code fits only its own address and site", async () => {
  const [{ bff, email, ask }, other] = [await shop({ lockout: { maxClientFailures: 2 } }), await shop()];
  const { code, loginToken } = await ask();
  const clientAddress = "192.0.2.7";
  for (const _ of [1, 2]) await invalid(bff.loginWithMail({ email: newAddress(), code, clientAddress }));
  await refused(bff.loginWithMail({ email, code, clientAddress }), "LOGIN_LOCKED");
  await invalid(other.bff.loginWithMail({ email, code }));
  await invalid(other.bff.loginWithMail({ loginToken }));
  await bff.loginWithMail({ email, code });
});

test("a mail dies with its time, the address, or the user's access", async () => {
  const { bff, admin, store, email, ask } = await shop();
  const beforeDisabling = await ask();
  for (const disabled of [true, false]) await admin.setUserDisabled({ userId: "ann", disabled });
  await invalid(bff.loginWithMail({ loginToken: beforeDisabling.loginToken }));
  const beforeMoving = await ask();
  for (const address of [newAddress(), email])
    await store.putObject({ path: "/Users/ann", fields: { email: address } });
  await invalid(bff.loginWithMail({ loginToken: beforeMoving.loginToken }));
  const beforeDeleting = await ask();
  await admin.deleteUser({ userId: "ann" });
  await invalid(bff.loginWithMail({ loginToken: beforeDeleting.loginToken }));

  const brief = await shop({ mailLogin: { loginTokenFor: seconds(1.5) } });
  const { loginToken } = await brief.ask();
  await sleep(1500);
  await invalid(brief.bff.loginWithMail({ loginToken }));
});

test("a mail for one mailbox does not open an account whose address only collates alike", async () => {
  const { bff, admin, ask } = await shop({ collation: "COLLATION_IGNORE_CASE_AND_ACCENTS" });
  const email = newAddress();
  const { loginToken } = await ask(email);
  await admin.createUser({ fields: { email: email.replace("example", "exämple") } });
  await invalid(bff.loginWithMail({ loginToken }));
});

test("the user filter applies, and reauthenticating accepts only the session's user", async () => {
  const { bff, admin, store, email, ask } = await shop({ userFilter: { expression: { text: "banned != true" } } });
  const { token } = await bff.loginWithMail({ loginToken: (await ask()).loginToken });
  const stranger = await ask(newAddress());
  await expect(bff.loginWithMail({ loginToken: stranger.loginToken, token, reauthenticate: true })).rejects.toThrow();
  expect((await admin.listUsers({})).accounts).toHaveLength(1);
  const again = await bff.loginWithMail({ email, code: (await ask()).code, token, reauthenticate: true });
  expect(again.session.user.id).toBe("ann");
  const { loginToken } = await ask();
  await store.putObject({ path: "/Users/ann", fields: { email, banned: true } });
  await refused(bff.loginWithMail({ loginToken }), "LOGIN_FAILED");
});

const PROOFS = {
  async login({ bff, ask }, email) {
    const { token } = await bff.startSession({});
    await bff.loginWithMail({ loginToken: (await ask(email)).loginToken, token });
  },
  async invitation({ bff, admin, next }, email) {
    await admin.inviteUser({ email });
    await bff.loginWithMail({ loginToken: (await next(email)).loginToken });
  },
  async reset({ bff, admin }, name) {
    const { recoveryToken } = await admin.createRecoveryToken({ name });
    await bff.resetPassword({ recoveryToken, newPassword: NEW_PASSWORD });
  },
};

async function signUp({ bff }, email) {
  const { user } = await bff.createUser({ fields: { email }, credential: password(PASSWORD) });
  return { id: user.id, token: (await bff.login({ name: email, password: PASSWORD })).token };
}

test.each(Object.keys(PROOFS))("the first %s ends what a stranger's registration had set up", async (proof) => {
  const site = await shop();
  const { bff, admin, accountOf, levelOf } = site;
  const email = newAddress();
  const { id, token } = await signUp(site, email);
  await refused(bff.startTotp({ token }), "SESSION_INSUFFICIENT");
  const { emailToken } = await admin.createEmailToken({ ...byToken(token), newEmail: newAddress() });
  await PROOFS[proof](site, email);
  expect(await levelOf(token)).toBe("ANONYMOUS");
  expect(await accountOf(id)).toMatchObject({ emailVerified: proof !== "reset", hasPassword: proof === "reset" });
  await refused(bff.login({ name: email, password: PASSWORD }), "LOGIN_FAILED");
  await invalid(bff.confirmEmail({ emailToken, password: NEW_PASSWORD }));
  // The owner's own password outlasts later proofs.
  await PROOFS.reset(site, email);
  await PROOFS.login(site, email);
  await bff.login({ name: email, password: NEW_PASSWORD });
});

test.each(Object.keys(PROOFS))("the first %s removes a passkey, unless that is the required factor", async (proof) => {
  for (const requireSecondFactor of [false, true]) {
    // The passkey is from before the type mailed links.
    const site = await shop({ mailLogin: undefined, passkeys: { origins: [ORIGIN] }, requireSecondFactor });
    const { bff, admin, accountOf } = site;
    const email = newAddress();
    const { id, token } = await signUp(site, email);
    const device = await addPasskey(bff, token);
    const { userType } = await admin.getUserType({});
    await admin.putUserType({ userType: { ...userType, mailLogin: { loginUrl: ORIGIN } }, replace: true });
    const outcome = await PROOFS[proof](site, email).then(
      () => "done",
      () => "refused",
    );
    expect(outcome).toBe(requireSecondFactor && proof !== "reset" ? "refused" : "done");
    if (requireSecondFactor) expect(await accountOf(id)).toMatchObject({ passkeyCount: 1, emailVerified: false });
    else await expect(logInBy(bff, device)).rejects.toThrow();
  }
});

test("the browser that has signed up keeps its password when it logs in by mail", async () => {
  const site = await shop();
  const email = newAddress();
  const { id, token } = await signUp(site, email);
  await site.bff.loginWithMail({ loginToken: (await site.ask(email)).loginToken, token });
  expect(await site.accountOf(id)).toMatchObject({ emailVerified: true, hasPassword: true });
});

test.each([false, true])(
  "an imported second factor holds against the mailbox (confirmation required: %s)",
  async (requireConfirmedEmail) => {
    const site = await shop({ requireConfirmedEmail, mail: { verificationUrl: "https://shop.example/confirm" } });
    const { bff, admin, ask, accountOf } = site;
    const email = newAddress();
    async function* batches() {
      yield { users: [{ user: { id: "bo", fields: { email } }, totpSecret: SECRET }] };
    }
    for await (const _ of admin.importUsers(batches()));
    await PROOFS.reset(site, email);
    const { token } = await bff.startSession({});
    const { loginToken } = await ask(email);
    await refused(bff.loginWithMail({ loginToken, token }), "SECOND_FACTOR_REQUIRED");
    await invalid(bff.loginWithMail({ loginToken, token }));
    expect(await accountOf("bo")).toMatchObject({ totpEnabled: true, hasPassword: true });
    const { session } = await bff.finishLogin({ token, oneTimeCode: codeOf(SECRET) });
    expect(session).toMatchObject({ level: "IDENTITY_LEVEL_VERIFIED", emailVerified: true });
    expect(await accountOf("bo")).toMatchObject({ totpEnabled: true, hasPassword: true });
  },
);

test("an invitation creates its user, outlasts login mails, and never changes a user", async () => {
  const { bff, admin, ask, next } = await shop({ openSignup: false });
  const email = newAddress();
  const invite = (fields) => admin.inviteUser({ email, fields });
  await refused(bff.inviteUser({ email }), "SCOPE_MISSING");
  const { user } = await invite({ role: "editor" });
  const { loginToken, code, text } = await next(email);
  expect([code, text]).toEqual([undefined, expect.stringContaining("for 7 days")]);
  await refused(invite({ role: "owner" }), "ALREADY_EXISTS");
  await refused(invite({ email: newAddress() }), "FIELD_INVALID", { field: "fields.email" });
  expect((await invite({ role: "editor" })).user).toEqual(user);
  await next(email);
  const oldest = await ask(email);
  for (const _ of [1, 2, 3]) await ask(email);
  await invalid(bff.loginWithMail({ loginToken: oldest.loginToken }));
  expect((await bff.loginWithMail({ loginToken })).session.user.fields).toEqual({ email, role: "editor" });
  await admin.setUserDisabled({ userId: user.id, disabled: true });
  await refused(invite({}), "FIELD_INVALID", { field: "email" });
  expect(smtp.to(email)).toHaveLength(6);
});

test("bad settings and requests name their cause", async () => {
  const { bff, admin, email, ask } = await shop();
  const put = (userType) => admin.putUserType({ userType, replace: true });
  const loginUrl = "https://shop.example/";
  for (const [field, userType] of Object.entries({
    "mail_login.login_url": { mailLogin: {} },
    "mail_login.login_token_for": { mailLogin: { loginUrl, loginTokenFor: seconds(90_000) } },
    mail_login: { mailLogin: { loginUrl }, loginFields: [{ field: "nickname" }] },
  }))
    await refused(put(userType), "FIELD_INVALID", { field: `user_type.${field}` });
  await refused(bff.sendLoginMail({ email: "ann" }), "FIELD_INVALID", { field: "email" });
  for (const locale of ["../x", "de-x", "de,en;q=0.5"])
    await refused(bff.sendLoginMail({ email, locale }), "FIELD_INVALID", { field: "locale" });
  for (const request of [{}, { email }, { loginToken: "x", email, code: "1" }])
    await refused(bff.loginWithMail(request), "FIELD_INVALID");
  const { loginToken } = await ask();
  await put({});
  await refused(bff.sendLoginMail({ email }), "MAIL_NOT_CONFIGURED");
  await refused(bff.loginWithMail({ loginToken }), "MAIL_NOT_CONFIGURED");
});
