import { newContent } from "../../support/content.ts";

export const HOUR = 3_600_000;
export const field = (name, type, more = {}) => ({ name, type: `FIELD_TYPE_${type}`, ...more });

export const ARTICLE = [
  field("title", "TEXT", { required: true, minLength: 2 }),
  field("slug", "SLUG", { unique: true }),
  field("tags", "TEXT", { list: true, indexed: true }),
  field("author", "TEXT", { references: "authors/" }),
  field("product", "TEXT", { references: "/Products" }),
  field("cover", "IMAGE"),
  field("body", "MARKDOWN"),
];

const asTexts = (entries) =>
  Object.fromEntries(Object.entries(entries).map(([key, fields]) => [key, JSON.stringify(fields)]));

/** Creates a site with articles and authors. `draft` and `publish` take `{ "name@locale": fields }`. */
export async function newBlog(address = undefined) {
  const made = await newContent(address);
  await made.editor.defineContentType({ prefix: "articles/", fields: ARTICLE });
  await made.editor.defineContentType({ prefix: "authors/", fields: [field("name", "TEXT")] });
  return {
    ...made,
    draft: (entries) => made.save(asTexts(entries)),
    publish: (entries, more = {}) => made.release(asTexts(entries), more),
  };
}

/** Returns the violations of a call that must fail, as sorted "field REASON". */
export async function violations(call) {
  const error = await call.then(
    () => Promise.reject(new Error("the call was not refused")),
    (error) => error,
  );
  if (!error.violations?.length) throw error;
  return error.violations.map(({ field, reason }) => `${field} ${reason}`).sort();
}
