// Random rules, key paths, callers and writes, against a model that evaluates each rule in three-valued logic.
import fc from "fast-check";
import { expect, test } from "vitest";
import { acting, rules, siteWithUsers } from "../../support/access.ts";
import { newKey } from "../../support/plinth.ts";
import { fill, searchAll, streamOf, take, where } from "../../support/store.ts";

const RUNS = Number(process.env.RUNS ?? 10);
const [DOCS, NOTES] = ["/Docs", "/Docs/*/Notes"];
const TEAMS = { "/Teams/red": { members: ["ann"] }, "/Teams/blue": { members: ["ann", "bob"] } };
const USERS = [
  { type: "user", id: "ann", fields: { role: "editor", level: 2, topics: ["tea", "wool"], nick: "Gr" } },
  { type: "user", id: "bob", fields: { level: "high", topics: [], nick: "" } },
  { type: "staff", id: "ann", fields: { role: "editor" } },
];

const idOf = (path) => path.split("/").at(-1);
const parentOf = (path) => path.split("/").slice(0, -2).join("/");
const collectionOf = (path) => (path.startsWith("/Docs/") ? (parentOf(path) ? NOTES : DOCS) : undefined);
const isBeneath = (path, tree) =>
  tree.split("/").every((part, at) => path.split("/")[at] === part || (part === "*" && path.split("/")[at]));
/** Gives undefined, which is unknown, if the user's value is missing. */
const given = (value, check) => (value === undefined || value === "" ? undefined : Boolean(check(value)));

// Each atom is a rule's text, and its meaning for the fields `o`, the user `u`, and the path and all objects.
const OWN_ATOMS = [
  ["true", () => true],
  ["false", () => false],
  ["author = :user.id", (o, u) => given(u.user?.id, (id) => o.author === id)],
  ["author != :user.id", (o, u) => given(u.user?.id, (id) => o.author !== id)],
  ["author = :staff.id", (o, u) => given(u.staff?.id, (id) => o.author === id)],
  [":user.id exists", (_, u) => given(u.user, () => true)],
  [":user.role exists", (_, u) => given(u.user, ({ role }) => role)],
  [':user.role = "editor"', (_, u) => given(u.user?.role, (role) => role === "editor")],
  [':user.role != "guest"', (_, u) => given(u.user?.role, () => true)],
  [':staff.role in ["editor", "admin"]', (_, u) => given(u.staff?.role, () => true)],
  ["n <= :user.level", (o, u) => given(u.user?.level, (level) => typeof level === "number" && o.n <= level)],
  ["n gelt [1, 3]", (o) => o.n >= 1 && o.n < 3],
  ["tags in :user.topics", (o, u) => given(u.user?.topics, (topics) => o.tags?.some((tag) => topics.includes(tag)))],
  ["tags exists", (o) => o.tags !== undefined],
  ['state = "OPEN"', (o) => o.state?.toLowerCase() === "open"],
  ["title sw :user.nick", (o, u) => given(u.user?.nick, (nick) => o.title?.startsWith(nick))],
  ['title wq "the"', (o) => o.title === "Thé  vert"],
  ['title wq "the vert"', (o) => o.title === "Thé  vert"],
  ['title ws "te"', (o) => o.title === "Green tea"],
  ['title cs "EE"', (o) => o.title === "Green tea"],
  ['title > "green"', (o) => o.title !== undefined && o.title !== "apple"],
  ['#id in ["a", "x"]', (_o, _u, path) => ["a", "x"].includes(idOf(path))],
];
const childrenOf = (path, all) => [...all].filter(([other]) => other.startsWith(`${path}/Notes/`));
const HOP_ATOMS = {
  [DOCS]: [
    ["team.members = :user.id", (o, u) => given(u.user?.id, (id) => TEAMS[`/Teams/${o.team}`]?.members.includes(id))],
    [
      "Notes/author = :user.id",
      (_, u, path, all) => given(u.user?.id, (id) => childrenOf(path, all).some(([, note]) => note.author === id)),
    ],
  ],
  [NOTES]: [
    ["../author = :user.id", (_, u, path, all) => given(u.user?.id, (id) => all.get(parentOf(path))?.author === id)],
    ["../n > 1", (_o, _u, path, all) => all.get(parentOf(path))?.n > 1],
  ],
};

const not = ([text, holds]) => [`not (${text})`, (...all) => given(holds(...all), (value) => !value)];
const join = (word, decisive) => (parts) => [
  parts.map(([text]) => `(${text})`).join(` ${word} `),
  (...all) => {
    const values = parts.map(([, holds]) => holds(...all));
    return values.includes(decisive) ? decisive : values.includes(undefined) ? undefined : !decisive;
  },
];

function aPolicy(collection, hasHops) {
  const atom = fc.oneof(fc.constantFrom(...OWN_ATOMS), ...(hasHops ? [fc.constantFrom(...HOP_ATOMS[collection])] : []));
  const literal = fc.oneof(atom, atom.map(not));
  const pair = fc.tuple(literal, literal);
  const [or, and] = [pair.map(join("or", true)), pair.map(join("and", false))];
  const rule = fc.option(fc.oneof(literal, or, or, and, and.map(not), or.map(not)), { nil: undefined, freq: 10 });
  return fc.record({ read: rule, create: rule, update: rule, delete: rule });
}

const sometimes = (...values) => fc.option(fc.constantFrom(...values), { nil: undefined, freq: 3 });
const someFields = fc
  .record({
    author: sometimes("ann", "bob"),
    n: sometimes(0, 1, 2, 3),
    tags: sometimes([], ["tea"], ["silk", "wool"]),
    state: sometimes("Open", "closed"),
    title: sometimes("Green tea", "Thé  vert", "apple"),
  })
  .map((fields) => JSON.parse(JSON.stringify(fields)));
const DOC_PATHS = ["a", "b", "c", "d"].map((id) => `/Docs/${id}`);
const PATHS = [
  ...DOC_PATHS,
  ...DOC_PATHS.slice(0, 3).flatMap((doc) => [`${doc}/Notes/x`, `${doc}/Notes/y`]),
  "/Docs/c/Drafts/z",
];
const aWrite = fc.record({
  caller: fc.nat(7),
  path: fc.constantFrom(...PATHS.slice(0, -1)),
  mode: fc.constantFrom("MERGE", "MERGE", "CREATE", "UPDATE", "REPLACE", "IMPORT", "DELETE"),
  fields: someFields,
});
const aRun = fc.boolean().chain((hasHops) =>
  fc.record({
    hasHops: fc.constant(hasHops),
    policies: fc.record({ [DOCS]: aPolicy(DOCS, hasHops), [NOTES]: aPolicy(NOTES, hasHops) }),
    paths: fc.constantFrom(
      [DOCS],
      ["/Docs/a", "/Docs/b/Notes"],
      [NOTES, "/Teams"],
      ["/Docs/c"],
      ["/Docs/*/Notes/x", "/Docs/c"],
    ),
    stored: fc.tuple(...PATHS.map(() => someFields)),
    writes: fc.array(aWrite, { minLength: 60, maxLength: 60 }),
  }),
);

class Model {
  constructor(
    public all,
    public policies,
  ) {}

  reaches = ({ paths }, path) => !paths || paths.some((tree) => isBeneath(path, tree));

  allows(caller, action, path, fields = this.all.get(path)) {
    if (!fields || !this.reaches(caller, path)) return false;
    if (!caller.user) return true;
    if (path.includes("/Drafts/")) return false;
    return this.policies[collectionOf(path)]?.[action]?.[1](fields, caller.user, path, this.all) === true;
  }

  readable = (caller) => new Map([...this.all].filter(([path]) => this.allows(caller, "read", path)).sort());

  /** Applies a write, and returns "OK" or the reason of its refusal. */
  write(caller, { path, mode, fields }) {
    if (!this.reaches(caller, path)) return "SCOPE_MISSING";
    const before = this.allows(caller, "read", path) ? this.all.get(path) : undefined;
    if (!before && (mode === "UPDATE" || mode === "DELETE")) return "NOT_FOUND";
    if (mode === "DELETE") {
      const tree = [...this.all.keys()].filter((other) => isBeneath(other, path));
      if (!tree.every((one) => this.allows(caller, "read", one) && this.allows(caller, "delete", one)))
        return "ACCESS_DENIED";
      for (const one of tree) this.all.delete(one);
      return "OK";
    }
    if (before && mode === "CREATE") return "ALREADY_EXISTS";
    const after = mode === "REPLACE" || mode === "IMPORT" ? fields : { ...before, ...fields };
    if (before && !this.allows(caller, "update", path)) return "ACCESS_DENIED";
    if (!this.allows(caller, before ? "update" : "create", path, after)) return "ACCESS_DENIED";
    if (!before && this.all.has(path)) return mode === "CREATE" ? "ALREADY_EXISTS" : "ACCESS_DENIED";
    if (parentOf(path) && !this.all.has(parentOf(path))) return "NOT_FOUND";
    this.all.set(path, after);
    return "OK";
  }
}

const reasonOf = (error) => error.reason?.slice("ERROR_REASON_".length) ?? Promise.reject(error);
const asMap = (objects) => new Map(objects.map(({ path, fields }) => [path, fields]));

async function send(store, { path, mode, fields }) {
  if (mode === "DELETE") return store.deleteObject({ path, recursive: true });
  if (mode === "IMPORT")
    return take(store.import(streamOf({ objects: [{ path, fields }], mode: "IMPORT_MODE_REPLACE" })));
  return store.putObject({ path, fields, ...(mode === "MERGE" ? {} : { mode: `WRITE_MODE_${mode}` }) });
}

async function exported(store) {
  const responses = await take(store.export({ path: DOCS }));
  return { objects: asMap(responses.flatMap(({ objects }) => objects)), resumeToken: responses[0].resumeToken };
}

async function checkReads(model, caller) {
  const { store, paths } = caller;
  const readable = model.readable(caller);
  const inside = (collection) =>
    [...readable].filter(([path]) => collectionOf(path) === collection && !path.includes("/Drafts/"));
  expect((await exported(store)).objects).toEqual(readable);
  const wanted = PATHS.filter((path) => model.reaches(caller, path));
  const batch = await store.batchGetObjects({ paths: wanted });
  expect(asMap(batch.objects)).toEqual(readable);
  expect(batch.missingPaths).toEqual(wanted.filter((path) => !readable.has(path)));
  for (const collection of [DOCS, NOTES]) {
    const objects = inside(collection);
    expect(asMap(await searchAll(store, { collection, orderBy: ["-n"], pageSize: 3 }))).toEqual(new Map(objects));
    const { objectCount, results } = await store.aggregate({ collection, aggregations: [{ sum: "n" }] });
    expect([objectCount, results[0].value]).toEqual([
      objects.length,
      objects.reduce((sum, [, { n = 0 }]) => sum + n, 0),
    ]);
    const { totalSize } = await store.search({ collection, distinct: "author", count: true });
    expect(totalSize).toBe(new Set(objects.map(([, { author }]) => author)).size);
  }
  const found = async (collection, text) => asMap(await searchAll(store, { collection, filter: where(text) }));
  expect(await found(DOCS, "not Notes/n >= 1")).toEqual(
    new Map(inside(DOCS).filter(([path]) => !childrenOf(path, inside(NOTES)).some(([, { n }]) => n >= 1))),
  );
  expect(await found(NOTES, "../n >= 1")).toEqual(
    new Map(inside(NOTES).filter(([path]) => readable.get(parentOf(path))?.n >= 1)),
  );
  if (paths && !paths.some((tree) => isBeneath("/Docs/c/Notes/x", tree))) return;
  const names = [
    ...new Set([...readable.keys()].filter((path) => parentOf(path) === "/Docs/c").map((path) => path.split("/")[3])),
  ];
  const listed = await store.listCollections({ path: "/Docs/c" }).then(({ names }) => names, reasonOf);
  expect(listed).toEqual(names.length || readable.has("/Docs/c") ? names : "NOT_FOUND");
}

/** Replays the changes since an export onto its objects, until the marker. Every change must fit what the watcher has. */
async function replayed(store, { objects, resumeToken }) {
  for await (const { change } of store.watch({ path: DOCS, resumeToken })) {
    if (!change) continue;
    const { path, fields } = change.object;
    if (path.includes("/Markers/")) return objects;
    expect(objects.has(path), `${change.kind} ${path}`).toBe(change.kind !== "CHANGE_KIND_CREATED");
    if (change.kind === "CHANGE_KIND_DELETED") objects.delete(path);
    else objects.set(path, fields);
  }
}

test("every door agrees with the model on what each caller reads and writes", { timeout: RUNS * 20_000 }, async () => {
  const { site, store, logIn } = await siteWithUsers();
  const sessions = [{ token: "", user: {} }];
  for (const { type, id, fields } of USERS)
    sessions.push({ token: await logIn(id, fields, type), user: { [type]: { id, ...fields } } });
  await store.defineCollection({ collection: "/Teams" });
  await store.defineCollection({ collection: "/Docs/*/Markers", rules: rules({ read: "true" }) });
  await fill(store, TEAMS);
  const outcomes = new Set();

  for (const { hasHops, policies, paths, stored, writes } of fc.sample(aRun, { seed: 27, numRuns: RUNS })) {
    const texts = {};
    for (const collection of [DOCS, NOTES]) {
      texts[collection] = Object.fromEntries(
        Object.entries(policies[collection]).flatMap(([action, rule]) => (rule ? [[action, rule[0]]] : [])),
      );
      const fields = [
        { name: "author", indexed: true },
        { name: "n", indexed: true },
        { name: "state", collation: "COLLATION_IGNORE_CASE" },
        { name: "team", type: "FIELD_TYPE_TEXT", references: "/Teams" },
      ];
      await store.defineCollection({ collection, fields, rules: rules(texts[collection]), replace: true });
    }
    const teams = { "/Docs/a": { team: "red" }, "/Docs/b": { team: "blue" } };
    const model = new Model(new Map(PATHS.map((path, at) => [path, { ...stored[at], ...teams[path] }])), policies);
    await fill(store, Object.fromEntries(model.all));
    const limited = (
      await newKey(site, ["objects:read", "objects:write"], {
        paths: [...new Set([...paths, "/Docs/end/Markers", "/Teams"])],
      })
    ).objectStore;
    const callers = [
      ...sessions.map(({ token, user }) => ({ store: acting(store, token), user })),
      { store: limited, paths },
      { store: acting(limited, sessions[1].token), paths, user: sessions[1].user },
      { store },
    ];
    callers.push(callers[1]);

    try {
      const exports = [];
      for (const caller of callers.slice(0, -2)) {
        await checkReads(model, caller);
        exports.push(await exported(caller.store));
      }
      for (const write of writes) {
        const caller = callers[write.caller];
        const response = await send(caller.store, write).catch(reasonOf);
        const outcome = model.write(caller, write);
        expect(typeof response === "string" ? response : "OK", JSON.stringify(write)).toBe(outcome);
        const isVisible = model.allows(caller, "read", write.path);
        if (response.object) expect(response.object.fields).toEqual(isVisible ? model.all.get(write.path) : {});
        if (caller.user) outcomes.add(response.object && !isVisible ? "HIDDEN_RESULT" : outcome);
      }
      for (const caller of callers.slice(0, -1)) await checkReads(model, caller);
      await fill(store, { "/Docs/end": {}, "/Docs/end/Markers/1": {} });
      // A rule that reads other objects can change its result with no change to the object, which a watch does not report.
      for (const [at, start] of hasHops ? [] : exports.entries()) {
        const objects = await replayed(callers[at].store, start);
        objects.delete("/Docs/end");
        expect(objects, `the watch of caller ${at}`).toEqual(model.readable(callers[at]));
      }
    } catch (error) {
      error.message += `\nwith ${JSON.stringify({ texts, paths }, undefined, 1)}`;
      throw error;
    }
    for (const path of [...DOC_PATHS.filter((one) => model.all.has(one)), "/Docs/end"])
      await store.deleteObject({ path, recursive: true });
  }
  expect([...outcomes].sort()).toEqual([
    "ACCESS_DENIED",
    "ALREADY_EXISTS",
    "HIDDEN_RESULT",
    "NOT_FOUND",
    "OK",
    "SCOPE_MISSING",
  ]);
});
