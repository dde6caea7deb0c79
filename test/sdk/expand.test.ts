import { where } from "plinth-sdk";
import { expect, test } from "vitest";
import { newBlog, reference } from "../services/object-store/blog.ts";
import { runCli } from "../support/cli.ts";
import { render } from "../support/pages.ts";
import { newKey, refused } from "../support/plinth.ts";
import { fieldsAt, fill, take } from "../support/store.ts";

const expand = ["author.team", "tags", "quotes.by"];

test("get, getMany, search and page put the targets in place", async () => {
  const posts = (await newBlog()).collection("/Posts", { dates: ["author.born"] });
  const post = await posts.get("a", { expand });
  expect(post.fields).toMatchObject({
    title: "A",
    author: { id: "1", path: "/Authors/1", fields: { name: "Ann", team: { fields: { name: "Kitchen" } } } },
    tags: [{ fields: { label: "cake" } }, { fields: { label: "tea" } }],
    quotes: [{ words: "Hi", by: { id: "Böb", fields: { name: "Bob" } } }, { words: "Oh" }],
  });
  expect(post.fields.author.fields.born).toEqual(new Date("1990-01-31"));
  const all = await posts.getMany(["a", "b", "c", "d"], { expand });
  expect([all[0], all[3].fields]).toEqual([post, { title: "D", author: null }]);
  expect(await take(posts.search({ expand, pageSize: 3 }))).toEqual(all);
  expect((await posts.page({ expand, filter: where("author.name").eq("Bob") })).docs).toEqual([all[2]]);
  const chosen = await posts.get("c", { expand: ["author"], fields: ["author.age"] });
  expect(chosen.fields.author.fields).toEqual({ age: 30 });
});

test("an object beneath a parent gets the target beside it", async () => {
  const plinth = await newBlog();
  const notes = plinth.collection("/Posts/*/Notes");
  await notes.define({ fields: [reference("on", "/Posts/*/Notes")] });
  await fill(plinth.objectStore, { "/Posts/a/Notes/1": { n: 1 }, "/Posts/b/Notes/1": { n: 2 } });
  await fill(plinth.objectStore, { "/Posts/a/Notes/2": { on: "1" }, "/Posts/b/Notes/2": { on: "1" } });
  const { docs } = await notes.page({ filter: where("on").exists(), expand: ["on"] });
  expect(docs.map(({ fields }) => fields.on.fields.n)).toEqual([1, 2]);
});

test("writing an expanded document back stores the ids, also those of hidden targets", async () => {
  const plinth = await newBlog();
  const stored = await fieldsAt(plinth.objectStore, "/Posts/a");
  const key = await newKey(plinth, ["objects:read", "objects:write"], { paths: ["/Posts", "/Authors", "/Tags/1"] });
  const { fields } = await key.collection("/Posts").get("a", { expand });
  expect(fields.tags[0]).toEqual({ id: "2", path: "/Tags/2" });
  const posts = plinth.collection("/Posts");
  expect((await posts.put("a", { ...fields, title: "New" })).fields).toEqual({ ...stored, title: "New" });
  const patched = await posts.patch("d", { tags: fields.tags }, { setFields: { author: fields.author } });
  expect(patched.fields).toEqual({ title: "D", author: "1", tags: ["2", "1"] });
  // A copy is no longer known as a target, and the server refuses it.
  await refused(posts.put("a", structuredClone(fields)), "FIELD_INVALID");
});

test("the command line prints the targets in place", async () => {
  const env = { PLINTH_SITE: (await newBlog()).site };
  const [got] = (await runCli("objects get /Posts/c --expand author,tags --json", { env })).json;
  expect(got.fields).toMatchObject({ author: { fields: { name: "Bob" } }, tags: [{ fields: { label: "cake" } }] });
  const search = ["objects", "search", "/Posts", "author.age < 35", "--expand", "author,tags"];
  expect((await runCli([...search, "--json"], { env })).json).toEqual([got]);
});

test("a template's search follows a reference, by the type of the target's field", async () => {
  const plinth = await newBlog();
  const found = (index, value) =>
    render(
      plinth,
      `<%FS mode="search" uri="/Posts" index_1="${index}" compare_1="eq" value_1="${value}" fields="title" template={'<$TITLE$>'}%>`,
    );
  expect([await found("author.age", "30"), await found("author.team.name", "Kitchen")]).toEqual(["C", "AB"]);
});
