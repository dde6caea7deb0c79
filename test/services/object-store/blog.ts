import { newSite } from "../../support/plinth.ts";
import { fill } from "../../support/store.ts";

export const text = (name, more = {}) => ({ name, type: "FIELD_TYPE_TEXT", ...more });
export const reference = (name, references, more = {}) => text(name, { references, ...more });

/** Defines posts that refer to authors and tags, and authors that refer to teams. The id "1" is in three collections. */
export async function newBlog(address = undefined) {
  const plinth = await newSite(address);
  const store = plinth.objectStore;
  await store.defineCollection({ collection: "/Teams", fields: [text("name")] });
  await store.defineCollection({ collection: "/Tags", fields: [text("label")] });
  await store.defineCollection({
    collection: "/Authors",
    fields: [
      text("name", { indexed: true, wordsIndexed: true, collation: "COLLATION_IGNORE_CASE" }),
      { name: "born", type: "FIELD_TYPE_TIME" },
      reference("team", "/Teams"),
    ],
  });
  await store.defineCollection({
    collection: "/Posts",
    fields: [
      text("title"),
      reference("author", "/Authors"),
      reference("tags", "/Tags", { list: true }),
      { name: "quotes", type: "FIELD_TYPE_OBJECT", list: true, fields: [text("words"), reference("by", "/Authors")] },
    ],
  });
  await fill(store, {
    "/Teams/1": { name: "Kitchen" },
    "/Tags/1": { label: "tea" },
    "/Tags/2": { label: "cake" },
    "/Authors/1": { name: "Ann", age: 40, born: "1990-01-31T00:00:00.000Z", team: "1" },
    "/Authors/Böb": { name: "Bob", age: 30 },
    "/Posts/a": { title: "A", author: "1", tags: ["2", "1"], quotes: [{ words: "Hi", by: "Böb" }, { words: "Oh" }] },
    "/Posts/b": { title: "B", author: "1", tags: [] },
    "/Posts/c": { title: "C", author: "Böb", tags: ["2"] },
    "/Posts/d": { title: "D", author: null },
  });
  return plinth;
}
