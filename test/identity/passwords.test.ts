import { createHash } from "node:crypto";
import argon2 from "@node-rs/argon2";
import bcrypt from "bcrypt";
import crypt from "unix-crypt-td-js";
import { describe, expect, test } from "vitest";
import { ANN, hash, PASSWORD, password, withAnn } from "../support/identity.ts";
import { client, ownServer, refused } from "../support/plinth.ts";
import { outcomes, streamOf, take } from "../support/store.ts";

const bare = (scheme, text) => createHash(scheme).update(text).digest("base64").replace(/=+$/, "");
const desCrypt = (text) => crypt([...Buffer.from(text)], "ab");

/** XAO writes bcrypt's salt and digest in the standard base64 alphabet. */
function xaoBcrypt(text, tag = "") {
  const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
  const body = bcrypt
    .hashSync(text, 4)
    .slice(7)
    .replace(/./g, (one) => `${letters}+/`[`./${letters}`.indexOf(one)]);
  return `$bcrypt${tag}$4-${body.slice(0, 22)}$${body.slice(22)}`;
}

async function imported(stored, policy = {}) {
  const legacySchemes = (policy.schemes ?? []).map((scheme) => `PASSWORD_SCHEME_${scheme}`);
  const made = await withAnn({
    password: { legacySchemes, legacyPeppers: policy.peppers, legacyNormalization: policy.normalization },
  });
  await made.admin.setPassword({ userId: "ann", passwordHash: stored });
  return made;
}

const CREME = "cre\u0300me ﬁne";
describe("an imported hash", () => {
  test.each([
    ["wrapped SHA-256", PASSWORD, `$sha256$SALT$${bare("sha256", `SALT${PASSWORD}`)}`],
    [
      "wrapped SHA-1, by the second pepper",
      PASSWORD,
      `$sha1$S$${bare("sha1", `S${PASSWORD}mace`)}`,
      { peppers: ["clove", "mace"] },
    ],
    ["wrapped MD5, NFKC", CREME, `$md5-kc$S$${bare("md5", "Scrème fine")}`],
    ["wrapped MD5, tagged and not normalised", CREME, `$md5-nfkc$S$${bare("md5", `S${CREME}`)}`],
    [
      "XAO's bcrypt, SASLprep, peppered",
      "tide\u00adpool 🦊",
      xaoBcrypt("tidepool 🦊mace", "-sp"),
      { peppers: ["mace"] },
    ],
    ["bare MD5", PASSWORD, bare("md5", PASSWORD), { schemes: ["SHA256", "MD5", "PLAINTEXT"] }],
    [
      "bare SHA-1, normalised",
      CREME,
      bare("sha1", "crème fine"),
      { schemes: ["SHA1"], normalization: "PASSWORD_NORMALIZATION_NFKC" },
    ],
    ["crypt, short and peppered", "yak", desCrypt("yakzz"), { schemes: ["CRYPT"], peppers: ["zz", ""] }],
    ["plain text", "$a$b$c", "$a$b$c", { schemes: ["PLAINTEXT"] }],
    ...["2a", "2b", "2y"].map((prefix) => [
      `$${prefix}$`,
      PASSWORD,
      bcrypt.hashSync(PASSWORD, 4).replace("2b", prefix),
    ]),
    ["Argon2id", PASSWORD, argon2.hashSync(PASSWORD, { memoryCost: 64 })],
    ["Argon2i", PASSWORD, argon2.hashSync(PASSWORD, { memoryCost: 64, algorithm: 1 })],
  ])("%s logs in, and is replaced at the first login", async (name, typed, stored, policy = {}) => {
    const { admin, logIn, levelOf } = await imported(stored, policy);
    const isOld = async () => (await admin.getUser({ userId: "ann" })).account.hasImportedHash;
    expect(await isOld()).toBe(name !== "plain text");
    for (const round of ["before", "after"]) {
      for (const wrong of [`x${typed}`, "", "\u00ad", ...(stored === typed ? [] : [stored])])
        await refused(logIn({ password: wrong }), "LOGIN_FAILED");
      expect(await levelOf(await logIn({ password: typed })), round).toBe("VERIFIED");
      expect(await isOld()).toBe(false);
    }
  });

  const LONG = "é".repeat(36);
  test.each([
    ["crypt", "fig8Tree", desCrypt("fig8Tree")],
    ["XAO's bcrypt", LONG, xaoBcrypt(LONG)],
    ["bcrypt", LONG, bcrypt.hashSync(LONG, 4)],
  ])("upgrading %s on a login with a mistyped tail does not lock the real password out", async (_, head, stored) => {
    const { logIn, levelOf } = await imported(stored, { schemes: ["CRYPT"] });
    await logIn({ password: `${head} mistyped` });
    expect(await levelOf(await logIn({ password: `${head} real` }))).toBe("VERIFIED");
    await refused(logIn({ password: head.slice(0, -1) }), "LOGIN_FAILED");
  });

  test.each([
    ["pC)a", "péa"],
    ["péa", "pC)a"],
    ["cafC) au lait", "café au lait"],
    ["abC", "abÀ"],
  ])("upgrading crypt of %s on a login with its look-alike %s does not lock it out", async (real, typed) => {
    const { logIn, levelOf } = await imported(desCrypt(real), { schemes: ["CRYPT"] });
    await logIn({ password: typed });
    expect(await levelOf(await logIn({ password: real }))).toBe("VERIFIED");
    await refused(logIn({ password: `x${real.slice(1)}` }), "LOGIN_FAILED");
  });

  test.each([
    ["FIELD_INVALID", bare("md5", PASSWORD)],
    ["FIELD_INVALID", "$whirlpool$salt$digest"],
    ["LIMIT_EXCEEDED", bcrypt.hashSync(PASSWORD, 4).replace("$04$", "$31$")],
    ["LIMIT_EXCEEDED", xaoBcrypt(PASSWORD).replace("$4-", "$30-")],
    ["LIMIT_EXCEEDED", argon2.hashSync(PASSWORD, { memoryCost: 64 }).replace("m=64", "m=4000000")],
  ])("is refused as %s, without being repeated (%#)", async (reason, stored) => {
    expect((await refused(imported(stored, { schemes: ["SHA1"] }), reason)).message).not.toContain(stored.slice(-6));
  });

  test("peppers are never returned, and stay when a type is put without them", async () => {
    const { admin, logIn } = await imported(`$md5$S$${bare("md5", `S${PASSWORD}mace`)}`, { peppers: ["mace"] });
    const { userType } = await admin.getUserType({});
    expect(
      JSON.stringify([userType, await admin.putUserType({ userType }), await admin.listUserTypes({})]),
    ).not.toContain("mace");
    await logIn();
  });
});

describe("a new password", () => {
  test("counts in all of its bytes, however its accents are composed", async () => {
    const { admin, logIn, levelOf } = await withAnn();
    const head = `crème ${"long ".repeat(20)}`;
    await admin.setPassword({ userId: "ann", password: `${head}a` });
    await refused(logIn({ password: `${head}b` }), "LOGIN_FAILED");
    expect(await levelOf(await logIn({ password: `${head.normalize("NFD")}a` }))).toBe("VERIFIED");
  });

  test.each([
    ["min_length", "😀🦊😀🦊😀🦊😀"],
    ["max_length", "ab".repeat(513)],
    ["common", "Password123"],
    ["common", "zzzzzzzzzzzzzzzzzzzzzzzzzzzz"],
  ])("that breaks the rule %s is refused wherever one is set", async (rule, weak) => {
    const { bff, admin, logIn } = await withAnn();
    const { recoveryToken } = await admin.createRecoveryToken({ name: ANN.name });
    const token = await logIn();
    for (const call of [
      () => bff.createUser({ fields: { email: "bo@example.com" }, credential: password(weak) }),
      () => bff.changePassword({ token, currentPassword: PASSWORD, newPassword: weak }),
      () => bff.resetPassword({ recoveryToken, newPassword: weak }),
      () => admin.setPassword({ userId: "ann", password: weak }),
      () => admin.hashPassword({ password: weak }),
    ]) {
      await refused(call(), "PASSWORD_WEAK", { rule });
    }
    await refused(bff.resetPassword({ recoveryToken, newPassword: "ANN@example.com" }), "PASSWORD_WEAK", {
      rule: "login_name",
    });
    expect((await bff.resetPassword({ recoveryToken, newPassword: "the token is not spent" })).userId).toBe("ann");
  });

  test("the rule never applies at login", async () => {
    const { admin, logIn, levelOf } = await withAnn();
    await admin.putUserType({ userType: { password: { minLength: 100, bcryptCost: 5 } } });
    expect(await levelOf(await logIn())).toBe("VERIFIED");
  });
});

test("users move to another site with their hashes, ids and times", async () => {
  const source = await withAnn({ password: { legacySchemes: ["PASSWORD_SCHEME_PLAINTEXT"] } });
  const user = (id) => ({ id, fields: { email: `${id}@example.com` }, createTime: new Date("2003-04-05T00:00:00Z") });
  const users = [
    { user: user("plain"), passwordHash: PASSWORD, emailVerified: true },
    {
      user: user("made"),
      passwordHash: (await source.admin.hashPassword({ password: PASSWORD })).passwordHash,
      disabled: true,
    },
    { user: user("none") },
  ];
  await refused(
    take(
      source.admin.importUsers(streamOf({ users: [users[0], { user: { id: "twin", fields: { email: ANN.name } } }] })),
    ),
    "ALREADY_EXISTS",
    { write: "1" },
  );
  const requests = streamOf({ users: users.slice(0, 1) }, { users, mode: "IMPORT_MODE_SKIP" });
  expect((await take(source.admin.importUsers(requests))).at(-1)).toEqual({ importedCount: 3, skippedCount: 1 });

  const [exported] = await take(source.admin.exportUsers({}));
  expect([exported.totalCount, JSON.stringify(exported).includes(PASSWORD)]).toEqual([4, false]);
  const target = await withAnn();
  const token = await target.logIn();
  await take(target.admin.importUsers(streamOf({ users: exported.users, mode: "IMPORT_MODE_REPLACE" })));
  expect(await target.levelOf(token)).toBe("ANONYMOUS");
  const { session } = await target.bff.login({ name: "plain@example.com", password: PASSWORD });
  expect(session).toMatchObject({ emailVerified: true, user: user("plain") });
  for (const id of ["made", "none"]) await refused(target.logIn({ name: `${id}@example.com` }), "LOGIN_FAILED");
  await target.admin.setUserDisabled({ userId: "made" });
  await target.logIn({ name: "made@example.com" });
});

test("the server's pepper is rotated by logging in; no secret reaches a store call or the log", async () => {
  const [older, newer] = ["the-older-pepper-0123", "the-newer-pepper-4567"];
  const first = await ownServer({ PLINTH_PASSWORD_PEPPERS: older });
  const { site, admin, bff, store, logIn } = await withAnn(
    { password: { legacyPeppers: ["legacy-mace"] } },
    { address: first.address },
  );
  await admin.createUser({ fields: { email: "idle@example.com" }, credential: password(PASSWORD) });
  const token = await logIn();
  const secrets = [
    PASSWORD,
    older,
    "legacy-mace",
    "$2b$",
    token,
    (await bff.startTotp({ token })).secret,
    (await admin.createRecoveryToken({ name: ANN.name })).recoveryToken,
  ];
  const failure = await refused(
    admin.createUser({ id: "ann", fields: { email: "x" }, credential: hash(bcrypt.hashSync(PASSWORD, 4)) }),
    "ALREADY_EXISTS",
  );
  const visible = [
    await take(store.export({ path: "/" })),
    await admin.listAuditEvents({}),
    failure.message,
    failure.metadata,
  ];
  await first.stop();
  for (const secret of secrets) expect(JSON.stringify([visible, first.log()])).not.toContain(secret);

  async function restartWith(peppers, names) {
    const server = await ownServer({ ...first.settings, PLINTH_PASSWORD_PEPPERS: peppers });
    const { identity } = client({ address: server.address, site: site.site });
    const results = [];
    for (const name of names) results.push(...(await outcomes(1, () => identity.login({ name, password: PASSWORD }))));
    await server.stop();
    return results;
  }
  expect(await restartWith(`${newer},${older}`, [ANN.name])).toEqual(["OK"]);
  expect(await restartWith(newer, [ANN.name, "idle@example.com"])).toEqual(["OK", "LOGIN_FAILED"]);
});

test("a flood of logins fills only its own queue, and a refused one is no failure", async () => {
  const server = await ownServer({ PLINTH_HASHING_THREADS: "1", PLINTH_HASHING_QUEUE: "4" });
  const { admin, logIn, levelOf } = await withAnn({}, { address: server.address });
  const token = await logIn();
  await admin.putUserType({ userType: { password: { bcryptCost: 13 } } });
  let failed = 0;
  const flood = Array.from({ length: 20 }, () =>
    logIn({ password: "wrong" }).catch((error) => (error.reason.endsWith("FAILED") ? ++failed : error.reason)),
  );
  expect(await Promise.race(flood)).toBe("ERROR_REASON_OVERLOADED");
  expect(await levelOf(token)).toBe("VERIFIED");
  expect(failed).toBeLessThan(4);
  await Promise.all(flood);
  expect([failed, (await admin.getUser({ userId: "ann" })).account.failureCount]).toEqual([4, 4]);
});
