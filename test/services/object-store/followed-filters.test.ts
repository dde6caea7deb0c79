import { Metadata } from "plinth-sdk";
import { expect, test } from "vitest";
import { withAnn } from "../../support/identity.ts";
import { newKey, refused } from "../../support/plinth.ts";
import { condition, fill, ids, newStore, where } from "../../support/store.ts";
import { newBlog, reference } from "./blog.ts";

const finder = (store, collection) => async (text) => (await ids(store, { collection, filter: where(text) })).join("");

test("a filter follows references, through lists and nested fields, by the targets' own definitions", async () => {
  const store = (await newBlog()).objectStore;
  const find = finder(store, "/Posts");
  const expected = {
    'author.name = "ANN"': "ab",
    'author.name != "Ann"': "cd",
    'author.name wq "bob" or title = "D"': "cd",
    "author.age < 35": "c",
    'author.born < "1990-01-31T02:00:00+01:00"': "ab",
    'author.team.name = "Kitchen"': "ab",
    'author.#id = "Böb"': "c",
    'author.#create_time > "2001-01-01T00:00:00Z"': "abc",
    'tags.label = "cake"': "ac",
    'tags.label = "cake" and tags.label = "tea"': "a",
    'tags.label != "tea"': "bcd",
    'quotes.by.name = "Bob"': "a",
    'author = "1"': "ab",
  };
  for (const [text, found] of Object.entries(expected)) expect(await find(text), text).toBe(found);
  const filter = condition("author.team", "EXISTS");
  expect((await store.aggregate({ collection: "/Posts", filter })).objectCount).toBe(2);

  await store.defineCollection({ collection: "/Posts/*/Notes", fields: [reference("on", "/Posts/*/Notes")] });
  await fill(store, { "/Posts/a/Notes/1": { n: 1 }, "/Posts/b/Notes/1": { n: 2 } });
  await fill(store, { "/Posts/a/Notes/x": { on: "1" }, "/Posts/b/Notes/y": { on: "1" } });
  expect(await find("Notes/on.n = 2")).toBe("b");
  expect(await finder(store, "/Posts/*/Notes")('on.n = 1 and ../author.name = "Ann"')).toBe("x");
});

test("an order, a distinct field and an aggregation do not follow a reference, and say so", async () => {
  const store = (await newBlog()).objectStore;
  const collection = "/Posts";
  const calls = {
    "order_by[0]": () => store.search({ collection, orderBy: ["-author.name"] }),
    distinct: () => store.search({ collection, distinct: "author.name" }),
    "aggregations[0].count_by": () => store.aggregate({ collection, aggregations: [{ countBy: "author.name" }] }),
  };
  for (const [field, call] of Object.entries(calls))
    expect((await refused(call(), "FIELD_INVALID", { field })).message).toContain("only a filter can follow");
});

test("a target that the caller may not read is as a missing one", async () => {
  const { objectStore } = await newKey(await newBlog(), ["objects:read"], { paths: ["/Posts", "/Authors/Böb"] });
  const find = finder(objectStore, "/Posts");
  expect([await find("author.age > 0"), await find("author.age != 40")]).toEqual(["c", "abcd"]);

  const { store, logIn } = await withAnn();
  await store.defineCollection({ collection: "/Files", rules: { read: where("owner = :user.id") } });
  const fields = [reference("file", "/Files")];
  await store.defineCollection({ collection: "/Notes", fields, rules: { read: where("true") } });
  await fill(store, { "/Files/1": { owner: "ann", n: 1 }, "/Files/2": { owner: "bob", n: 1 } });
  await fill(store, { "/Notes/hers": { file: "1" }, "/Notes/his": { file: "2" } });
  const asAnn = { metadata: Metadata({ "plinth-session": await logIn() }) };
  const { objects } = await store.search({ collection: "/Notes", filter: where("file.n = 1") }, asAnn);
  expect(objects.map(({ id }) => id)).toEqual(["hers"]);
});

test("a user type's filter cannot follow a reference, whichever is defined first", async () => {
  const definition = { collection: "/Users", fields: [reference("team", "/Teams")] };
  const userFilter = where("team.banned != true");
  const filtered = await withAnn({ userFilter });
  await refused(filtered.store.defineCollection(definition), "FIELD_INVALID", { field: "fields" });
  const { store, admin } = await withAnn();
  await store.defineCollection(definition);
  const { message } = await refused(admin.putUserType({ userType: { userFilter }, replace: true }), "FIELD_INVALID");
  expect(message).toContain('follow the reference "team"');
});

test("an index at the far end changes no result, whatever the ids are", async () => {
  const targets = ["a", "A", "ab", "Böb", "a b", "日本", "x".repeat(200), `${"x".repeat(199)}y`, "😀"];
  const store = await newStore();
  // Beneath this parent, the longest paths are too long to be keys.
  const parent = `/Shops/${"s".repeat(200)}`;
  await fill(store, { [parent]: {} });
  for (const [name, indexed] of Object.entries({ Plain: false, Indexed: true })) {
    const [from, to] = [`${name}From`, `${name}To`];
    await store.defineCollection({ collection: `/Shops/*/${to}`, fields: [{ name: "n", indexed }] });
    const fields = [reference("one", `/Shops/*/${to}`), reference("many", `/Shops/*/${to}`, { list: true })];
    await store.defineCollection({ collection: `/Shops/*/${from}`, fields });
    const objectOf = (id, n) => [`${parent}/${from}/${n}`, { one: id, many: [id, targets[(n + 1) % targets.length]] }];
    await fill(store, Object.fromEntries(targets.map((id, n) => [`${parent}/${to}/${id}`, { n }])));
    await fill(store, Object.fromEntries(targets.map(objectOf)));
    for (const collection of [`${parent}/${from}`, `/Shops/*/${from}`]) {
      const find = finder(store, collection);
      for (const n of targets.keys()) {
        const before = (n + targets.length - 1) % targets.length;
        expect(await find(`one.n = ${n}`), `${name} ${n}`).toBe(`${n}`);
        expect(await find(`many.n = ${n}`), `${name} ${n}`).toBe([n, before].sort().join(""));
      }
      expect(await find("many.n >= 7 or one.n = 1")).toBe("1678");
    }
  }
});
