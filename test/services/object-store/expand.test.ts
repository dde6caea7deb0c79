import { Metadata } from "plinth-sdk";
import { expect, test } from "vitest";
import { withAnn } from "../../support/identity.ts";
import { newKey, ownServer, refused } from "../../support/plinth.ts";
import { fill, newStore, put, where } from "../../support/store.ts";
import { newBlog, reference, text } from "./blog.ts";

const pathsOf = (objects) => objects.map(({ path }) => path);
const byPath = (objects) => Object.fromEntries(objects.map(({ path, fields }) => [path, fields]));
const range = (length) => Array.from({ length }, (_, n) => n);

test("gets and searches include each target once, through lists, nested fields and further references", async () => {
  const store = (await newBlog()).objectStore;
  const expand = ["tags", "author.team", "quotes.by", "author"];
  const responses = [
    await store.search({ collection: "/Posts", expand }),
    await store.batchGetObjects({ paths: ["/Posts/a", "/Posts/c", "/Posts/a"], expand }),
    await store.getObject({ path: "/Posts/a", expand }),
  ];
  for (const { included, expansions } of responses) {
    expect(pathsOf(included)).toEqual(["/Tags/2", "/Tags/1", "/Authors/1", "/Authors/Böb", "/Teams/1"]);
    expect(included).toEqual((await store.batchGetObjects({ paths: pathsOf(included) })).objects);
    expect(expansions).toEqual([
      { field: "tags", collection: "/Tags" },
      { field: "author", collection: "/Authors" },
      { field: "author.team", collection: "/Teams" },
      { field: "quotes.by", collection: "/Authors" },
    ]);
  }
  expect(responses[0].objects).toEqual((await store.search({ collection: "/Posts" })).objects);
  expect(pathsOf(responses[1].objects)).toEqual(["/Posts/a", "/Posts/c"]);
  expect((await store.getObject({ path: "/Posts/d", expand })).included).toEqual([]);
  expect((await store.batchGetObjects({ paths: ["/Posts/x"], expand })).missingPaths).toEqual(["/Posts/x"]);
  await refused(store.getObject({ path: "/Posts/x", expand }), "NOT_FOUND");

  // The row that only shows whether another page follows brings no targets.
  const page = await store.search({ collection: "/Posts", pageSize: 2, expand: ["author"] });
  expect(pathsOf(page.included)).toEqual(["/Authors/1"]);
});

test("`fields` chooses the fields of the objects and of their targets", async () => {
  const store = (await newBlog()).objectStore;
  async function get(expand, fields) {
    const { object, included } = await store.getObject({ path: "/Posts/c", expand, fields });
    return byPath([object, ...included]);
  }
  const bob = { name: "Bob", age: 30 };
  expect(await get(["author"], ["title"])).toEqual({ "/Posts/c": { title: "C", author: "Böb" }, "/Authors/Böb": bob });
  expect(await get(["author"], ["*", "author.age"])).toEqual({
    "/Posts/c": { title: "C", author: "Böb", tags: ["2"] },
    "/Authors/Böb": { age: 30 },
  });
  const deep = await store.getObject({ path: "/Posts/b", expand: ["author.team"], fields: ["author.team.name"] });
  expect(byPath(deep.included)).toEqual({ "/Authors/1": { team: "1" }, "/Teams/1": { name: "Kitchen" } });

  // Bob is reached in two ways, and has the fields of both.
  const fields = ["author.name", "quotes.by.age"];
  const both = await store.search({ collection: "/Posts", expand: ["author", "quotes.by"], fields });
  expect(byPath(both.included)).toEqual({ "/Authors/1": { name: "Ann" }, "/Authors/Böb": bob });
});

test("a strict definition checks the names that end in it", async () => {
  const store = await newStore();
  await store.defineCollection({ collection: "/Authors", strict: true, fields: [text("name"), text("city")] });
  await store.defineCollection({ collection: "/Posts", strict: true, fields: [reference("author", "/Authors")] });
  await fill(store, { "/Authors/1": { name: "Ann", city: "Rye" }, "/Posts/a": { author: "1" } });
  const search = (fields, filter = undefined) =>
    store.search({ collection: "/Posts", expand: ["author"], fields, filter });
  const { included } = await search(["*", "author.name"], where('author.city = "Rye"'));
  expect(byPath(included)).toEqual({ "/Authors/1": { name: "Ann" } });
  await refused(search(["*", "author.nmae"]), "FIELD_INVALID", { field: "fields[1]" });
  await refused(search(["titel"]), "FIELD_INVALID", { field: "fields[0]" });
  await refused(search([], where('author.ctiy = "Rye"')), "FIELD_INVALID");
});

test("concurrent calls each get only their own targets, under their own rules", async () => {
  const { store, logIn } = await withAnn();
  const rules = { read: where("owner = :user.id") };
  await store.defineCollection({ collection: "/Files", rules });
  await store.defineCollection({
    collection: "/Links",
    fields: [reference("file", "/Files")],
    rules: { read: where("true") },
  });
  // This rule reads another object, and so is tested by the database.
  await store.defineCollection({
    collection: "/Copies",
    fields: [reference("file", "/Files")],
    rules: { read: where("file.owner = :user.id") },
  });
  const fields = [reference("link", "/Links"), reference("copy", "/Copies")];
  await store.defineCollection({ collection: "/Notes", fields, rules: { read: where("true") } });
  for (const n of range(4)) {
    const [file, id] = [{ owner: n % 2 ? "ann" : "bob" }, String(n)];
    await fill(store, { [`/Files/${n}`]: file, [`/Links/${n}`]: { file: id }, [`/Copies/${n}`]: { file: id } });
    await fill(store, { [`/Notes/${n}`]: { link: id, copy: id } });
  }
  const asAnn = { metadata: Metadata({ "plinth-session": await logIn() }) };
  const checks = range(48).map(async (at) => {
    const [n, isAnn] = [at % 4, at % 3 > 0];
    const request = { path: `/Notes/${n}`, expand: ["link.file", "copy"] };
    const { included } = await store.getObject(request, isAnn ? asAnn : {});
    const names = isAnn && n % 2 === 0 ? ["Links"] : ["Links", "Copies", "Files"];
    expect(pathsOf(included)).toEqual(names.map((name) => `/${name}/${n}`));
  });
  await Promise.all(checks);
});

test('a "*" in a reference leads to the targets beside each object, and a cycle ends', async () => {
  const store = await newStore();
  await store.defineCollection({ collection: "/Shops/*/Staff", fields: [reference("boss", "/Shops/*/Staff")] });
  await fill(store, { "/Shops/x": {}, "/Shops/y": {} });
  for (const shop of "xy") {
    await fill(store, { [`/Shops/${shop}/Staff/1`]: {}, [`/Shops/${shop}/Staff/2`]: { boss: "1" } });
    await fill(store, { [`/Shops/${shop}/Staff/1`]: { boss: "2" } });
  }
  const paths = ["/Shops/x/Staff/2", "/Shops/y/Staff/1"];
  const { included } = await store.batchGetObjects({ paths, expand: ["boss"] });
  expect(pathsOf(included)).toEqual(["/Shops/x/Staff/1", "/Shops/y/Staff/2"]);
  const all = await store.search({ collection: "/Shops/*/Staff", expand: ["boss.boss.boss.boss"] });
  expect(pathsOf(all.included).sort()).toEqual(pathsOf(all.objects));
  await refused(store.getObject({ path: paths[0], expand: ["boss.boss.boss.boss.boss"] }), "LIMIT_EXCEEDED", {
    limit: "expand_depth",
  });
});

test("an expired target is left out, and matches no filter", async () => {
  const store = await newStore();
  const until = { name: "until", type: "FIELD_TYPE_TIME" };
  await store.defineCollection({ collection: "/Offers", fields: [until], expiryField: "until" });
  const fields = [reference("offers", "/Offers", { list: true, onDelete: "ON_DELETE_SET_NULL" })];
  await store.defineCollection({ collection: "/Carts", fields });
  await fill(store, { "/Offers/1": { n: 1 }, "/Offers/2": { n: 2 }, "/Carts/a": { offers: ["1", "2"] } });
  await fill(store, { "/Offers/1": { until: "2001-01-01T00:00:00Z" } });
  expect(pathsOf((await store.getObject({ path: "/Carts/a", expand: ["offers"] })).included)).toEqual(["/Offers/2"]);
  expect((await store.search({ collection: "/Carts", filter: where("offers.n = 1") })).objects).toEqual([]);
});

test("what cannot be expanded is refused by name", async () => {
  const store = (await newBlog()).objectStore;
  for (const name of ["title", "writer", "quotes", "author.name", "#id", "Notes/by", ""]) {
    const search = store.search({ collection: "/Posts", expand: ["tags", name] });
    await refused(search, "FIELD_INVALID", { field: "expand[1]" });
  }
  const { message } = await refused(store.getObject({ path: "/Posts/a", expand: ["author.name"] }), "FIELD_INVALID");
  expect(message).toContain('must name a field with "references" in the definition of "/Authors", not "name"');
  await refused(store.getObject({ path: "/", expand: ["author"] }), "FIELD_INVALID");
  const mixed = store.batchGetObjects({ paths: ["/Posts/a", "/Authors/1"], expand: ["author"] });
  await refused(mixed, "FIELD_INVALID", { field: "paths" });
});

test("a target outside the key's paths is left out, with all that it leads to", async () => {
  const plinth = await newBlog();
  const { objectStore } = await newKey(plinth, ["objects:read"], { paths: ["/Posts", "/Teams", "/Tags/2"] });
  const expand = ["tags", "author.team"];
  expect(pathsOf((await objectStore.search({ collection: "/Posts", expand })).included)).toEqual(["/Tags/2"]);
  expect(pathsOf((await objectStore.getObject({ path: "/Posts/a", expand })).included)).toEqual(["/Tags/2"]);
});

test("rules hold for the objects and their targets, and a user is expanded as it is read", async () => {
  const { store, logIn } = await withAnn();
  const [{ path: ann }] = (await store.search({ collection: "/Users" })).objects;
  await store.defineCollection({ collection: "/Files", rules: { read: where("owner = :user.id") } });
  await store.defineCollection({
    collection: "/Notes",
    fields: [reference("files", "/Files", { list: true }), reference("by", "/Users")],
    rules: { read: where("open = true") },
  });
  await fill(store, {
    "/Files/hers": { owner: "ann" },
    "/Files/his": { owner: "bob" },
    "/Files/other": { owner: "ann" },
    "/Notes/1": { open: true, files: ["his", "hers"], by: "ann" },
    "/Notes/2": { open: false, files: ["other"] },
  });
  const asAnn = { metadata: Metadata({ "plinth-session": await logIn() }) };
  const expand = ["files", "by"];
  expect(pathsOf((await store.search({ collection: "/Notes", expand }, asAnn)).included)).toEqual(["/Files/hers"]);
  const batch = await store.batchGetObjects({ paths: ["/Notes/1", "/Notes/2"], expand }, asAnn);
  expect([pathsOf(batch.included), batch.missingPaths]).toEqual([["/Files/hers"], ["/Notes/2"]]);
  await refused(store.getObject({ path: "/Notes/2", expand }, asAnn), "NOT_FOUND");
  const { included } = await store.getObject({ path: "/Notes/1", expand: ["by"] });
  expect(included).toEqual([(await store.getObject({ path: ann })).object]);
});

test("objects and targets are of one instant while both are being written", async () => {
  const store = await newStore();
  await store.defineCollection({ collection: "/Links", fields: [reference("next", "/Links")] });
  const writes = (n) => [put("/Links/3", { n }), put("/Links/2", { n, next: "3" }), put("/Links/1", { n, next: "2" })];
  await store.commit({ writes: writes(0) });
  let isWriting = true;
  const seen = new Set();
  async function read(call) {
    while (isWriting) {
      const { object, objects = [object], included } = await call();
      const { n } = objects[0].fields;
      expect(included.map(({ fields }) => fields.n)).toEqual([n, n]);
      seen.add(n);
    }
  }
  async function write() {
    for (let n = 1; n <= 60; n++) await store.commit({ writes: writes(n) });
    isWriting = false;
  }
  const expand = ["next.next"];
  await Promise.all([
    write(),
    read(() => store.getObject({ path: "/Links/1", expand })),
    read(() => store.search({ collection: "/Links", pageSize: 1, expand })),
  ]);
  expect(seen.size).toBeGreaterThan(1);
});

test("a page ends early where its targets exceed a limit, and a get is refused", async () => {
  const { root } = await ownServer({ PLINTH_MAX_INCLUDED_OBJECTS: "7", PLINTH_MAX_EXPANDED_BYTES: "20000" });
  const store = root.objectStore;
  const list = (name) => reference(name, "/Parts", { list: true });
  await store.defineCollection({ collection: "/Parts", fields: [list("parts"), text("body")] });
  await store.defineCollection({ collection: "/Kits", fields: [list("parts"), list("large")] });
  const each = (count, entry) => Object.fromEntries(range(count).map(entry));
  await fill(store, {
    ...each(12, (n) => [`/Parts/s${n}`, {}]),
    ...each(6, (n) => [`/Parts/m${n}`, { parts: [`s${2 * n}`, `s${2 * n + 1}`] }]),
    ...each(6, (n) => [`/Parts/l${n}`, { body: "x".repeat(8000) }]),
    ...each(6, (n) => [`/Kits/${n}`, { parts: [`m${n}`], large: [`l${n}`] }]),
  });
  async function pages(request) {
    const sizes = [];
    let pageToken = "";
    do {
      const page = await store.search({ collection: "/Kits", ...request, pageToken });
      sizes.push(`${page.objects.map(({ id }) => id).join("")}: ${page.included.length}`);
      pageToken = page.nextPageToken;
    } while (pageToken);
    return sizes;
  }
  expect(await pages({ expand: ["parts.parts"] })).toEqual(["01: 6", "23: 6", "45: 6"]);
  expect(await pages({ expand: ["large"] })).toEqual(["01: 2", "23: 2", "45: 2"]);
  expect(await pages({ expand: ["large"], fields: ["large.parts"] })).toEqual(["012345: 6"]);

  const paths = range(3).map((n) => `/Kits/${n}`);
  const tooMany = { limit: "included_objects", maximum: "7", actual: "9" };
  await refused(store.batchGetObjects({ paths, expand: ["parts.parts"] }), "LIMIT_EXCEEDED", tooMany);
  await refused(store.batchGetObjects({ paths, expand: ["large"] }), "LIMIT_EXCEEDED", { limit: "expanded_bytes" });
  await fill(store, { "/Kits/0": { large: ["l0", "l1", "l2"] } });
  await refused(pages({ expand: ["large"] }), "LIMIT_EXCEEDED", { limit: "expanded_bytes" });
});
