import { expect, test } from "vitest";
import { newSite, ownServer, refused } from "../../support/plinth.ts";
import { fieldsAt, fill, ids, put, remove, streamOf, take, where } from "../../support/store.ts";

const until = { name: "until", type: "FIELD_TYPE_TIME" };
const [PAST, FUTURE] = ["2020-01-01T00:00:00.000Z", "2999-01-01T00:00:00.000Z"];
const expire = (store, path) => store.putObject({ path, fields: { until: PAST } });

async function withExpiredObject(address = undefined) {
  const plinth = await newSite(address);
  const store = plinth.objectStore;
  const code = { name: "code", unique: true };
  await store.defineCollection({ collection: "/S/*/A", fields: [until, code], expiryField: "until" });
  await store.defineCollection({ collection: "/S/*/A/*/B/*/C", fields: [code] });
  await fill(store, {
    "/S/s": {},
    "/S/s/A/gone": { code: 1, old: true },
    "/S/s/A/gone/B/b": {},
    "/S/s/A/gone/B/b/C/under": { code: 1 },
    "/S/t": {},
    "/S/t/A/kept": { code: 2, until: FUTURE },
    "/S/t/A/kept/B/b": {},
    "/S/t/A/kept/B/b/C/kept": { code: 2 },
  });
  await expire(store, "/S/s/A/gone");
  return store;
}

test("no read shows an expired object, or what lies beneath it", async () => {
  const store = await withExpiredObject();
  const paths = ["/S/s/A/gone", "/S/s/A/gone/B/b/C/under"];
  for (const path of paths)
    for (const call of [store.getObject, store.listCollections]) await refused(call({ path }), "NOT_FOUND");
  expect(await store.batchGetObjects({ paths })).toMatchObject({ objects: [], missingPaths: paths });
  for (const collection of ["/S/*/A", "/S/*/A/*/B/*/C"]) {
    for (const more of [{}, { orderBy: ["code"] }, { filter: where("code in [1, 2]") }])
      expect(await ids(store, { collection, ...more })).toEqual(["kept"]);
    const aggregations = [{ kind: { $case: "sum", value: "code" } }];
    expect(await store.aggregate({ collection, aggregations })).toMatchObject({
      objectCount: 1,
      results: [{ value: 2 }],
    });
  }
  expect(await store.search({ collection: "/S/s/A/gone/B/b/C", count: true })).toMatchObject({ totalSize: 0 });
  expect(await ids(store, { collection: "/S/*/A/*/B", filter: where("../old = true") })).toEqual([]);
  expect(await ids(store, { collection: "/S", filter: where("A/B/C/code exists") })).toEqual(["t"]);
  expect((await store.listCollections({ path: "/S/s" })).names).toEqual([]);
  expect(await take(store.export({ path: "/S/s" }))).toMatchObject([{ objects: [{ id: "s" }], totalCount: 1 }]);
});

test("an object is hidden when its time comes, with no write", async () => {
  const store = await withExpiredObject();
  const time = Date.now() + 300;
  await store.putObject({ path: "/S/t/A/kept", fields: { until: new Date(time).toISOString() } });
  await expect.poll(() => ids(store, { collection: "/S/t/A/kept/B" })).toEqual([]);
  expect(Date.now()).toBeGreaterThanOrEqual(time);
});

test("writes take an expired object for a missing one, and its unique values for free", async () => {
  const store = await withExpiredObject();
  const path = "/S/s/A/gone";
  await refused(store.putObject({ path, fields: { until: FUTURE }, mode: "WRITE_MODE_UPDATE" }), "NOT_FOUND");
  await refused(store.deleteObject({ path, recursive: true }), "NOT_FOUND");
  for (const child of ["b", "new"]) await refused(store.putObject({ path: `${path}/B/${child}` }), "NOT_FOUND");
  await fill(store, { "/S/t/A/new": { code: 1 }, "/S/t/A/kept/B/b/C/new": { code: 1 } });
  await store.deleteObject({ path: "/S/s" });
});

test.each(["WRITE_MODE_CREATE", "WRITE_MODE_MERGE"])("%s in its place inherits nothing", async (mode) => {
  const store = await withExpiredObject();
  const path = "/S/s/A/gone";
  await store.commit({ writes: [put(path, { code: 1 }, { mode }), put(`${path}/B/b`, {}, { mode })] });
  expect(await fieldsAt(store, path)).toEqual({ code: 1 });
  expect(await ids(store, { collection: "/S/*/A/*/B/*/C" })).toEqual(["kept"]);
});

test("a commit cannot revive an object whose unique value it gave away", async () => {
  const store = await withExpiredObject();
  const path = "/S/t/A/kept";
  const writes = [
    put(path, { until: PAST }),
    put("/S/t/A/new", { code: 2 }),
    remove("/S/s"),
    put(path, { until: FUTURE }),
  ];
  await store.commit({ writes });
  expect(await ids(store, { collection: "/S/*/A", filter: where("code = 2") })).toEqual(["new"]);
});

test("dropping the rule brings nothing back", async () => {
  const store = await withExpiredObject();
  await store.deleteDefinition({ collection: "/S/*/A" });
  expect(await ids(store, { collection: "/S/*/A/*/B/*/C" })).toEqual(["kept"]);
});

test("an export that has aged can still be imported", async () => {
  const { address } = await ownServer({ PLINTH_MAINTENANCE_SECONDS: "3600" });
  const store = await withExpiredObject(address);
  const objects = [{ path: "/S/t/A/old", fields: { until: PAST } }, { path: "/S/t/A/old/B/b" }];
  await take(store.import(streamOf(...objects.map((object) => ({ objects: [object] })))));
  expect(await ids(store, { collection: "/S/t/A/old/B" })).toEqual([]);
});

test("an expired user has no session and no login, and frees the name and the id", async () => {
  const { objectStore: store, identity } = await newSite();
  await store.defineCollection({ collection: "/Users", fields: [until], expiryField: "until" });
  const [name, password] = ["ann@example.com", "a long and unusual password"];
  const create = (id) =>
    identity.createUser({ id, fields: { email: name }, credential: { $case: "password", value: password } });
  await create("ann");
  const { token } = await identity.login({ name, password });
  await expire(store, "/Users/ann");

  expect((await identity.checkSession({ token })).session?.user).toBeUndefined();
  await refused(identity.login({ name, password }), "LOGIN_FAILED");
  await refused(identity.getUser({ user: { $case: "userId", value: "ann" } }), "NOT_FOUND");
  expect((await identity.listUsers({})).accounts).toEqual([]);
  expect(await take(identity.exportUsers({}))).toMatchObject([{ users: [] }]);

  for (const id of ["second", "ann"]) {
    await create(id);
    expect((await identity.login({ name, password })).session.user.id).toBe(id);
    expect((await identity.checkSession({ token })).session?.user).toBeUndefined();
    await expire(store, `/Users/${id}`);
  }
});
