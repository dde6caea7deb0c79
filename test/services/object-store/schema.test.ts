import { describe, expect, test } from "vitest";
import { CollectionDefinition } from "../../../sdk/dist/gen/plinth/v1/object_store.js";
import { Definition } from "../../../server/dist/services/object-store/definitions/definition.js";
import { haveSameRules } from "../../../server/dist/services/object-store/definitions/replacement.js";
import { newWorkspace } from "../../support/cli.ts";
import { post } from "../../support/http-wire.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, ids, newStore, put, streamOf, take, where } from "../../support/store.ts";

const field = (name, type, more = {}) => ({ name, type: `FIELD_TYPE_${type}`, ...more });
const object = (name, fields, more = {}) => field(name, "OBJECT", { fields, ...more });
const broken = ({ violations }) => violations.map(({ field, reason }) => `${field} ${reason}`);

async function defined(fields, more = {}) {
  const store = await newStore();
  await store.defineCollection({ collection: "/A", fields, ...more });
  return store;
}

describe("kinds", () => {
  test.each([
    ["EMAIL", ["ann+x@example.com", "jörg@müller.example"], ["", "ann", " ann@example.com", "Ann <a@example.com>", 1]],
    [
      "URL",
      ["https://example.com", "HTTP://example.com:81/ä?b#c"],
      ["javascript:alert(1)", "javascript://example.com/%0Aalert(1)", " https://a.example", "https://a\n.example"],
    ],
    ["URL", [null], ["data:text/html,x", "//example.com", "/a", "https:a", "https:///a", "https://a\\b", "http://["]],
    [
      "SLUG",
      ["green-tea-2", "чай", "緑茶", "gr\u00fcn"],
      ["gru\u0308n", "", "Tea", "-a", "a-", "a--b", "a b", "a/b", "..", "a%20"],
    ],
    ["DATE", ["2024-02-29"], ["2023-02-29", "2024-2-9", "2024-01-01T00:00:00Z", 20240101]],
    ["MARKDOWN", ["", "# A"], [1]],
    ["HTML", ["<b>"], [{}]],
    ["OBJECT", [{}, { any: 1 }], [[], "x"]],
  ])("%s takes %j and refuses %j", async (type, good, bad) => {
    const store = await defined([field("f", type)], { strict: true });
    const write = (f) => store.putObject({ path: "/A/1", fields: { f } });
    for (const value of good) expect((await write(value)).object.fields.f).toEqual(value);
    for (const value of bad) expect(broken(await refused(write(value), "FIELD_INVALID"))).toEqual(["fields.f TYPE"]);
  });

  test("have the rules and indexes of text", async () => {
    const store = await defined([
      field("email", "EMAIL", { unique: true, collation: "COLLATION_IGNORE_CASE" }),
      field("body", "MARKDOWN", { wordsIndexed: true, maxLength: 20 }),
      field("day", "DATE", { indexed: true }),
    ]);
    await fill(store, {
      "/A/1": { email: "Ann@example.com", body: "green tea", day: "2030-10-01" },
      "/A/2": { day: "2030-02-01" },
    });
    const twin = store.putObject({ path: "/A/3", fields: { email: "ann@example.com" } });
    expect(broken(await refused(twin, "ALREADY_EXISTS"))).toEqual(["fields.email UNIQUE"]);
    expect(await ids(store, { collection: "/A", filter: where("body wq 'tea'") })).toEqual(["1"]);
    const days = { collection: "/A", filter: where("day > '2030-01-31'"), orderBy: ["day"] };
    expect(await ids(store, days)).toEqual(["2", "1"]);
  });

  test("give a CSV's columns their types", async () => {
    const { plinth, cli } = await newWorkspace({ "a.csv": '#id,slug,day,size\n1,2030,31.01.2030,"{""w"":1}"\n' });
    const fields = [field("slug", "SLUG"), field("day", "DATE"), object("size", [field("w", "REAL")])];
    await plinth.collection("/A").define({ fields });
    const { code, stderr } = await cli("objects import a.csv /A");
    expect(code, stderr).toBe(0);
    expect(await fieldsAt(plinth.objectStore, "/A/1")).toEqual({ slug: "2030", day: "2030-01-31", size: { w: 1 } });
  });
});

describe("nested objects", () => {
  const steps = object(
    "steps",
    [
      field("code", "TEXT", { required: true, unique: true }),
      field("at", "TIME"),
      object("tool", [field("count", "INTEGER", { defaultValue: 1 })], { defaultValue: {} }),
    ],
    { list: true },
  );

  test("get defaults, stored times, indexes and unique values in each element", async () => {
    const store = await defined([steps]);
    await fill(store, {
      "/A/none": {},
      "/A/1": {
        steps: [
          { code: "a", at: "2030-01-01T01:00:00+01:00" },
          { code: "b", tool: null },
        ],
      },
    });
    expect(await fieldsAt(store, "/A/none")).toEqual({});
    expect((await fieldsAt(store, "/A/1")).steps).toEqual([
      { code: "a", at: "2030-01-01T00:00:00.000Z", tool: { count: 1 } },
      { code: "b", tool: null },
    ]);
    for (const text of [
      "steps.code = 'b'",
      "steps.code > 'a' and steps.code < 'b'",
      "steps.at < '2030-01-01T00:00:01Z'",
    ])
      expect(await ids(store, { collection: "/A", filter: where(text) })).toEqual(["1"]);
    const twin = store.putObject({ path: "/A/2", fields: { steps: [{ code: "b" }] } });
    expect((await refused(twin, "ALREADY_EXISTS")).message).toContain('another object has ["b"]');
  });

  test.each([
    [{ fields: [field("a", "TEXT", { fields: [field("b", "TEXT")] })] }, "fields[0].fields"],
    [{ fields: [object("a", [], { unique: true })] }, "fields[0].unique"],
    [{ fields: [object("a", []), field("a.b", "TEXT")] }, "fields[1].name"],
    [{ fields: [object("a", [field("b", "REAL", { maxLength: 1 })])] }, "fields[0].fields[0].max_length"],
    [
      { fields: [object("a", [field("b", "TEXT", { required: true })], { defaultValue: {} })] },
      "fields[0].default_value",
    ],
    [
      { fields: [object("a", [field("b", "TEXT")], { defaultValue: { c: 1 } })], strict: true },
      "fields[0].default_value",
    ],
    [{ fields: [steps], indexes: [{ fields: ["steps.code", "#id"] }] }, "indexes[0].fields[0]"],
    [{ fields: [steps], expiryField: "steps.at" }, "expiry_field"],
    [{ fields: [field("a", "TEXT", { label: "x".repeat(201) })] }, "fields[0].label"],
  ])("%j is refused at %s", async (spec, at) => {
    await refused((await newStore()).defineCollection({ collection: "/A", ...spec }), "FIELD_INVALID", { field: at });
  });

  test("count towards the limits", async () => {
    const many = Array.from({ length: 200 }, (_, at) => field(`f${at}`, "TEXT"));
    await refused(defined([object("a", many)]), "LIMIT_EXCEEDED", { limit: "named_fields" });
    const store = await defined([
      object("a", [field("b", "TEXT", { defaultValue: "x".repeat(50_000) })], { list: true }),
    ]);
    const write = store.putObject({ path: "/A/1", fields: { a: Array(50_000).fill({}) } });
    await refused(write, "LIMIT_EXCEEDED", { limit: "object_bytes" });
  });

  test("cannot give a protected field a default without identity:admin", async () => {
    const plinth = await newSite();
    await plinth.identity.putUserType({ replace: true, userType: { protectedFields: ["profile.role"] } });
    const { objectStore } = await newKey(plinth, ["site:admin"]);
    const fields = [object("profile", [field("role", "TEXT", { defaultValue: "admin" })])];
    await refused(objectStore.defineCollection({ collection: "/Users", fields }), "SCOPE_MISSING", {
      scope: "identity:admin",
    });
  });
});

describe("violations", () => {
  const fields = [
    field("title", "SLUG", { maxLength: 3 }),
    object("rows", [field("n", "INTEGER", { required: true })], { list: true }),
  ];
  const bad = { title: "Long", rows: [{ n: 1 }, {}, { n: "2", m: 1 }] };
  const expected = ["title TYPE", "title MAX_LENGTH", "rows[1].n REQUIRED", "rows[2].n TYPE", "rows[2].m UNDECLARED"];

  test("reach the SDK, HTTP and the command line", async () => {
    const { plinth, cli } = await newWorkspace({ "a.jsonl": JSON.stringify(bad) });
    const store = plinth.objectStore;
    await store.defineCollection({ collection: "/A", fields, strict: true });
    const metadata = { field: "writes[1].put.fields.title", violation_count: "5" };
    const error = await refused(store.commit({ writes: [put("/A/0"), put("/A/1", bad)] }), "FIELD_INVALID", metadata);
    expect(broken(error)).toEqual(expected.map((one) => `writes[1].put.fields.${one}`));

    const body = JSON.stringify({ path: "/A/1", fields: bad });
    const answer = await post(plinth, "/plinth.v1.ObjectStore/PutObject", body, { "content-type": "application/json" });
    const { debug } = JSON.parse(answer.body).details.find(({ type }) => type === "google.rpc.BadRequest");
    expect(broken({ violations: debug.fieldViolations })).toEqual(expected.map((one) => `fields.${one}`));

    for (const command of [
      ["objects", "put", "/A/1", JSON.stringify(bad)],
      ["objects", "import", "a.jsonl", "/A"],
    ]) {
      const { stderr } = await cli(command);
      for (const one of expected) expect(stderr).toContain(one.split(" ")[0]);
      const told = (await cli([...command, "--json"])).stderr.trim().split("\n").at(-1);
      expect(JSON.parse(told).error.violations).toHaveLength(5);
    }
  });

  test.each(["n", "茶".repeat(600)])("stay within the trailers", async (name) => {
    const store = await defined([object("rows", [field(name, "INTEGER")], { list: true })]);
    const write = store.putObject({ path: "/A/1", fields: { rows: Array(150).fill({ [name]: name }) } });
    const { violations, message, metadata } = await refused(write, "FIELD_INVALID", { violation_count: "100" });
    expect(violations.length).toBeGreaterThan(name === "n" ? 40 : 0);
    const details = Buffer.byteLength([message, metadata.field, ...violations.flatMap(Object.values)].join(""));
    expect(encodeURI(message).length + (details * 4) / 3).toBeLessThan(7000);
  });
});

describe("strict", () => {
  const fields = [
    field("title", "TEXT"),
    object("size", [field("width", "REAL")]),
    field("a.b", "TEXT"),
    { name: "any" },
  ];

  test("refuses undeclared fields in every kind of write", async () => {
    const store = await defined(fields, { strict: true });
    await fill(store, { "/A/1": { title: "t", size: { width: 1 }, a: { b: "b" }, any: { deep: [{ x: 1 }] } } });
    for (const [change, at] of [
      [{ fields: { titel: null } }, "fields.titel"],
      [{ fields: { "size.width": 1 } }, "fields.`size.width`"],
      [{ fields: { a: 1 } }, "fields.a"],
      [{ setFields: { "a.c": 1 } }, "fields.a.c"],
      [{ increments: { "size.widht": 1 } }, "fields.size.widht"],
      [{ removeFields: ["titel"] }, "remove_fields[0]"],
    ])
      await refused(store.putObject({ path: "/A/1", ...change }), "FIELD_INVALID", { field: at });
    await refused(take(store.import(streamOf({ objects: [{ path: "/A/2", fields: { x: 1 } }] }))), "FIELD_INVALID");
    await fill(store, { "/B/1": { x: 1 } });
    await refused(store.defineCollection({ collection: "/B", strict: true }), "DEFINITION_CONFLICT", { field: "x" });
  });

  test("refuses undeclared names in reads, and suggests the nearest", async () => {
    const store = await defined(fields, { strict: true });
    await store.defineCollection({ collection: "/A/*/B", fields, strict: true });
    await fill(store, { "/A/1": {} });
    const search = (more, collection = "/A") => store.search({ collection, ...more });
    const reads = (name) => [
      () => search({ filter: where(`${name} = 1`) }),
      () => search({ filter: where(`B/${name} = 1`) }),
      () => search({ filter: where(`../${name} = 1`) }, "/A/*/Other"),
      () => search({ orderBy: [`-${name}`] }),
      () => search({ distinct: name }),
      () => search({ fields: [name] }),
      () => store.aggregate({ collection: "/A", aggregations: [{ kind: { $case: "countBy", value: name } }] }),
      () => store.getObject({ path: "/A/1", fields: [name] }),
      () => store.batchGetObjects({ paths: ["/A/1"], fields: [name] }),
    ];
    for (const name of ["size.width", "any.thing", "#id"]) for (const read of reads(name)) await read();
    for (const read of reads("size.widht"))
      expect((await refused(read(), "FIELD_INVALID")).message).toContain('(did you mean "size.width"?)');
    for (const read of reads("title.x")) expect((await refused(read(), "FIELD_INVALID")).message).not.toContain("mean");
  });

  test("checks the names beyond a reference by its target's definition", async () => {
    const store = await defined(fields, { strict: true });
    await store.defineCollection({
      collection: "/R",
      fields: [field("to", "TEXT", { references: "/A" })],
      strict: true,
    });
    await fill(store, { "/A/1": { title: "t" }, "/R/1": { to: "1" } });
    const reads = (name) => [
      () => store.search({ collection: "/R", filter: where(`${name} = 't'`) }),
      () => store.search({ collection: "/R", expand: ["to"], fields: ["*", name] }),
      () => store.getObject({ path: "/R/1", expand: ["to"], fields: [name] }),
    ];
    for (const read of reads("to.title")) await read();
    for (const read of reads("to.titel"))
      expect((await refused(read(), "FIELD_INVALID")).message).toContain('mean "title"');
  });

  test("keeps users, mirrors and stored filters working", async () => {
    const { objectStore: store, identity, imageCache } = await newSite();
    const strictly = (collection, ...names) =>
      store.defineCollection({ collection, fields: names.map((name) => ({ name })), strict: true, replace: true });
    await identity.putUserType({
      replace: true,
      userType: { userFilter: where("active = true"), password: { bcryptCost: 4 } },
    });
    await refused(strictly("/Users", "email"), "DEFINITION_CONFLICT");
    await store.defineCollection({
      collection: "/Users",
      fields: [field("email", "EMAIL"), { name: "active" }],
      strict: true,
    });
    const signUp = (more) =>
      identity.createUser({
        fields: { email: "a@example.com", ...more },
        credential: { $case: "password", value: "a long passphrase" },
      });
    expect(broken(await refused(signUp({ nick: 1 }), "FIELD_INVALID"))).toEqual(["fields.nick UNDECLARED"]);
    await signUp({ active: true });

    const mirror = { name: "m", collection: "/P", sourceField: "src", image: { urlField: "url" } };
    await strictly("/P", "src");
    await refused(imageCache.putMirror({ mirror }), "FIELD_INVALID", { field: "mirror.image.url_field" });
    await strictly("/P", "src", "url");
    await imageCache.putMirror({ mirror });
    await refused(strictly("/P", "src"), "DEFINITION_CONFLICT", { field: "url" });

    await store.defineCollection({ collection: "/C", searchDefaults: { filter: where("D/open = true") } });
    await refused(strictly("/C/*/D", "shut"), "DEFINITION_CONFLICT");
  });
});

describe("redefining", () => {
  const nested = (more = {}) => [object("a", [field("b", "TEXT", more)])];

  test("a definition without the newer settings keeps its etag and its index ids", async () => {
    const fields = [
      field("a.b", "TEXT", { unique: true, minLength: 0 }),
      field("t", "TIME", { defaultValue: null }),
      { name: "n", displayDecimals: 0 },
    ];
    const more = { indexes: [{ fields: ["-t", "#id"] }], expiryField: "t", searchDefaults: { orderBy: ["t"] } };
    const { definition } = await (await defined(fields, more)).getDefinition({ collection: "/A" });
    expect(definition.etag).toBe("e9653de50f48181dbf18d087935f6aa9");
    const indexIds = new Definition(definition).indexes.map(({ id }) => id.toString("hex"));
    expect(indexIds).toEqual(["623e025421e27550", "8a83c33b8b67d920"]);
    const bare = await (await defined([])).getDefinition({ collection: "/A" });
    expect(bare.definition.etag).toBe("30ef69eea857c865c4870feeb6a0392b");
  });

  test("labels change without a scan", () => {
    const spec = (more) => CollectionDefinition.fromPartial({ collection: "/A", fields: nested(more) });
    expect(haveSameRules(spec({}), spec({ label: "B", helpText: "Help" }))).toBe(true);
    expect(haveSameRules(spec({}), spec({ required: true }))).toBe(false);
  });

  test("drops labels freely, and the new rules only when told", async () => {
    const rules = { read: where("true") };
    const store = await defined(nested({ label: "B", helpText: "Help", required: true }), { strict: true, rules });
    const define = (fields, more) => store.defineCollection({ collection: "/A", fields, ...more });
    await refused(define(nested()), "WOULD_LOSE_DATA", {
      dropped: 'fields["a"].fields["b"].required, strict, rules.read',
    });
    const { definition } = await define(nested({ required: true }), { strict: true, rules });
    expect(definition.fields[0].fields[0].label).toBe("");
  });
});
