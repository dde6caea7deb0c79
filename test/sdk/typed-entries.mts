// This program is compiled and never run. The compiler fails it if a line after `@ts-expect-error` has no error.
import { cacheSeconds, type EntryRef, type Plinth, type Ref, where } from "plinth-sdk";
import { renderRichText } from "plinth-sdk/rich-text";

interface Post {
  title: string;
  date: string;
  tags?: string[] | null;
  body?: string | null;
  seo: { title: string; index: boolean };
  author: EntryRef<{ name: string }>;
  shop: Ref<{ city: string }>;
}

declare global {
  interface PlinthEntries {
    "posts/": { read: Post; write: Omit<Post, "date"> & { date: string | Date }; times: "date" };
  }
}

declare const plinth: Plinth;
const posts = plinth.entries("posts/", { dates: ["date"], locale: "de" });

const page = await posts.page({
  filter: where("author.name").eq("Ann"),
  orderBy: ["-date"],
  expand: ["author", "shop", "body"],
  facets: { tags: [] },
  preview: true,
  fallback: ["en"],
});
for (const { fields, locale, linked } of page.docs) {
  [locale, fields.author.name, fields.shop.path, fields.date.toISOString()] satisfies string[];
  fields.author.fields?.name satisfies string | undefined;
  await renderRichText(plinth, { markdown: fields.body }, { linkTo: (name) => linked?.[name]?.id });
  await posts.saveDraft("a", fields);
}
await posts.publish(page.docs);
for (const doc of page.docs) await posts.publish(await posts.saveDraft(doc, doc.fields));
cacheSeconds([page, await posts.get("a", { asOf: new Date() })], page.facets.tags.length);
await posts.count(undefined, { locale: "en" });
await posts.saveDraft("a", { seo: { index: true }, author: "ann", date: new Date() });
(await plinth.entries("posts/").get("a"))?.fields.date satisfies string | undefined;
(await plinth.entries<{ n: number }>("notes/").get("a"))?.fields.n satisfies number | undefined;
await plinth.entries("notes/").page({ filter: where("any").eq(1), expand: ["any"] });

// @ts-expect-error
await posts.page({ filter: where("titel").eq("a") });
// @ts-expect-error
await posts.page({ orderBy: ["-dat"] });
// @ts-expect-error
await posts.get("a", { expand: ["seo.index"] });
// @ts-expect-error
await posts.saveDraft("a", { tags: 7 });
// @ts-expect-error
await posts.page({ ignoreDefaults: true });
// @ts-expect-error
await plinth.collection("/Teas").page({ locale: "de" });
