// `require_confirmed_email`: who may log in, and a sign-up that does not tell whether its address is taken.
import { describe, expect, test } from "vitest";
import { ANN, byToken, byUserId, PASSWORD, password, withAnn } from "../../support/identity.ts";
import { mailingServer, newAddress } from "../../support/mail.ts";
import { refused } from "../../support/plinth.ts";
import { where } from "../../support/store.ts";

const { smtp, server } = await mailingServer();
const CHOSEN = "velvet heron 12";
const OTHER = "copper finch 93";
const mail = { verificationUrl: "https://shop.example/confirm" };
const WITH_NICK = { loginFields: [{ field: "email" }, { field: "nick" }] };
const tokenIn = ({ text }) => /token=([\w-]+)/.exec(text)[1];
const outcomeOf = (call) =>
  call.then(
    (response) => response,
    ({ reason, message, metadata }) => ({ reason, message, metadata }),
  );

/** The site has a confirmed user "owner" at the address `taken`, and Ann, who is unconfirmed. */
async function withPolicy(type = {}) {
  const made = await withAnn(
    { ...type, mail: { ...mail, ...type.mail }, requireConfirmedEmail: true },
    { address: server.address },
  );
  const { admin, bff } = made;
  const taken = newAddress();
  const { passwordHash } = await admin.hashPassword({ password: PASSWORD });
  const users = [{ user: { id: "owner", fields: { email: taken } }, passwordHash, emailVerified: true }];
  for await (const _ of admin.importUsers(streamOf({ users })));
  const signUp = (email, chosen = CHOSEN, more = {}) =>
    bff.createUser({ fields: { email, ...more }, credential: password(chosen) });
  return { ...made, taken, signUp };
}

async function* streamOf(request) {
  yield request;
}

describe("an unconfirmed user", () => {
  test("learns the reason only with the right password, and logs in once the link is used", async () => {
    const { bff, signUp, levelOf } = await withPolicy();
    const name = newAddress();
    expect(await signUp(name)).toMatchObject({ needsConfirmation: true, user: { path: "" } });
    await refused(bff.login({ name, password: OTHER }), "LOGIN_FAILED");
    await refused(bff.login({ name, password: CHOSEN }), "EMAIL_UNCONFIRMED");
    await bff.confirmEmail({ emailToken: tokenIn(await smtp.arrival(name)), password: CHOSEN });
    const { token } = await bff.login({ name, password: CHOSEN });
    expect(await levelOf(token)).toBe("VERIFIED");

    await bff.changePassword({ token, currentPassword: CHOSEN, newPassword: OTHER });
    await refused(bff.login({ name, password: CHOSEN }), "LOGIN_FAILED");
  });

  test("drops to identified when the policy is turned on, and has no other way in", async () => {
    const { admin, bff, logIn, levelOf } = await withAnn();
    const token = await logIn();
    const { userType, etag } = await admin.getUserType({});
    await admin.putUserType({ userType: { ...userType, requireConfirmedEmail: true }, etag });
    expect(await levelOf(token)).toBe("IDENTIFIED");
    await refused(bff.listSessions(byToken(token)), "SESSION_INSUFFICIENT");
    await refused(bff.login(ANN), "EMAIL_UNCONFIRMED");
    await refused(bff.reauthenticate({ token, password: PASSWORD }), "EMAIL_UNCONFIRMED");
    await refused(admin.loginAs(byUserId("ann")), "EMAIL_UNCONFIRMED");

    await bff.confirmEmail({ emailToken: (await admin.createEmailToken(byUserId("ann"))).emailToken, token });
    expect(await levelOf(await logIn())).toBe("VERIFIED");
  });

  test("is also one whose address an administrator has changed", async () => {
    const { bff, store, taken, levelOf } = await withPolicy();
    const { token } = await bff.login({ name: taken, password: PASSWORD });
    await store.putObject({ path: "/Users/owner", fields: { email: newAddress() } });
    expect(await levelOf(token)).toBe("IDENTIFIED");
  });
});

describe("a second sign-up with an unconfirmed address", () => {
  test.each([
    ["later", OTHER, CHOSEN],
    ["earlier", CHOSEN, OTHER],
  ])("mails a link, with which the %s password ends the other one", async (_, owners, strangers) => {
    const { bff, signUp } = await withPolicy();
    const name = newAddress();
    await signUp(name, CHOSEN);
    await smtp.arrival(name);
    await signUp(name, OTHER);
    const emailToken = tokenIn(await smtp.arrival(name, 1));
    await refused(bff.confirmEmail({ emailToken, password: PASSWORD }), "LOGIN_FAILED");
    await bff.confirmEmail({ emailToken, password: owners });
    await bff.confirmEmail({ emailToken, password: strangers });
    await bff.login({ name, password: owners });
    await refused(bff.login({ name, password: strangers }), "LOGIN_FAILED");
  });

  test("gives nothing to a link that went to another address", async () => {
    const { admin, bff, signUp } = await withPolicy();
    await signUp(ANN.name);
    const { emailToken } = await admin.createEmailToken({ ...byUserId("ann"), newEmail: newAddress() });
    await refused(bff.confirmEmail({ emailToken, password: CHOSEN }), "LOGIN_FAILED");
  });

  test("or a first one loses its password to a login mail, which says so", async () => {
    const { bff, signUp } = await withPolicy({ mailLogin: { loginUrl: "https://shop.example/login" } });
    const email = newAddress();
    await signUp(email);
    await smtp.arrival(email);
    await bff.sendLoginMail({ email });
    const message = await smtp.arrival(email, 1);
    expect(message.text).toContain("remove the password");
    const { token } = await bff.loginWithMail({ loginToken: tokenIn(message) });
    const error = await outcomeOf(bff.reauthenticate({ token, password: CHOSEN }));
    expect(error.message).toContain("the user has no password");
    await bff.changePassword({ token, newPassword: CHOSEN });
    await bff.login({ name: email, password: CHOSEN });
  });
});

describe("a sign-up with a taken address", () => {
  test("takes as long, tells the owner, and leaves the account as it was", async () => {
    const { admin, bff, taken, signUp, accountOf } = await withPolicy();
    const before = await accountOf("owner");
    for (const email of [taken.toUpperCase(), newAddress()]) {
      const start = performance.now();
      await signUp(email);
      expect(performance.now() - start).toBeGreaterThan(245);
    }
    const notice = await smtp.arrival(taken);
    expect(notice.subject).toBe("You already have an account at shop.example");
    expect(notice.text).not.toContain("token");
    expect(await accountOf("owner")).toEqual(before);
    expect((await admin.listUsers({})).accounts).toHaveLength(3);
    await bff.login({ name: taken, password: PASSWORD });
  });

  const logIn = (bff, name, typed) => bff.login({ name, password: typed });
  const PROBES = {
    "logging in": [{}, ({ bff, signUp }, email) => [() => signUp(email), () => logIn(bff, email, CHOSEN)]],
    "logging in as a user who awaits approval": [
      { userFilter: where("approved = true") },
      ({ bff, signUp }, email) => [() => signUp(email), () => logIn(bff, email, CHOSEN)],
    ],
    "signing up twice": [
      {},
      ({ bff, signUp }, email) => [
        () => signUp(email),
        () => signUp(email, OTHER),
        () => logIn(bff, email, CHOSEN),
        () => logIn(bff, email, OTHER),
      ],
    ],
    "locking the name first": [
      { lockout: { maxFailures: 1 } },
      ({ bff, signUp }, email) => [
        () => logIn(bff, email, OTHER),
        () => signUp(email),
        () => logIn(bff, email, CHOSEN),
      ],
    ],
    "using the sign-up's other name": [
      WITH_NICK,
      ({ bff, signUp }, email) => [
        () => signUp(email, CHOSEN, { nick: "bo" }),
        () => logIn(bff, "bo", CHOSEN),
        () => signUp(newAddress(), CHOSEN, { nick: "bo" }),
      ],
    ],
    "giving the address as another name": [
      WITH_NICK,
      ({ signUp }, email) => [() => signUp(newAddress(), CHOSEN, { nick: email })],
    ],
    "choosing an id": [
      {},
      ({ bff }, email) => [() => bff.createUser({ id: "bo", fields: { email }, credential: password(CHOSEN) })],
    ],
  };
  test.each(Object.keys(PROBES))("cannot be told by %s", async (probe) => {
    const [type, stepsFor] = PROBES[probe];
    async function run(isTaken) {
      const made = await withPolicy(type);
      const outcomes = [];
      for (const step of stepsFor(made, isTaken ? made.taken : newAddress())) outcomes.push(await outcomeOf(step()));
      return outcomes;
    }
    const [ofTaken, ofFree] = await Promise.all([run(true), run(false)]);
    expect(ofTaken).toEqual(ofFree);
    expect(ofFree.at(-1).reason).toMatch(/UNCONFIRMED|LOCKED|EXISTS|INVALID|SCOPE/);
  });

  test("cannot be told by the collection's rules or its unique index", async () => {
    const { store, taken, signUp } = await withPolicy({ selfServiceFields: ["age"] });
    const fields = [
      { name: "email", unique: true },
      { name: "age", type: "FIELD_TYPE_INTEGER" },
    ];
    await store.defineCollection({ collection: "/Users", fields });
    for (const email of [taken, newAddress()]) {
      await refused(signUp(email, CHOSEN, { age: "old" }), "FIELD_INVALID", { field: "fields.age" });
      expect(await signUp(email)).toMatchObject({ needsConfirmation: true });
    }
    await smtp.arrival(taken);
  });

  test("cannot be told by a user's own profile", async () => {
    const { bff, taken, signUp } = await withPolicy(WITH_NICK);
    const { token } = await bff.login({ name: taken, password: PASSWORD });
    for (const email of [ANN.name, newAddress()]) {
      await refused(bff.updateProfile({ token, fields: { email } }), "FIELD_INVALID");
      await refused(bff.updateProfile({ token, fields: { nick: email } }), "FIELD_INVALID");
      const nick = `of ${email.replace("@", " at ")}`;
      await signUp(email, CHOSEN, { nick });
      await refused(bff.updateProfile({ token, fields: { nick } }), "ALREADY_EXISTS");
    }
    await bff.updateProfile({ token, fields: { nick: "free" } });
  });

  test("cannot be told by the limit on a mailbox's verification links", async () => {
    const { bff, taken, signUp } = await withPolicy({ mail: { maxPerUser: 1 } });
    const { token } = await bff.login({ name: taken, password: PASSWORD });
    const newEmail = newAddress();
    await signUp(newEmail);
    await bff.sendVerificationMail({ ...byToken(token), newEmail });
    expect((await smtp.arrival(newEmail, 1)).text).toContain(mail.verificationUrl);
  });

  test("gives no free guesses at the owner's password", async () => {
    const { bff, taken, signUp } = await withPolicy({ lockout: { maxFailures: 2 } });
    for (const guess of [CHOSEN, OTHER]) {
      await signUp(taken, guess);
      await refused(bff.login({ name: taken, password: guess }), "EMAIL_UNCONFIRMED");
    }
    await refused(bff.login({ name: taken, password: PASSWORD }), "LOGIN_LOCKED");
  });

  test("creates one user when several race", async () => {
    const { admin, signUp } = await withPolicy();
    const email = newAddress();
    await Promise.all([1, 2, 3].map(() => signUp(email)));
    expect((await admin.listUsers({ filter: where(`email = "${email}"`) })).accounts).toHaveLength(1);
  });

  test("is an error for an administrator, whose new user gets the link too", async () => {
    const { admin, taken } = await withPolicy();
    const create = (email) => admin.createUser({ fields: { email }, credential: password(CHOSEN) });
    await refused(create(taken), "ALREADY_EXISTS");
    const email = newAddress();
    expect(await create(email)).toMatchObject({ needsConfirmation: true, user: { fields: { email } } });
    expect((await smtp.arrival(email)).text).toContain("https://shop.example/confirm?token=");
  });
});
