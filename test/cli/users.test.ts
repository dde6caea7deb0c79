import { createHash } from "node:crypto";
import bcrypt from "bcrypt";
import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { PASSWORD } from "../support/identity.ts";
import { newKey } from "../support/plinth.ts";
import { take } from "../support/store.ts";

const HASH = bcrypt.hashSync(PASSWORD, 4);
const lines = (records) => records.map((record) => JSON.stringify(record)).join("\n");
const exported = async ({ identity }) => (await take(identity.exportUsers({}))).flatMap(({ users }) => users);

test("users from a spreadsheet log in, and a second run adds none", async () => {
  const csv = `E-Mail;Password Hash;zip;Disabled;Email verified\r\nzoë@example.com;${HASH};01234;0;yes\r\nbo@example.com;${HASH};99999;1;no\r\n`;
  const { cli, plinth } = await newWorkspace({ "u.csv": Buffer.from(`\uFEFF${csv}`, "utf16le") });
  await plinth.identity.putUserType({ replace: true, userType: { password: { bcryptCost: 4 } } });
  const { key } = await newKey(plinth, ["identity:admin"]);
  expect((await cli("users import u.csv --dry-run")).stdout).toBe("Read 2 users, and stored nothing.\n");
  expect((await cli(`users import u.csv --json --key ${key}`)).json).toEqual([{ stored: 2, skipped: 0 }]);
  expect((await cli("users import u.csv")).stdout).toBe("Stored 0 users. Skipped 2 already there.\n");
  expect((await cli("users import u.csv --existing fail --json")).errors.at(-1).error).toMatchObject({
    failedAt: 2,
    stored: 0,
  });
  const { session } = await plinth.identity.login({ name: "zoë@example.com", password: PASSWORD });
  expect(session.user.fields).toEqual({ email: "zoë@example.com", zip: "01234" });
  expect((await exported(plinth)).map((user) => [user.disabled, user.emailVerified]).sort()).toEqual([
    [false, true],
    [true, false],
  ]);
  expect((await cli("users import u.csv --existing replace --json")).json[0].stored).toBe(2);
});

test("a legacy hash comes from a named column, and defined fields keep their types", async () => {
  const md5 = createHash("md5").update(PASSWORD).digest("base64").replaceAll("=", "");
  const { cli, plinth } = await newWorkspace({
    "u.csv": `id,email,password,salt,Phone\n7,a@example.com,${md5},x,555\n`,
  });
  const password = { bcryptCost: 4, legacySchemes: ["PASSWORD_SCHEME_MD5"] };
  await plinth.identity.putUserType({ userType: { name: "member", collection: "/Members", password } });
  await plinth.objectStore.defineCollection({
    collection: "/Members",
    fields: [{ name: "phone", type: "FIELD_TYPE_TEXT" }],
  });
  expect((await cli("users import u.csv --hash-field pasword --drop password --drop salt")).stderr).toContain(
    "no user has",
  );
  await cli("users import u.csv --user-type member --hash-field password --drop salt");
  const { session } = await plinth.identity.login({ userType: "member", name: "a@example.com", password: PASSWORD });
  expect([session.user.path, session.user.fields]).toEqual(["/Members/7", { email: "a@example.com", phone: "555" }]);
});

test("a password in plain text is not trimmed without asking", async () => {
  const { cli, plinth } = await newWorkspace({
    "u.csv": 'email,password\r\na@example.com, hidden words \r\nb@example.com,"hidden, too "\r\n',
  });
  const password = { bcryptCost: 4, legacySchemes: ["PASSWORD_SCHEME_PLAINTEXT"] };
  await plinth.identity.putUserType({ userType: { name: "member", collection: "/Members", password } });
  const command = "users import u.csv --user-type member --hash-field password --existing replace";
  const login = (name, password) => plinth.identity.login({ userType: "member", name, password });
  const { code, stderr } = await cli(command);
  expect([code, stderr]).toEqual([1, expect.stringMatching(/row 2.*space.*--type "password=verbatim"/)]);
  expect(stderr).not.toContain("hidden");
  await cli(`${command} --type password=verbatim`);
  expect((await login("a@example.com", " hidden words ")).session).toBeDefined();
  expect((await login("b@example.com", "hidden, too ")).session).toBeDefined();
  await cli(`${command} --type password=text`);
  expect((await login("a@example.com", "hidden words")).session).toBeDefined();
});

test("a failed import says what it stored, and continues once the file is fixed", async () => {
  const users = Array.from({ length: 210 }, (_, at) => ({ email: `u${at}@example.com`, passwordHash: HASH }));
  const { cli, plinth } = await newWorkspace();
  const stdin = lines(users.with(204, { ...users[204], totpSecret: "hidden words" }));
  const { code, stderr } = await cli("users import -", { stdin });
  expect([code, stderr]).toEqual([1, expect.stringMatching(/line 205: totp_secret .* Stored: lines 1 to 200 /)]);
  expect(stderr).not.toContain("hidden");
  expect(await exported(plinth)).toHaveLength(200);
  expect((await cli("users import - --json", { stdin: lines(users) })).json).toEqual([{ stored: 10, skipped: 200 }]);
});

test("what ExportUsers gives is imported as it was", async () => {
  const [from, to] = [await newWorkspace(), await newWorkspace()];
  const user = { id: 1, email: "a@example.com", password_hash: HASH, totp_secret: "A".repeat(16), tags: ["x"] };
  await from.cli("users import -", { stdin: lines([user]) });
  const users = await exported(from.plinth);
  await to.cli("users import -", { stdin: lines(users) });
  expect(await exported(to.plinth)).toEqual([{ ...users[0], user: { ...users[0].user, etag: expect.any(String) } }]);
  await to.cli("users import - --existing replace --drop tags", { stdin: lines(users) });
  expect((await exported(to.plinth))[0].user.fields).toEqual({ email: "a@example.com" });
});

test.each([
  [{ email: "b@example.com", Password: "hidden" }, '"Password" would be stored as a field'],
  [{ email: "b@example.com", user_pass: "hidden" }, '"user_pass" would be stored as a field'],
  [{ email: "A@example.com" }, "the same user as in line 1"],
  [{ name: "B" }, "has no email"],
  [{ email: "b@example.com", disabled: "false" }, "disabled must be true or false"],
  [{ email: "b@example.com", password_hash: 5 }, "password_hash must be text"],
  [{ email: "b@example.com", password_hash: "hidden" }, "password_hash is in no known form"],
])("%j is refused, and nothing is stored", async (user, message) => {
  const { cli, plinth } = await newWorkspace();
  const { code, stderr } = await cli("users import -", { stdin: lines([{ email: "a@example.com" }, user]) });
  expect([code, stderr]).toEqual([1, expect.stringContaining("line 2: ")]);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain("hidden");
  expect(await exported(plinth)).toEqual([]);
});

test("--id-column keeps the old ids, and without it a note says that they are made", async () => {
  const { cli, plinth } = await newWorkspace({ "u.csv": "customer_id,email,id\n007,a@example.com,x\n" });
  const users = async () => (await exported(plinth)).map(({ user }) => [user.path, user.fields]);
  expect((await cli("users import u.csv --drop id -n")).stderr).toContain(
    "for 1 user. To keep old ids, pass --id-column",
  );
  expect((await cli("users import u.csv --id-column custmer")).stderr).toContain('row 2: "custmer" has no value');
  expect((await cli("users import u.csv --id-column customer_id")).stderr).not.toContain("--id-column");
  expect(await users()).toEqual([["/Users/007", { customer_id: "007", email: "a@example.com", id: "x" }]]);
  await cli("users import u.csv --id-column customer_id --drop customer_id --drop id --existing replace");
  expect(await users()).toEqual([["/Users/007", { email: "a@example.com" }]]);
  const stdin = lines(await exported(plinth));
  expect((await cli("users import - --id-column email", { stdin })).stderr).toContain("does not apply");
});

test("a user type is put, shown as put takes it, and deleted", async () => {
  const type = {
    name: "member",
    collection: "/Members",
    password: { bcryptCost: 4, legacySchemes: ["PASSWORD_SCHEME_MD5"] },
    userFilter: { expression: { text: "banned != true" } },
    recoveryTokenFor: "90s",
  };
  const { cli } = await newWorkspace({ "t.json": JSON.stringify(type) });
  expect((await cli("user-types put t.json")).stdout).toBe("Stored the user type member.\n");
  const { stdout } = await cli("user-types get member");
  expect(JSON.parse(stdout)).toMatchObject(type);
  expect((await cli("user-types put - --json", { stdin: stdout })).json).toEqual([JSON.parse(stdout)]);
  expect((await cli("user-types list --json")).json).toMatchObject([type, { name: "user" }]);
  expect((await cli("user-types list")).stdout).toMatch(/^member +\/Members +email +closed$/m);
  for (const stdin of ["", "null", '{"colection": "/A"}'])
    expect(await cli("user-types put -", { stdin })).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("not a user type"),
    });

  const stdin = lines([{ email: "a@example.com", password_hash: "X03MO1qnZdYdgyfeuILPmQ" }]);
  expect((await cli("users import - --user-type member", { stdin })).code).toBe(0);
  expect(await cli("user-types delete member")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("--delete-credentials"),
  });
  expect((await cli("user-types delete member --delete-credentials")).code).toBe(0);
  expect((await cli("user-types get member")).code).toBe(5);
});
