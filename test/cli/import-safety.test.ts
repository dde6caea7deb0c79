import { readFileSync } from "node:fs";
import { join } from "node:path";
import bcrypt from "bcrypt";
import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { take } from "../support/store.ts";

const HASH = bcrypt.hashSync("hidden words", 4);
const stopped = (message) => ({ code: 1, stderr: expect.stringMatching(message) });

async function newImporter() {
  const { cli, plinth } = await newWorkspace();
  const importer =
    (command) =>
    (file, flags = "") =>
      cli(`${command} ${flags}`.trim(), { stdin: typeof file === "string" ? file : JSON.stringify(file) });
  return {
    cli,
    plinth,
    objects: importer("objects import - /T"),
    users: importer("users import -"),
    stored: async () => (await cli("objects search /T --json")).json.map(({ fields }) => fields),
    accounts: async () => (await take(plinth.identity.exportUsers({}))).flatMap(({ users }) => users),
  };
}

test("a secret is not stored as a field of an object or a user, however it is named or nested", async () => {
  const { objects, users, stored, accounts } = await newImporter();
  const names = `password otp_secret api_key recovery_token APIKey encrypted_password email_change_token_new tokenKey
    user_activation_key SecurityStamp backup_codes Passwort private-key refreshToken vf_key salt`.split(/\s+/);
  const cases = [
    ...names.map((name) => [name, { [name]: "hidden" }]),
    ["identities.access_token", { identities: [{ provider: "x" }, { access_token: "hidden" }] }],
    ["meta", { meta: '{"api_key": "hidden"}' }],
    ["legacy", { legacy: HASH }],
  ];
  for (const [name, fields] of cases)
    for (const run of [objects, users]) {
      const { code, stderr } = await run([{ email: "a@example.com" }, { email: "b@example.com", ...fields }]);
      expect([code, stderr]).toEqual([1, expect.stringContaining(`"${name}" would be stored as a field`)]);
      expect(stderr).not.toContain("hidden");
    }
  expect((await objects("id,password\na,123\nb,456\nc,hidden")).stderr).not.toContain("hidden");
  expect([await stored(), await accounts()]).toEqual([[], []]);
});

test("--drop and --keep settle a secret, what only resembles one passes, and an export comes back", async () => {
  const { cli, objects, stored } = await newImporter();
  const plain = { salt: 1.5, input_tokens: 9, has_password: true, password_changed_at: "x", secretary: "Bo", key: "C" };
  const record = { ...plain, password: "hidden", token: "ETH", auth: [{ api_key: "hidden", by: "x" }] };
  expect((await objects(record, "--drop password --drop auth.api_key --keep token")).code).toBe(0);
  expect(await stored()).toEqual([{ ...plain, token: "ETH", auth: [{ by: "x" }] }]);
  expect((await cli("objects import - /Copy", { stdin: (await cli("objects export /T")).stdout })).code).toBe(0);
});

test("a changed row stops the import before anything is stored", async () => {
  const { plinth, objects, stored } = await newImporter();
  const fields = [{ name: "unit", type: "FIELD_TYPE_TEXT", defaultValue: "kg" }];
  await plinth.objectStore.defineCollection({ collection: "/T", fields });
  await objects("id,price\ntea,4.5");
  const many = Array.from({ length: 1001 }, (_, n) => `n${n},1`).join("\n");
  expect(await objects(`id,price\n${many}\ntea,5`)).toMatchObject(
    stopped(/row 1003.*--existing replace.*--existing skip/),
  );
  expect(await stored()).toEqual([{ price: 4.5, unit: "kg" }]);
  expect((await objects("id,price\nwool,9\ntea,4.5", "--json")).json).toEqual([{ stored: 1, skipped: 1 }]);
});

test.each([
  ["a new row equal to an old one", "Tea,1\nWool,2", "Tea,1\nSoap,3"],
  ["an edited row", "Tea,4.5", "Tea,5"],
  ["a longer file", "Tea,1", "Tea,1\nSoap,3"],
])("without ids, %s is neither skipped nor doubled", async (_, ...files) => {
  const { objects, stored } = await newImporter();
  const [first, second] = files.map((rows) => `item,n\n${rows}`);
  const [before, added] = files.map((rows) => rows.split("\n").length);
  await objects(first);
  expect((await objects(first, "--json")).json).toEqual([{ stored: 0, skipped: before }]);
  for (const flags of ["", "--existing replace"])
    expect(await objects(second, flags)).toMatchObject(stopped(/--append.*--id-column/));
  expect(await stored()).toHaveLength(before);
  expect((await objects(second, "--append tue --json")).json).toEqual([{ stored: added, skipped: 0 }]);
  expect((await objects(second, "--append tue --json")).json).toEqual([{ stored: 0, skipped: added }]);
});

test("a changed user stops the import before anything is stored", async () => {
  const { users, accounts } = await newImporter();
  const ann = { email: "a@example.com", name: "Ann", password_hash: HASH, totp_secret: "aaaa aaaa aaaa aaaa" };
  const bo = { email: "b@example.com" };
  await users(ann);
  for (const change of [{ name: "Anna" }, { disabled: true }, { password_hash: bcrypt.hashSync("other", 4) }])
    expect(await users([bo, { ...ann, ...change }])).toMatchObject(stopped(/--existing replace.*--existing skip/));
  expect(await accounts()).toHaveLength(1);
  expect((await users([bo, ann], "--json")).json).toEqual([{ stored: 1, skipped: 1 }]);
});

test("a user without a login name, or one whom the old system shut out, stops the import", async () => {
  const { users, accounts } = await newImporter();
  expect(await users("id,Email Address\n7,a@example.com")).toMatchObject(stopped(/row 2.*no email/));
  for (const state of [{ blocked: true }, { is_active: false }, { banned_until: "2999-01-01 00:00:00+00" }])
    expect(await users({ email: "a@example.com", ...state })).toMatchObject(stopped(/--disable-by/));
  expect(await accounts()).toEqual([]);
  expect((await users("email,status\na@example.com,active", "--disable-by status")).code).toBe(2);
  await users("id,email,is_active\n1,a@example.com,0\n2,b@example.com,1", "--disable-by is_active");
  expect((await accounts()).map(({ disabled }) => disabled)).toEqual([true, false]);
});

test("a hash among passwords in plain text is found before anything is stored", async () => {
  const { plinth, users } = await newImporter();
  const password = { bcryptCost: 4, legacySchemes: ["PASSWORD_SCHEME_PLAINTEXT"] };
  await plinth.identity.putUserType({ userType: { name: "member", collection: "/Members", password } });
  for (const hash of ["0a".repeat(16), `pbkdf2_sha256$36000$salt$${"A".repeat(30)}=`, `$P$B${"a".repeat(30)}`]) {
    const result = await users({ email: "a@example.com", password_hash: hash }, "--user-type member --dry-run");
    expect(result).toMatchObject(stopped(/line 1: password_hash/));
  }
});

test.each(["export /T", "search /T"])("objects %s replaces a file only with --overwrite", async (command) => {
  const { cli, folder } = await newWorkspace({ "out.jsonl": "earlier" });
  await cli("objects put /T/a {}");
  const text = () => readFileSync(join(folder, "out.jsonl"), "utf8");
  expect(await cli(`objects ${command} --out out.jsonl`)).toMatchObject(stopped(/exists.*--overwrite/));
  expect(text()).toBe("earlier");
  await cli(`objects ${command} --out out.jsonl --overwrite`);
  expect(text()).toContain("/T/a");
});

test("a user keeps the id of a MongoDB export", async () => {
  const { users, accounts } = await newImporter();
  const id = "5f0000000000000000000001";
  expect(await users([{ _id: { $oid: id }, email: "a@example.com" }])).toMatchObject({ code: 0 });
  expect(await accounts()).toMatchObject([{ user: { id, fields: { email: "a@example.com" } } }]);
});

test("the advice on a second factor's secret keeps that factor on", async () => {
  const { users, accounts } = await newImporter();
  const file = "email,otp_secret\na@example.com,GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ\n";
  expect(await users(file)).toMatchObject(stopped(/rename it to totp_secret/));
  expect(await users(file.replace("otp_", "totp_"))).toMatchObject({ code: 0 });
  expect(await accounts()).toMatchObject([{ totpSecret: "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ" }]);
});
