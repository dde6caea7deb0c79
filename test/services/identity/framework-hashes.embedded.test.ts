import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { hash, withAnn } from "../../support/identity.ts";
import { OLD_HASHES, OLD_PASSWORD } from "../../support/old-hashes.ts";
import { refused } from "../../support/plinth.ts";

async function imported(stored, password = {}) {
  const { admin } = await withAnn({ password });
  await admin.setPassword({ userId: "ann", credential: hash(stored) });
  const account = async () => (await admin.getUser({ user: { $case: "userId", value: "ann" } })).account;
  const name = (await account()).user.fields.email;
  return { account, logIn: (password) => admin.login({ name, password }) };
}

test.each(Object.entries(OLD_HASHES))(
  "%s takes only its password, and is replaced at the first login",
  async (_, stored) => {
    const { account, logIn } = await imported(stored);
    await refused(logIn(`${OLD_PASSWORD}x`), "LOGIN_FAILED");
    expect((await account()).hasImportedHash).toBe(true);
    await logIn(OLD_PASSWORD);
    expect((await account()).hasImportedHash).toBe(false);
    await logIn(OLD_PASSWORD);
    await refused(logIn(`${OLD_PASSWORD}x`), "LOGIN_FAILED");
  },
);

test("a stray space at the first login does not become part of a WordPress password", async () => {
  const { logIn } = await imported(OLD_HASHES.wordpress);
  await logIn(`${OLD_PASSWORD} `);
  expect((await logIn(OLD_PASSWORD)).session.user.id).toBe("ann");
});

test.each(["md5", "sha1", "sha256", "sha512"])("%s in hex is known once the type lists it", async (scheme) => {
  const hex = createHash(scheme).update(OLD_PASSWORD).digest("hex").toUpperCase();
  const name = `PASSWORD_SCHEME_${scheme.toUpperCase()}`;
  expect((await refused(imported(hex), "FIELD_INVALID")).message).toContain(name);
  const { logIn } = await imported(hex, { legacySchemes: [name] });
  await refused(logIn(hex), "LOGIN_FAILED");
  expect((await logIn(OLD_PASSWORD)).session.user.id).toBe("ann");
});
