import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { newWorkspace } from "../support/cli.ts";
import { PASSWORD } from "../support/identity.ts";
import { newKey } from "../support/plinth.ts";

const FILE = "plinth.config.json";
const text = (name, more = {}) => ({ name, type: "FIELD_TYPE_TEXT", ...more });
const rule = (text) => ({ expression: { text } });

/** A workspace whose `save` writes the config file, and whose `saved` reads it. */
async function workspace(contents?) {
  const space = await newWorkspace();
  const save = (json) =>
    space.write(FILE, typeof json === "object" && !Buffer.isBuffer(json) ? JSON.stringify(json, null, 2) : json);
  if (contents) save(contents);
  const configOf = async () => (await space.plinth.sites.getSite({})).site.config;
  return { ...space, save, configOf, saved: () => readFileSync(join(space.folder, FILE), "utf8") };
}

const NO_CONTENT = { contentTypes: [], contentSettings: {} };
const COMMUNITY = {
  userTypes: [
    { name: "author", collection: "/Users", userFilter: rule('kind = "author"'), password: { minLength: 12 } },
    { name: "user", collection: "/Users", userFilter: rule('kind = "reader"'), lockout: { maxFailures: 0 } },
  ],
  definitions: [
    {
      collection: "/Recipes",
      fields: [
        text("title", { required: true, label: "Title" }),
        text("team", { references: "/Teams" }),
        { name: "extra", defaultValue: { a: 1, bb: { c: null }, z: [] } },
      ],
      indexes: [{ fields: ["title", "-#create_time"] }],
      strict: true,
      rules: { read: rule('team.best.title = "x" or :author.role = "editor"') },
      ownerField: "owner",
    },
    { collection: "/Recipes/*/Comments", fields: [text("body", { minLength: 0 })] },
    { collection: "/Teams", fields: [text("best", { references: "/Recipes" })], strict: true },
  ],
  ...NO_CONTENT,
  config: { currency: "EUR", menu: { items: ["a", "b"], shown: false }, nothing: null },
};

test("a file is applied to an empty site, changes nothing the second time, and is what a pull writes", async () => {
  const { cli, saved, plinth } = await workspace(COMMUNITY);
  expect((await cli("config diff")).code).toBe(1);
  expect(await cli("config apply --dry-run")).toMatchObject({ code: 0, stderr: "" });
  expect((await plinth.objectStore.listDefinitions({})).definitions).toEqual([]);
  const applied = await cli("config apply --json");
  expect(applied).toMatchObject({ code: 0, stderr: "" });
  expect(applied.json.at(-1)).toEqual({ site: plinth.site, applied: 6 });
  expect(await cli("config diff")).toMatchObject({ code: 0, stdout: `The site ${plinth.site} matches ${FILE}.\n` });
  expect((await cli("config apply --json")).json).toEqual([{ site: plinth.site, plan: [] }]);
  const pulled = (await cli("config pull -")).stdout;
  expect(JSON.parse(pulled)).toEqual(COMMUNITY);
  const before = saved();
  expect((await cli("config pull")).stdout).toBe(`${FILE} is up to date.\n`);
  expect(saved()).toBe(before);

  const production = await workspace();
  expect((await production.cli("config apply -", { stdin: pulled })).code).toBe(0);
  await production.cli("config pull");
  expect(production.saved()).toBe(pulled);
});

test("an empty site has an empty file, and a type that lets visitors set a role can be copied", async () => {
  const { cli, saved, plinth } = await workspace();
  await cli("config pull");
  expect(JSON.parse(saved())).toEqual({ userTypes: [], definitions: [], ...NO_CONTENT, config: {} });
  const protectedFields = ["roles", "admin", "is_admin"];
  await plinth.identity.putUserType({ replace: true, userType: { selfServiceFields: ["role"], protectedFields } });
  await cli("config pull");
  expect(await (await workspace(saved())).cli("config apply")).toMatchObject({ code: 0, stderr: "" });
});

describe("nothing is dropped without --drop", () => {
  const base = () => ({
    userTypes: [{ name: "staff", collection: "/Staff", password: { minLength: 12 } }],
    definitions: [
      {
        collection: "/Notes",
        fields: [
          text("a", { required: true }),
          { name: "b", type: "FIELD_TYPE_OBJECT", fields: [text("c"), text("d")] },
        ],
        indexes: [{ fields: ["a", "#id"] }],
        rules: { read: rule("a exists") },
      },
    ],
    config: { menu: { top: 1, side: 2 } },
  });
  test.each([
    ["the definition /Notes", (file) => file.definitions.pop()],
    ['fields["b"] of', (file) => file.definitions[0].fields.pop()],
    ['fields["b"].fields["d"] of', (file) => file.definitions[0].fields[1].fields.pop()],
    ['fields["a"].required of', (file) => delete file.definitions[0].fields[0].required],
    ['indexes["a, #id"] of', (file) => delete file.definitions[0].indexes],
    ["rules.read of", (file) => delete file.definitions[0].rules],
    ["the user type staff", (file) => file.userTypes.pop()],
    ["password.minLength of", (file) => delete file.userTypes[0].password],
    ['loginFields["email"] of', (file) => (file.userTypes[0].loginFields = [{ field: "nick" }])],
    ["menu.side of", (file) => delete file.config.menu.side],
    ["menu of", (file) => (file.config.menu = 1)],
  ])("%s", async (dropped, edit) => {
    const { cli, save } = await workspace(base());
    await cli("config apply");
    const file = base();
    edit(file);
    save({ ...file, config: { ...file.config, added: 1 } });
    const before = (await cli("config pull -")).stdout;
    expect(await cli("config apply")).toMatchObject({ code: 1, stderr: expect.stringContaining(`drops ${dropped}`) });
    expect((await cli("config pull -")).stdout).toBe(before);
    expect(await cli("config apply --drop")).toMatchObject({ code: 0, stderr: "" });
    expect((await cli("config diff")).code).toBe(0);
  });

  test("a section that the file lacks, or that --only leaves out, is left alone", async () => {
    const { cli, save, configOf, saved } = await workspace(base());
    await cli("config apply");
    save({ definitions: base().definitions });
    expect((await cli("config diff")).code).toBe(0);
    save({ ...base(), config: {}, definitions: [] });
    await cli("config apply --only definitions --drop");
    expect(await configOf()).toEqual(base().config);
    await cli("config pull --only userTypes");
    expect(JSON.parse(saved()).config).toEqual({});
    expect((await cli("config diff --only users")).code).toBe(2);
  });

  test("a user type that has users stays even with it", async () => {
    const { cli, save, plinth, configOf } = await workspace(base());
    await cli("config apply");
    await plinth.identity.createUser({ userType: "staff", fields: { email: "a@example.com" }, password: PASSWORD });
    save({ userTypes: [], config: {} });
    expect((await cli("config apply --drop")).stderr).toContain("would lose their passwords");
    expect(await configOf()).toEqual(base().config);
  });
});

test("a renamed field keeps its values and its index, and a new order is a difference", async () => {
  const notes = (...fields) => ({
    definitions: [
      { collection: "/Notes", fields, indexes: [{ fields: [`-${fields.find((one) => one.required).name}`, "#id"] }] },
    ],
  });
  const { cli, save, plinth } = await workspace(notes(text("name", { required: true }), text("body")));
  await cli("config apply");
  await plinth.collection("/Notes").put("a", { name: "Tea" });
  const title = text("title", { required: true, renamedFrom: "name" });
  save(notes(title, text("body")));
  const { json, code } = await cli("config apply --json");
  expect([code, json[0].plan[0].changes]).toEqual([
    0,
    [{ kind: "rename", path: 'fields["title"]', from: "name", to: "title" }],
  ]);
  expect((await plinth.collection("/Notes").get("a")).fields).toEqual({ title: "Tea" });
  expect((await cli("config diff")).code).toBe(0);
  save(notes(text("body"), title));
  expect((await cli("config apply")).stdout).toContain('~ fields (order): ["title","body"] -> ["body","title"]');
});

describe("a field that another definition's rules read is renamed", () => {
  const file = (flag, author, { strict = true, more = [] } = {}) => ({
    definitions: [
      {
        collection: "/Posts/*/Comments",
        ownerField: `../${author.name}`,
        rules: { read: rule(`../${flag.name} != true or :user.tier = "gold"`) },
      },
      { collection: "/Posts", fields: [flag, author, ...more], strict },
    ],
  });
  const renamed = [{ name: "secret", renamedFrom: "hidden" }, text("writer", { renamedFrom: "author" })];
  async function posts(options) {
    const space = await workspace(file({ name: "hidden" }, text("author"), options));
    await space.cli("config apply");
    for (const [id, hidden] of Object.entries({ open: false, closed: true })) {
      await space.plinth.collection("/Posts").put(id, { hidden, author: "ann" });
      await space.plinth.collection(`/Posts/${id}/Comments`).put(id, {});
    }
    const guest = await space.plinth.visit("");
    const visible = async () =>
      (await space.plinth.collection("/Posts/*/Comments").as(guest).page()).docs.map(({ id }) => id);
    return { ...space, visible };
  }

  test.each([true, false])("in one apply, which never lets in more (strict: %s)", async (strict) => {
    const { cli, save, visible, plinth } = await posts({ strict });
    save(file(...renamed, { strict }));
    const seen = [];
    // The command waits for each line, so this looks between the steps.
    const look = async () => {
      seen.push(await visible());
      expect(JSON.stringify(await plinth.collection("/Posts/*/Comments").definition())).toContain(":user.tier");
    };
    const stdout = new Writable({
      highWaterMark: 0,
      write: (_chunk, _encoding, done) => void look().then(() => done(), done),
    });
    expect(await cli("config apply", { stdout })).toMatchObject({ code: 0, stderr: "" });
    expect(seen).toEqual([["open"], [], [], ["open"], ["open"]]);
    expect((await cli("config diff")).code).toBe(0);
  });

  test("or the rules are as before, if the rename fails or the file has the old name", async () => {
    const { cli, save, visible, plinth } = await posts();
    save(file(...renamed, { more: [text("title", { required: true })] }));
    expect((await cli("config apply")).stderr).toContain("Nothing was changed.");
    expect(await visible()).toEqual(["open"]);
    save({ definitions: [file({ name: "hidden" }, renamed[1]).definitions[0], file(...renamed).definitions[1]] });
    expect((await cli("config apply")).stderr).toMatch(/line \d+: .*rules.read .*: it names "hidden"/);
    await expect(
      plinth.collection("/Posts").define({ fields: [renamed[0], text("author")], strict: true }),
    ).rejects.toThrow('rules.read names "hidden"');
  });

  test("also where two definitions read each other's", async () => {
    const linked = (field) => ({
      definitions: ["/A", "/B"].map((collection, at) => ({
        collection,
        fields: [text("other", { references: at ? "/A" : "/B" }), field],
        strict: true,
        rules: { read: rule(`other.${field.name} = "x"`) },
      })),
    });
    const { cli, save } = await workspace(linked(text("name")));
    await cli("config apply");
    save(linked(text("title", { renamedFrom: "name" })));
    expect(await cli("config apply")).toMatchObject({ code: 0, stderr: "" });
    expect((await cli("config diff")).code).toBe(0);
  });
});

test.each([
  ["owner_field", { ownerField: "ownr" }],
  ["owner_type", { ownerType: "staff" }],
  ['fields["team"].references', { fields: [text("owner"), text("team", { references: "/Staff" })] }],
  [
    undefined,
    { ownerField: "by", fields: [text("by", { renamedFrom: "owner" }), text("team", { references: "/Users" })] },
  ],
])("another owner or target is a drop, unless it is a rename: %s", async (lost, change) => {
  const base = {
    collection: "/A",
    ownerField: "owner",
    fields: [text("owner"), text("team", { references: "/Users" })],
  };
  const { cli, save, plinth } = await workspace({
    userTypes: [{ name: "staff", collection: "/Staff" }],
    definitions: [base],
  });
  await cli("config apply");
  save({ definitions: [{ ...base, ...change }] });
  expect((await cli("config apply --dry-run")).stderr).toEqual(lost ? expect.stringContaining("add --drop") : "");
  const defining = plinth.objectStore.defineCollection({ ...base, ...change });
  await (lost ? expect(defining).rejects.toThrow(`would lose ${lost}.`) : defining);
  expect((await cli("config apply --drop")).code).toBe(0);
});

test("a plan notes a reference to a collection that nothing knows", async () => {
  const fields = ["/Usres", "/Users", "/Filled", "/A"].map((references, at) => text(`f${at}`, { references }));
  const { cli, plinth } = await workspace({ definitions: [{ collection: "/A", fields }] });
  await plinth.collection("/Filled").put("a", {});
  expect((await cli("config diff")).stderr).toMatch(
    /^[^\n]*"f0" of \/A references "\/Usres".* Did you mean "\/Users"\?\n$/,
  );
});

test("a strict definition drops a field once the command that its error names has removed the values", async () => {
  const file = (...fields) => ({
    definitions: [
      {
        collection: "/A",
        strict: true,
        fields: [{ name: "parts", type: "FIELD_TYPE_OBJECT", list: true, fields: [text("id"), ...fields] }],
      },
    ],
  });
  const { cli, save, plinth } = await workspace(file(text("notes", { defaultValue: "x" })));
  await cli("config apply");
  await plinth.collection("/A").put("a", { parts: [{ id: "1" }, { id: "2" }] });
  const remove = "objects remove-field /A parts.notes";
  expect((await cli(remove)).stderr).toContain("has a default");
  save(file(text("notes")));
  await cli("config apply --drop");
  save(file(text("remarks")));
  const { stderr } = await cli("config apply --drop");
  for (const part of ["set renamedFrom", '"parts.remarks" is its new name', "remove-field '/A' 'parts.notes'"])
    expect(stderr).toContain(part);
  expect((await cli(`${remove} --dry-run`)).stdout).toBe("Would remove parts.notes from 1 object.\n");
  expect((await cli(remove)).stdout).toBe("Removed parts.notes from 1 object.\n");
  expect((await cli("config apply --drop")).code).toBe(0);
  expect((await plinth.collection("/A").get("a")).fields).toEqual({ parts: [{ id: "1" }, { id: "2" }] });
});

test("a definition that is in the way is deleted first", async () => {
  const { cli, save } = await workspace({ definitions: [{ collection: "/Shops/a/Orders" }] });
  await cli("config apply");
  save({ definitions: [{ collection: "/Shops/*/Orders" }] });
  const { json, code } = await cli("config apply --drop --json");
  expect([code, json[0].plan.map(({ action }) => action)]).toEqual([0, ["delete", "create"]]);
});

test("rules that follow references in a circle are applied to an empty site", async () => {
  const linked = (collection, references) => ({
    collection,
    fields: [text("other", { references }), text("name")],
    rules: { read: rule('other.other.name = "x"') },
  });
  const { cli } = await workspace({ definitions: [linked("/A", "/B"), linked("/B", "/A")] });
  expect(await cli("config apply")).toMatchObject({ code: 0, stderr: "" });
  expect((await cli("config diff")).code).toBe(0);
});

test("a file without the type user does not open its sign-up unasked", async () => {
  const { cli, plinth } = await workspace({ userTypes: [] });
  await plinth.identity.putUserType({ replace: true, userType: { openSignup: false } });
  expect((await cli("config apply")).stderr).toContain("drops settings of the user type user");
  await cli("config apply --drop");
  expect((await plinth.identity.getUserType({})).userType.openSignup).toBe(true);
});

test("any definition can follow any other, and --drop is needed just where the server sees a loss", async () => {
  const { cli, save, plinth } = await workspace();
  const twin = (await workspace()).plinth.collection("/A");
  const settings = fc.record(
    {
      required: fc.boolean(),
      indexed: fc.boolean(),
      label: fc.constantFrom("A", "B"),
      maxLength: fc.constantFrom(5, 9),
      allowedValues: fc.shuffledSubarray(["x", "y"]),
    },
    { requiredKeys: [] },
  );
  const fields = fc
    .tuple(fc.shuffledSubarray(["a", "b"]), settings, settings)
    .map(([names, ...more]) => names.map((name, at) => text(name, more[at])));
  for (const definition of fc.sample(fc.record({ fields, strict: fc.boolean() }), { seed: 1, numRuns: 40 })) {
    save({ definitions: [{ collection: "/A", ...definition }] });
    const { code } = await cli("config apply --dry-run");
    if (code) await expect(twin.define(definition)).rejects.toThrow("would lose");
    await twin.define({ ...definition, replace: code !== 0 });
    expect((await cli(code ? "config apply --drop" : "config apply")).code).toBe(0);
    expect(await plinth.collection("/A").definition()).toEqual(await twin.definition());
  }
});

describe("secrets", () => {
  const SECRETS = {
    stripe_key: "hush-1",
    smtp: { host: "mail.example", password: "hush-2" },
    database: "postgres://shop:hush-3@db.example/shop",
    hooks: [{ url: "https://example.com", token: "hush-4" }],
    mailer: { override_to: "hush-5@example.com" },
  };

  test("are not written or printed, and survive an apply", async () => {
    const { cli, saved, save, plinth, configOf } = await workspace();
    await plinth.sites.setSiteConfig({ config: { ...SECRETS, publishable_key: "open" } });
    const password = { bcryptCost: 4, legacySchemes: ["PASSWORD_SCHEME_MD5"], legacyPeppers: ["hush-6"] };
    await plinth.identity.putUserType({ replace: true, userType: { password } });
    const outputs = [await cli("config pull")];
    const $keep = { $keep: true };
    const file = JSON.parse(saved());
    expect(file.config).toEqual({
      stripe_key: $keep,
      smtp: { host: "mail.example", password: $keep },
      database: $keep,
      hooks: $keep,
      mailer: { override_to: $keep },
      publishable_key: "open",
    });
    expect(saved()).not.toContain("hush");
    expect((await cli("config diff")).code).toBe(0);
    const elsewhere = await (await workspace(saved())).cli("config apply");
    expect(elsewhere).toMatchObject({ code: 0, stderr: expect.stringContaining("config.smtp.password to the site") });

    file.userTypes[0].password.minLength = 9;
    save({ ...file, config: { stripe_key: "hush-7" } });
    outputs.push(await cli("config diff --json"), await cli("config apply --drop"));
    expect(await configOf()).toEqual({ ...SECRETS, stripe_key: "hush-7", smtp: { password: "hush-2" } });
    expect(JSON.stringify(outputs)).not.toContain("hush");
    const { userType } = await plinth.identity.getUserType({});
    const otherPepper = { userType: { ...userType, password: { ...userType.password, legacyPeppers: ["other"] } } };
    await expect(plinth.identity.putUserType(otherPepper)).rejects.toThrow("would lose password.legacy_peppers");
  });

  test("come from the environment, and a pull keeps the placeholders", async () => {
    const file = {
      userTypes: [{ name: "user", collection: "/Users", mail: { recoveryUrl: { $env: "URL" } } }],
      definitions: [],
      ...NO_CONTENT,
      config: { base_url: { $env: "URL" }, theme: { $keep: true } },
    };
    const { cli, saved, configOf } = await workspace(file);
    expect((await cli("config apply")).stderr).toContain("the environment variable URL is not set");
    const { stdout, code } = await cli("config apply", { env: { URL: "https://hush.example" } });
    expect([code, stdout.includes("hush"), await configOf()]).toEqual([0, false, { base_url: "https://hush.example" }]);
    await cli("config pull");
    expect(JSON.parse(saved())).toEqual(file);
  });
});

describe("a mistake is found before anything changes, with its line", () => {
  const withDefinition = (json) =>
    `{"config": {"a": 1},\n"definitions": [{"collection": "/A"}, {"collection": "/B",\n${json}}]}`;
  test.each([
    [withDefinition('"strcit": true'), '"strcit" is not a key of a CollectionDefinition'],
    [withDefinition('"fields": [{"name": "a", "type": "text"}]'), "type must be one of FIELD_TYPE_TEXT"],
    [
      withDefinition('"fields": [{"name": "a", "min_length": 2, "max_length": 1}]'),
      "min_length is more than max_length",
    ],
    [withDefinition('"strict": "yes"'), "strict must be true or false"],
    [withDefinition('"collection": "/C"'), '"collection" is given twice'],
    [withDefinition('"rules": {"read": {"expression": {"text": ":staff.id exists"}}}'), 'names the user type "staff"'],
    [withDefinition('"searchDefaults": {"filter": {"expression": {"text": "a ="}}}'), "search_defaults.filter"],
    [withDefinition('"strict": true "fields": []'), 'a "," is missing'],
    [withDefinition("“strict”: true"), "straight double quotes"],
    [withDefinition("<<<<<<< HEAD"), "a merge conflict"],
    ['{"definitions": [{"collection": "/A"},\n\n{"collection": "/A"}]}', '"/A" is given twice'],
    ['{"config": {\n\n"id": 12345678901234567890}}', "too large"],
    ['{"config": {},\n\n"definitons": []}', "is not a section"],
    ['{"userTypes": [{"password":\n\n{"legacyPeppers": ["x"]}}]}', "are secret"],
  ])("%#", async (contents, cause) => {
    const { cli, plinth, configOf } = await workspace(contents);
    const { code, stderr } = await cli("config apply");
    expect(stderr).toContain(`${FILE}, line 3: `);
    expect([code, stderr]).toEqual([1, expect.stringContaining(cause)]);
    expect([await configOf(), (await plinth.objectStore.listDefinitions({})).definitions]).toEqual([{}, []]);
  });
});

test("a file from Windows, with comments and trailing commas, is read, and a pull does not lose the comments", async () => {
  const contents = '\uFEFF{\r\n  // The café\r\n  "config": {"name": "Café",},\r\n}\r\n';
  const { cli, configOf, saved } = await workspace(Buffer.from(contents, "utf16le"));
  await cli("config apply");
  expect(await configOf()).toEqual({ name: "Café" });
  expect((await cli("config pull")).stderr).toContain("has comments");
  await cli("config pull --force");
  expect(JSON.parse(saved()).config).toEqual({ name: "Café" });
});

test("a key that lacks a scope changes nothing", async () => {
  const { cli, plinth } = await workspace({
    userTypes: [{ name: "a", collection: "/A" }],
    definitions: [{ collection: "/B" }],
  });
  const { key } = await newKey(plinth, ["identity:admin", "objects:read"]);
  expect(await cli(`config apply --key ${key}`)).toMatchObject({
    code: 4,
    stderr: expect.stringContaining("lacks site:admin"),
  });
  expect((await plinth.identity.listUserTypes({})).userTypes).toHaveLength(1);
});

test("an apply that stops says what it did, and the next one does the rest", async () => {
  const definitions = [{ collection: "/A" }, { collection: "/B", fields: [text("name", { required: true })] }];
  const { cli, plinth } = await workspace({ definitions, config: { a: 1 } });
  await plinth.collection("/B").put("b", {});
  expect((await cli("config apply --json")).errors[0].error).toMatchObject({
    reason: "ERROR_REASON_DEFINITION_CONFLICT",
    done: [{ name: "/A" }],
    failed: { name: "/B" },
    untried: [{ section: "config" }],
  });
  await plinth.collection("/B").delete("b");
  expect((await cli("config apply --json")).json.at(-1).applied).toBe(2);
});

describe("a change between the plan and its step is not overwritten", () => {
  const define = (collection) => (plinth) => plinth.collection(collection).define({ fields: [text("theirs")] });
  const putStaff = ({ identity }) => identity.putUserType({ userType: { name: "staff", collection: "/Theirs" } });
  test.each([
    ["an update", { definitions: [{ collection: "/A", strict: true }] }, define("/A")],
    ["a creation", { definitions: [{ collection: "/A" }, { collection: "/B" }] }, define("/B")],
    ["a deletion", { definitions: [] }, define("/A")],
    ["a user type", { userTypes: [{ name: "staff", collection: "/Staff", openSignup: true }] }, putStaff],
    ["a user type's deletion", { userTypes: [] }, putStaff],
    ["the config", { config: { a: 1 } }, ({ sites }) => sites.setSiteConfig({ config: { theirs: 1 } })],
  ])("%s", async (_, file, interfere) => {
    const { cli, save, plinth } = await workspace({
      definitions: [{ collection: "/A" }],
      userTypes: [{ name: "staff", collection: "/Staff" }],
    });
    await cli("config apply");
    save(file);
    // The command waits until its plan has been printed.
    const stdout = new Writable({
      write: (_chunk, _encoding, done) => void interfere(plinth).then(() => done(), done),
    });
    const { code, stderr } = await cli("config apply --drop", { stdout });
    expect([code, stderr]).toEqual([1, expect.stringContaining("Someone else has")]);
    expect((await cli("config pull -")).stdout).toMatch(/theirs/i);
  });
});

test("search settings are applied and pulled, and dropped only with --drop", async () => {
  const plain = { collection: "/Pots", fields: [text("name", { searchWeight: 2.5 })] };
  const definitions = [{ ...plain, searchLanguage: "en", synonyms: [{ terms: ["cup", "mug"], oneWay: true }] }];
  const { cli, save } = await workspace({ definitions });
  expect(await cli("config apply")).toMatchObject({ code: 0, stderr: "" });
  expect(JSON.parse((await cli("config pull -")).stdout).definitions).toEqual(definitions);
  save({ definitions: [{ ...plain, searchLanguage: "english" }] });
  expect((await cli("config apply")).stderr).toContain("BCP 47");
  save({ definitions: [plain] });
  expect((await cli("config apply")).stderr).toContain("--drop");
  expect((await cli("config apply --drop")).code).toBe(0);
});
