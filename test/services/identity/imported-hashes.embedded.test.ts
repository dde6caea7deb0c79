import { createHash } from "node:crypto";
import argon2 from "@node-rs/argon2";
import bcrypt from "bcrypt";
import crypt from "unix-crypt-td-js";
import { describe, expect, test } from "vitest";
import { hash, PASSWORD, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";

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
  await made.admin.setPassword({ userId: "ann", credential: hash(stored) });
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
    const { logIn, levelOf, accountOf } = await imported(stored, policy);
    const isOld = async () => (await accountOf()).hasImportedHash;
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
