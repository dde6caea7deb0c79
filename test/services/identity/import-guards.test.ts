// An import never turns a hash into a password or a readable field, nor stores a hash that cannot be checked.
import { createHash } from "node:crypto";
import bcrypt from "bcrypt";
import { expect, test } from "vitest";
import { hash, PASSWORD, withAnn } from "../../support/identity.ts";
import { refused } from "../../support/plinth.ts";
import { streamOf, take } from "../../support/store.ts";

const PLAINTEXT = { password: { legacySchemes: ["PASSWORD_SCHEME_PLAINTEXT"] } };
const digest = (algorithm, encoding) => createHash(algorithm).update(PASSWORD).digest(encoding);
const BCRYPT = bcrypt.hashSync(PASSWORD, 4);
const letters = (count) => "aB3./xYz9".repeat(20).slice(0, count);
const importUser = (admin, passwordHash, fields = {}) =>
  take(admin.importUsers(streamOf({ users: [{ user: { id: "bo", fields }, passwordHash }] })));

test("a value that looks like a hash is refused as plain text, by the name of its form", async () => {
  const { admin } = await withAnn(PLAINTEXT);
  for (const [form, value] of [
    ["Django", `pbkdf2_sha256$0$pepper$${digest("sha256", "base64")}`],
    ["Django", `bcrypt_sha256$${BCRYPT.slice(0, 50)}`],
    ["Django", `md5$salt$${digest("sha1", "hex")}`],
    ["Django", `scrypt$1000$salt$8$1$${digest("sha512", "base64")}`],
    ["Django", `!${"aB3x".repeat(10)}`],
    ["Werkzeug", `scrypt:32768:8:1$salt$${digest("sha512", "hex")}`],
    ["WordPress", `$P$B${letters(29)}`],
    ["WordPress", `$wp${BCRYPT.slice(0, 50)}`],
    ["Drupal", `$S$D${letters(51)}`],
    ["crypt", `$6$rounds=5000$salt$${letters(86)}`],
    ["crypt", `${BCRYPT} `],
    ["crypt", BCRYPT.slice(0, 40)],
    ["LDAP", `{SSHA}${digest("sha1", "base64")}`],
    ["hex", `*${digest("sha1", "hex").toUpperCase()}`],
    ["hex", `${digest("md5", "hex")}:salt`],
    ["hex", `salt:${digest("sha512", "hex")}`],
    ...["md5", "sha1", "sha256", "sha512"].flatMap((algorithm) => [
      ["hex", digest(algorithm, "hex")],
      ["base64", digest(algorithm, "base64")],
      ["base64", digest(algorithm, "base64").replace(/=+$/, "")],
    ]),
  ]) {
    for (const call of [
      () => importUser(admin, value),
      () => admin.setPassword({ userId: "ann", credential: hash(value) }),
    ]) {
      const { message } = await refused(call(), "FIELD_INVALID");
      expect(message).toContain(form);
      expect(message).not.toContain(value.slice(-12));
    }
  }
});

test("passwords that people choose pass as plain text, and XAO's hashes as hashes", async () => {
  const { admin, logIn } = await withAnn(PLAINTEXT);
  const chosen = ["$ecret$auce", "deadbeef12345678", "correcthorsebatterystaple", "{me}2024", "a=b==", "md5$ucks"];
  const wrapped = `$sha1$$${digest("sha1", "base64").replace("=", "")}`;
  for (const [stored, password] of [...chosen.map((text) => [text, text]), [wrapped, PASSWORD]]) {
    await admin.setPassword({ userId: "ann", credential: hash(stored) });
    expect(await logIn({ password })).toEqual(expect.any(String));
  }
});

test("a hash whose pepper this server lacks is refused", async () => {
  const { admin } = await withAnn();
  const { message } = await refused(importUser(admin, `$plinth$v=1,pepper=0123abcd${BCRYPT}`), "FIELD_INVALID");
  expect(message).toContain("PLINTH_PASSWORD_PEPPERS");
});

test("a user's fields cannot repeat its hash or its password", async () => {
  const { admin } = await withAnn(PLAINTEXT);
  await refused(importUser(admin, BCRYPT, { secret: BCRYPT }), "FIELD_INVALID");
  await refused(importUser(admin, "tulip", { passwd: "tulip" }), "FIELD_INVALID");
  expect(await importUser(admin, "tulip", { nickname: "tulip" })).toMatchObject([{ importedCount: 1 }]);
});
