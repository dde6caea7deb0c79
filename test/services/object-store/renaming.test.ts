import { expect, test } from "vitest";
import { newKey, newSite, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, ids, newStore, searchAll, where } from "../../support/store.ts";

const text = (name, more = {}) => ({ name, type: "FIELD_TYPE_TEXT", ...more });
const renamed = (name, renamedFrom, more = {}) => text(name, { renamedFrom, ...more });
const list = (name, fields, more = {}) => ({ name, type: "FIELD_TYPE_OBJECT", list: true, fields, ...more });
const define = (store, fields, more = {}) => store.defineCollection({ collection: "/A", fields, ...more });

test("values move once, with their indexes, and watchers see it", async () => {
  const store = await newStore();
  await define(store, [text("a", { unique: true })], { indexes: [{ fields: ["-a", "#id"] }] });
  await fill(store, { "/A/1": { a: "x" }, "/A/2": { other: 1 } });
  const watch = store.watch({ path: "/A" })[Symbol.asyncIterator]();
  await watch.next();
  const indexes = [{ fields: ["-b", "#id"] }];
  await refused(define(store, [renamed("b", "a")], { indexes }), "WOULD_LOSE_DATA", { dropped: 'fields["b"].unique' });
  const fields = [renamed("b", "a", { unique: true })];
  await define(store, fields, { indexes });
  const { change } = (await watch.next()).value;
  await watch.return();
  expect([change.object.path, change.object.fields]).toEqual(["/A/1", { b: "x" }]);
  expect(await ids(store, { collection: "/A", filter: where("b = 'x'") })).toEqual(["1"]);
  await refused(store.putObject({ path: "/A/3", fields: { b: "x" } }), "ALREADY_EXISTS");

  await fill(store, { "/A/2": { a: "new" } });
  const before = await searchAll(store, { collection: "/A" });
  await define(store, fields, { indexes });
  await define(store, [...fields, text("a")], { indexes });
  await define(store, [text("b", { unique: true }), text("a")], { indexes });
  expect(await searchAll(store, { collection: "/A" })).toEqual(before);
});

test("a list and its members are renamed together, and before defaults apply", async () => {
  const store = await newStore();
  await define(store, [list("rows", [text("a")]), text("place.town")], { strict: true });
  await fill(store, { "/A/1": { rows: [{ a: "x" }, {}], place: { town: "Rye" } } });
  const fields = [
    list("lines", [renamed("b", "a", { defaultValue: "-" })], { renamedFrom: "rows" }),
    renamed("town", "place.town"),
  ];
  await define(store, fields, { strict: true });
  expect(await fieldsAt(store, "/A/1")).toEqual({ lines: [{ b: "x" }, { b: "-" }], town: "Rye" });
});

test("no value is overwritten, and a swap takes a spare name", async () => {
  const store = await newStore();
  await fill(store, { "/A/0": { a: "only" }, "/A/1": { a: "x", b: "y" } });
  await refused(define(store, [renamed("b", "a")]), "DEFINITION_CONFLICT", { path: "/A/1", field: "b" });
  await refused(define(store, [renamed("b", "a"), renamed("a", "b")]), "DEFINITION_CONFLICT");
  await refused(define(store, [renamed("c", "b"), renamed("b", "a")]), "DEFINITION_CONFLICT");
  for (const fields of [[renamed("c", "a"), renamed("d", "a")], [renamed("a", "a")], [renamed("a", "#id")]])
    await refused(define(store, fields), "FIELD_INVALID");
  expect(await fieldsAt(store, "/A/0")).toEqual({ a: "only" });

  await define(store, [renamed("spare", "a"), text("b")]);
  await define(store, [text("spare"), renamed("a", "b")]);
  await define(store, [renamed("b", "spare"), renamed("a", "b")]);
  expect(await fieldsAt(store, "/A/1")).toEqual({ a: "y", b: "x" });
});

test("a renamed reference still holds its target", async () => {
  const store = await newStore();
  const to = { references: "/T", onDelete: "ON_DELETE_SET_NULL" };
  await define(store, [list("rows", [text("a", to)]), text("c", { references: "/T" })]);
  await fill(store, { "/T/1": {}, "/T/2": {}, "/A/1": { rows: [{ a: "1" }], c: "2" } });
  await define(store, [list("rows", [renamed("b", "a", to)]), renamed("d", "c", { references: "/T" })]);
  await store.deleteObject({ path: "/T/1" });
  await expect(store.deleteObject({ path: "/T/2" })).rejects.toMatchObject({ status: "FAILED_PRECONDITION" });
  expect(await fieldsAt(store, "/A/1")).toEqual({ rows: [{ b: null }], d: "2" });
});

test("a reader sees only the old names or only the new", async () => {
  const store = await newStore();
  await fill(store, Object.fromEntries(Array.from({ length: 1500 }, (_, at) => [`/A/${at}`, { a: "x" }])));
  let isDone = false;
  const renaming = define(store, [renamed("b", "a")]).finally(() => {
    isDone = true;
  });
  const count = async () => (await store.aggregate({ collection: "/A", filter: where("b = 'x'") })).objectCount;
  while (!isDone) expect([0, 1500]).toContain(await count());
  await renaming;
  expect(await count()).toBe(1500);
});

test("settings that name the field must name its successor first", async () => {
  const { objectStore: store, imageCache } = await newSite();
  const fields = [renamed("b", "a")];
  for (const more of [{ searchDefaults: { orderBy: ["a"] } }, { ownerField: "a" }])
    await refused(define(store, fields, more), "DEFINITION_CONFLICT");
  const { message } = await refused(define(store, fields, { rules: { read: where("a != 'x'") } }), "FIELD_INVALID");
  expect(message).toContain('renamed to "b"');
  const child = { collection: "/A/*/B", rules: { read: where("../a = :user.id") } };
  await store.defineCollection(child);
  await refused(define(store, fields), "DEFINITION_CONFLICT", { field: "a" });
  await store.deleteDefinition({ collection: child.collection });
  await imageCache.putMirror({ mirror: { name: "m", collection: "/A", sourceField: "a", image: { urlField: "url" } } });
  expect((await refused(define(store, fields), "DEFINITION_CONFLICT")).message).toContain('the mirror "m"');
});

test("an owner field is renamed with its setting, and after the children that name it", async () => {
  const store = await newStore();
  await define(store, [], { ownerField: "a", strict: true });
  await fill(store, { "/A/1": { a: "ann" } });
  await store.defineCollection({ collection: "/A/*/B", ownerField: "../a", strict: true });
  const rename = () => define(store, [renamed("b", "a")], { ownerField: "b", strict: true });
  await refused(rename(), "DEFINITION_CONFLICT");
  await define(store, [text("b")], { ownerField: "a", strict: true });
  await store.defineCollection({ collection: "/A/*/B", ownerField: "../b", strict: true, replace: true });
  await rename();
  expect(await fieldsAt(store, "/A/1")).toEqual({ b: "ann" });
});

test("a user's fields stay protected, and logins keep working", async () => {
  const plinth = await newSite();
  const { objectStore: store, identity } = plinth;
  const putType = (more) => identity.putUserType({ replace: true, userType: { password: { bcryptCost: 4 }, ...more } });
  const rename = (name, from, by = store) =>
    by.defineCollection({ collection: "/Users", fields: [renamed(name, from)], replace: true });
  await putType({ loginFields: [{ field: "nick" }], protectedFields: ["role"] });
  const password = "a long passphrase";
  await identity.createUser({
    fields: { nick: "ann", wish: "admin", team: "t" },
    credential: { $case: "password", value: password },
  });

  await refused(rename("handle", "nick"), "DEFINITION_CONFLICT", { field: "nick" });
  await refused(rename("rank", "role"), "DEFINITION_CONFLICT", { field: "role" });
  await refused(rename("role", "wish", (await newKey(plinth, ["site:admin"])).objectStore), "DEFINITION_CONFLICT");
  await putType({ loginFields: [{ field: "nick" }, { field: "handle" }], protectedFields: ["role", "team"] });
  await rename("handle", "nick");
  expect((await identity.login({ name: "ann", password })).session.user.fields.handle).toBe("ann");

  await putType({ loginFields: [{ field: "handle" }], protectedFields: ["team", "group"] });
  await define(store, [], { rules: { read: where("team = :user.team") } });
  expect((await refused(rename("group", "team"), "DEFINITION_CONFLICT")).message).toContain("rules.read");
});
