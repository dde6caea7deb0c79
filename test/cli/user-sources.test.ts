import { createCipheriv, createHash, scryptSync } from "node:crypto";
import bcrypt from "bcrypt";
import { expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { OLD_HASHES, OLD_PASSWORD } from "../support/old-hashes.ts";
import { take } from "../support/store.ts";

const BCRYPT = bcrypt.hashSync(OLD_PASSWORD, 4);
const MD5 = createHash("md5").update(OLD_PASSWORD).digest("hex");
const [ANN, BO] = ["ann@example.com", "bo@example.com"];
const lines = (...records) => records.map((record) => JSON.stringify(record)).join("\n");
const csv = (header, ...rows) =>
  [header, ...rows.map((row) => row.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join())].join("\n");

const [SIGNER_KEY, SEPARATOR, SALT] = [Buffer.alloc(64, "signer"), Buffer.from([7]), Buffer.from("some salt")];
const base64 = (bytes) => bytes.toString("base64");
const derived = scryptSync(OLD_PASSWORD, Buffer.concat([SALT, SEPARATOR]), 32, { N: 1024, r: 8 });
const FIREBASE_HASH = base64(createCipheriv("aes-256-ctr", derived, Buffer.alloc(16)).update(SIGNER_KEY));
const FIREBASE_CONFIG = `hash_config {\r\n  algorithm: SCRYPT,\r\n  base64_signer_key: ${base64(SIGNER_KEY)},\r\n  base64_salt_separator: Bw==,\r\n  rounds: 8,\r\n  mem_cost: 10,\r\n}`;

async function newImporter(files, userType = {}) {
  const { cli, plinth } = await newWorkspace(files);
  const { identity } = plinth;
  await identity.putUserType({ replace: true, userType: { password: { bcryptCost: 4 }, ...userType } });
  const exported = async () => (await take(identity.exportUsers({}))).flatMap(({ users }) => users);
  return {
    cli,
    plinth,
    exported,
    logIn: async (name) => (await identity.login({ name, password: OLD_PASSWORD })).session.user.id,
    /** Imports the file "u", checks that a second run finds it all stored, and returns the notes and the users. */
    async move(flags = "") {
      const command = `users import u ${flags}`.trim();
      const { code, stderr } = await cli(command);
      expect(code, stderr).toBe(0);
      expect((await cli(`${command} --json`)).json).toMatchObject([{ stored: 0 }]);
      const users = (await exported()).map(({ user, disabled, emailVerified, identities }) => [
        user.id,
        user.fields,
        [
          disabled && "disabled",
          emailVerified && "confirmed",
          ...identities.map((one) => `${one.issuer} ${one.subject}`),
        ].filter(Boolean),
      ]);
      return { notes: stderr, users };
    },
  };
}

test("Django's table", async () => {
  const u = csv(
    "id,password,is_superuser,username,email,is_active,date_joined",
    [1, OLD_HASHES.pbkdf2, "t", "007", ANN, "t", "2024-03-01 10:00:00.123456+00"],
    [2, `!${"aB3x".repeat(10)}`, "f", "12", BO, "f", "2024-03-02 10:00:00+00"],
  );
  const { move, logIn } = await newImporter({ u });
  const { notes, users } = await move("--email-verified");
  expect(users).toEqual([
    [
      "1",
      { email: ANN, username: "007", is_superuser: true, date_joined: expect.stringMatching(/^2024-03-01/) },
      ["confirmed"],
    ],
    [
      "2",
      { email: BO, username: "12", is_superuser: false, date_joined: expect.any(String) },
      ["disabled", "confirmed"],
    ],
  ]);
  expect(notes).toMatch(/"is_superuser" is set for 1 user.*protected_fields/);
  expect(await logIn(ANN)).toBe("1");
  const open = await newImporter({ u }, { selfServiceFields: ["is_superuser"] });
  expect((await open.cli("users import u")).stderr).toMatch(/row 2: "is_superuser" .*self_service_fields/);
});

test("Django's dumpdata, with allauth's tables", async () => {
  const { move, logIn } = await newImporter({
    u: JSON.stringify([
      { model: "auth.group", pk: 1, fields: { name: "editors" } },
      { model: "auth.user", pk: 5, fields: { password: OLD_HASHES.scrypt, email: ANN, is_active: true, groups: [1] } },
    ]),
    j: JSON.stringify([
      { model: "account.emailaddress", pk: 1, fields: { user: 5, email: ANN, verified: true } },
      { model: "socialaccount.socialaccount", pk: 1, fields: { user: 5, provider: "github", uid: "99" } },
    ]),
  });
  expect((await move("--join j")).users).toEqual([
    ["5", { email: ANN, groups: [1] }, ["confirmed", "https://github.com 99"]],
  ]);
  expect(await logIn(ANN)).toBe("5");
});

test("WordPress's tables", async () => {
  const { move, logIn, cli } = await newImporter({
    u: csv(
      "ID,user_login,user_pass,user_email,user_activation_key,user_status",
      [1, "ann", OLD_HASHES.wordpress, ANN, `1700000000:${OLD_HASHES.phpass}`, 0],
      [2, "bo", MD5, BO, "", 0],
    ),
    j: csv(
      "umeta_id,user_id,meta_key,meta_value",
      [1, 2, "wp_2_capabilities", 'a:1:{s:13:"administrator";b:1;}'],
      [2, 1, "wp_capabilities", 'a:2:{s:13:"administrator";b:1;s:6:"editor";b:0;}'],
      [3, 1, "session_tokens", "hidden"],
    ),
  });
  expect((await cli("users import u -n")).stderr).toContain("No roles are given for 2 users");
  expect((await move("--join j")).users).toEqual([
    ["1", { email: ANN, username: "ann", roles: ["administrator"] }, []],
    ["2", { email: BO, username: "bo" }, []],
  ]);
  expect([await logIn(ANN), await logIn(BO)]).toEqual(["1", "2"]);
});

test("Firebase's export, whose signer key is never stored", async () => {
  const users = [
    {
      localId: "a",
      email: ANN,
      emailVerified: true,
      passwordHash: FIREBASE_HASH,
      salt: base64(SALT),
      customAttributes: '{"admin":true}',
    },
    {
      localId: "b",
      disabled: true,
      providerUserInfo: [
        { providerId: "google.com", rawId: "108" },
        { providerId: "facebook.com", rawId: "7" },
      ],
    },
  ];
  const { move, logIn, cli, exported } = await newImporter({
    u: JSON.stringify({ users }, null, 2),
    c: FIREBASE_CONFIG,
  });
  expect((await cli("users import u")).stderr).toMatch(/user 1: .*--firebase-config/);
  expect((await cli("users import u --firebase-config u")).stderr).toContain("no valid base64_signer_key");
  expect((await cli("users import u --firebase-config c")).stderr).toMatch(/user 2: .*--drop facebook.com/);
  const moved = await move("--firebase-config c --drop facebook.com");
  expect(moved.users).toEqual([
    ["a", { email: ANN, customAttributes: { admin: true } }, ["confirmed"]],
    ["b", {}, ["disabled", "https://accounts.google.com 108"]],
  ]);
  expect(moved.notes).toContain('"customAttributes" is set for 1 user');
  for (const secret of [base64(SIGNER_KEY), FIREBASE_HASH])
    expect(JSON.stringify(await exported()) + moved.notes).not.toContain(secret.slice(0, 16));
  expect(await logIn(ANN)).toBe("a");
});

test("Auth0's profiles and hashes", async () => {
  const hashes = lines({
    _id: { $oid: "5f1" },
    identifiers: [{ type: "email", value: ANN, verified: true }],
    passwordHash: BCRYPT,
    password_set_date: { $date: "2021-03-05T16:35:16.775Z" },
  });
  const ann = ["5f1", { email: ANN }, ["confirmed"]];
  expect((await (await newImporter({ u: hashes })).move()).users).toEqual([ann]);
  const u = lines(
    { user_id: "auth0|5f1", email: ANN, email_verified: true, identities: [{ provider: "auth0", user_id: "5f1" }] },
    { user_id: "github|42", email: BO, blocked: true, identities: [{ provider: "github", user_id: 42 }] },
  );
  const { move, logIn } = await newImporter({ u, j: hashes });
  expect((await move("--join j")).users).toEqual([
    ann,
    ["github|42", { email: BO }, ["disabled", "https://github.com 42"]],
  ]);
  expect(await logIn(ANN)).toBe("5f1");
});

test("Supabase's tables", async () => {
  const fromFirebase = `$fbscrypt$v=1,n=10,r=8,p=1,ss=Bw==,sk=${base64(SIGNER_KEY)}$${base64(SALT)}$${FIREBASE_HASH}`;
  const [past, future] = ["2020-01-01 00:00:00+00", "2999-01-01 00:00:00+00"];
  const { move, logIn } = await newImporter({
    u: csv(
      "id,aud,role,email,encrypted_password,email_confirmed_at,recovery_token,email_change_token_new,raw_user_meta_data,banned_until",
      ["a", "authenticated", "authenticated", ANN, fromFirebase, past, "hidden", "hidden", '{"role":"admin"}', past],
      ["b", "authenticated", "authenticated", BO, BCRYPT, "null", "", "", "{}", future],
    ),
    j: csv(
      "provider_id,user_id,identity_data,provider,id",
      ["a", "a", "{}", "email", "x"],
      ["108234567890123456789", "a", "{}", "google", "y"],
    ),
  });
  expect((await move("--join j")).users).toEqual([
    [
      "a",
      { email: ANN, raw_user_meta_data: { role: "admin" }, banned_until: past },
      ["confirmed", "https://accounts.google.com 108234567890123456789"],
    ],
    ["b", { email: BO, raw_user_meta_data: {}, banned_until: future }, ["disabled"]],
  ]);
  expect(await logIn(ANN)).toBe("a");
});

test("a placeholder does not confirm a Supabase address", async () => {
  const { cli } = await newImporter({ u: `id,email,encrypted_password,email_confirmed_at\na,${ANN},${BCRYPT},None` });
  expect((await cli("users import u")).stderr).toContain("row 2: email_confirmed_at must be a time");
});

test("better-auth's tables", async () => {
  const { move, logIn } = await newImporter({
    u: csv("id,email,emailVerified,role,banned", ["a", ANN, 1, "admin", 0], ["b", BO, 0, "", 1]),
    j: csv(
      "id,accountId,providerId,userId,accessToken,password",
      ["x", "a", "credential", "a", "", OLD_HASHES.betterAuth],
      ["y", "42", "github", "a", "hidden", ""],
    ),
  });
  expect((await move("--join j")).users).toEqual([
    ["a", { email: ANN, role: "admin" }, ["confirmed", "https://github.com 42"]],
    ["b", { email: BO }, ["disabled"]],
  ]);
  expect(await logIn(ANN)).toBe("a");
});

test("--keep and --id-column override a source", async () => {
  const { move } = await newImporter({ u: lines({ user_id: "auth0|5f1", email: ANN, blocked: true }) });
  expect((await move("--keep blocked --id-column user_id")).users).toEqual([
    ["auth0|5f1", { user_id: "auth0|5f1", email: ANN, blocked: true }, []],
  ]);
});

test("Plinth's own export keeps its links and passkeys", async () => {
  const userType = { passkeys: { origins: ["https://example.com"] } };
  const from = await newImporter({}, userType);
  const identities = [{ issuer: "https://github.com", subject: "42" }];
  // This is an Ed25519 key in the COSE format.
  const publicKey = base64(Buffer.concat([Buffer.from("a4010103272006215820", "hex"), Buffer.alloc(32, 1)]));
  const passkeys = [
    {
      passkey: { id: "AAAAAAAAAAAAAAAAAAAAAA", name: "Phone", userVerified: true },
      publicKey,
      userHandle: "AQID",
      signCount: 3,
    },
  ];
  await from.cli("users import -", {
    stdin: lines({ email: ANN, password_hash: OLD_HASHES.pbkdf2, identities, passkeys }),
  });
  const [{ user, ...account }] = await from.exported();
  expect(account).toMatchObject({ identities, passkeys: [{ passkey: passkeys[0].passkey, signCount: 3 }] });
  const to = await newImporter({ u: lines({ user, ...account }) }, userType);
  await to.move();
  expect(await to.exported()).toMatchObject([account]);
});

test("a hex digest is read by its length, unless there is a salt", async () => {
  const { move, logIn, cli } = await newImporter({ u: `id,email,password_hash\n1,${ANN},${MD5}` });
  const stdin = `email,password_hash,salt\n${BO},${MD5},x`;
  expect((await cli("users import - --drop salt", { stdin })).stderr).toContain("looks like a hex hash");
  expect((await move()).notes).toContain("read as MD5 with no salt for 1 user");
  expect(await logIn(ANN)).toBe("1");
});

test.each([
  [{ age: "old" }, /line 205: .*age/],
  [{ email: "taken@example.com" }, /line 205: /],
  [{ email: "U0@example.com" }, /line 205: .*same login name as in line 1/],
  [{ totp_secret: "no base 32!" }, /line 205: totp_secret/],
  [{ password_hash: OLD_HASHES.pbkdf2.replace("1000", "9000000") }, /line 205: .*iterations/],
])("--dry-run refuses %j as the import does, and stores nothing", async (fault, message) => {
  const { cli, plinth, exported } = await newImporter({});
  await plinth.objectStore.defineCollection({
    collection: "/Users",
    fields: [{ name: "age", type: "FIELD_TYPE_INTEGER" }],
  });
  await cli("users import -", { stdin: lines({ email: "taken@example.com" }) });
  const users = Array.from({ length: 205 }, (_, at) => ({ id: at + 1, email: `u${at}@example.com` }));
  const stdin = lines(...users.with(204, { ...users[204], ...fault }));
  const dry = await cli("users import - --dry-run", { stdin });
  expect(dry.stderr).toMatch(message);
  expect(await exported()).toHaveLength(1);
  expect(await cli("users import -", { stdin })).toMatchObject({
    code: dry.code,
    stderr: expect.stringMatching(message),
  });
});

test("users are listed, disabled, enabled and deleted", async () => {
  const u = lines(
    { id: "a", email: ANN, password_hash: BCRYPT },
    { id: "b", email: BO },
    { id: BO, email: "c@example.com" },
  );
  const { cli, move, logIn } = await newImporter({ u });
  await move();
  expect((await cli(`users disable ${ANN}`)).stdout).toBe("Disabled the user a.\n");
  expect((await cli("users list")).stdout).toMatch(/^a +ann@example.com +disabled +no +imported-hash$/m);
  await expect(logIn(ANN)).rejects.toThrow();
  await cli("users enable a");
  expect(await logIn(ANN)).toBe("a");
  expect((await cli(`users delete ${BO}`)).stderr).toContain("--id");
  await cli(`users delete ${BO} --id`);
  expect((await cli(["users", "list", "--json", "--where", `email != "${ANN}"`])).json).toMatchObject([
    { user: { id: "b" } },
  ]);
  expect((await cli("users delete nobody")).code).toBe(5);
});
