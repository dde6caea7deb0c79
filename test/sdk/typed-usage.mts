// This program is compiled and never run. The compiler fails it if a line after `@ts-expect-error` has no error.
import {
  allOf,
  anyOf,
  type Collection,
  expression,
  type FieldName,
  type Filter,
  type FilterValue,
  fieldPath,
  hasChild,
  not,
  type Plinth,
  type Query,
  type Ref,
  where,
} from "plinth-sdk";

interface Product {
  title: string;
  price: number;
  state: "new" | "used";
  added: Date;
  stock?: number | null;
  tags: string[];
  maker?: { city: string; staff: number };
  variants: { sku: string; grams: number }[];
  views: Record<string, number>;
  extra: unknown;
  successor?: Product;
}

declare const plinth: Plinth;
declare const typed: string;
declare const value: FilterValue;
const products = plinth.collection<Product>("/Products");

export async function oneofs(data: Uint8Array) {
  const paint = { gradient: { end: { x: 9 } } };
  const overlay = { source: { imageId: "logo" }, steps: [{ draw: { box: {}, paint } }] };
  await plinth.imageOps.transform({ source: { data }, steps: [{ resize: { width: 720 } }, { overlay }] });
  await plinth.imageOps.inspect({ source: { kind: { $case: "data", value: data } } });
  await plinth.identity.revokeSessions({ userId: "a", all: true });
  await plinth.imageCache.putMirror({ mirror: (await plinth.imageCache.getMirror({ name: "a" })).mirror });
  plinth.picture(data).text({ text: "Tea", style: { paint: { color: "red" } } });
  await products.define({ searchDefaults: { filter: { expression: { text: "stock > 0" } } } });
  // @ts-expect-error
  await plinth.imageOps.transform({ steps: [{ rezise: {} }] });
  // @ts-expect-error
  await plinth.imageOps.transform({ steps: [{ resize: { width: "720" } }] });
  // @ts-expect-error
  await plinth.imageOps.inspect({ source: { url: data } });
}

export async function alwaysSet() {
  (await plinth.objectStore.getObject({ path: "/Teas/sencha" })).object.fields.name;
  (await plinth.identity.checkSession({})).session.data.cart;
  (await plinth.sites.getSite({})).site.createTime.getTime();
  // @ts-expect-error
  (await plinth.identity.checkSession({})).session.user.id;
  // @ts-expect-error
  (await plinth.content.publish({})).release.id;
}

export function validQueries(sortBy: FieldName<Product>, query: Query, filter: Filter | undefined) {
  products.search();
  products.search({ filter: where("title").eq("Tea"), orderBy: ["-price", "maker.city", "-#id"], distinct: "state" });
  products.search({ filter, orderBy: [sortBy], fields: ["title", "variants.sku"] });
  products.search({ orderBy: [typed, `-${typed}`], fields: [fieldPath("views", typed)] });
  products.search(query);
  products.page({ filter: typed ? allOf(where("price").lt(1), where("title").eq("a")) : undefined, count: true });
  products.search({ filter: anyOf(where("price").lt(1), where("title").eq("a")) });
  products.count(filter, { ignoreDefaults: true });
  products.count(allOf(where("state").eq(typed), typed && where("title").word(typed), not(where("stock").eq(null))));
  products.count(anyOf(where("tags").oneOf(["a"]), where("variants.grams").between(1, 2), where("maker").exists()));
  products.count(allOf(where("added").gt(new Date()), where("added").lt("2030-01-01"), where("#id").noneOf([])));
  products.count(allOf(where("#create_time").gt(new Date()), where("views.home").gt(1), where("extra.a.b").eq(true)));
  products.count(allOf(where(typed).eq(1), where(fieldPath("a", "b")).eq(1), where("price").eq(value)));
  products.count(allOf(where("Orders/total").gt(1), where("../name").eq("a"), where("`a.b`").eq(1)));
  products.count(allOf(hasChild("Orders", where("total").gt(1)), expression`a = ${1}`, { negate: filter }));
  products.count(allOf(...[typed].map((word) => where("title").wordStart(word))));
  products.count(where("successor.successor.maker.city").eq("Rye"));
  products.count({ expression: { text: "stock > 0" } });
  products.count(allOf());
  products.count();
}

export function filtersThatGrow() {
  const parts = [where("title").eq("Tea")];
  parts.push(where("price").lt(5), where("title").exists(), expression`a = 1`);
  let filter = allOf(...parts);
  filter = anyOf(filter, where("stock").gt(0));
  return [products.count(filter), plinth.objectStore.search({ filter })];
}

export function otherCollections<Fields extends object>(generic: Collection<Fields>, filter: Filter) {
  const untyped = plinth.collection("/Anything");
  untyped.page({ filter: where("a.b").eq(1), orderBy: ["-c"], fields: ["d"], facets: { e: [1, "a"] } });
  untyped.increment("a", { "b.c": 1 });
  // biome-ignore lint/suspicious/noExplicitAny: This is what parsed JSON and untyped code give.
  const [loose, parsed] = [plinth.collection<any>("/Anything"), JSON.parse("{}")];
  loose.search({ filter: where("a").eq(1), orderBy: ["-b"] });
  products.search({ filter: where("price").eq(parsed), orderBy: [parsed] });
  products.count(parsed);
  generic.search({ filter, orderBy: [typed] });
  plinth.collection<{ a: 1 } | { b: 2 }>("/Either").count(allOf(where("a").eq(1), where("b").eq(2)));
}

export function invalidQueries(isNew: boolean) {
  // @ts-expect-error
  products.search({ filter: where("titel").eq("x") });
  // @ts-expect-error
  products.search({ orderBy: ["price", "-titel"] });
  // @ts-expect-error
  products.search({ fields: ["maker.town"] });
  // @ts-expect-error
  products.search({ distinct: "titel" });
  // @ts-expect-error
  products.search({ orderby: ["title"] });
  // @ts-expect-error
  products.count(allOf(where("title").exists(), isNew && anyOf(expression`a = 1`, not(where("titel").word("x")))));
  // @ts-expect-error
  products.count(isNew ? where("title").eq("x") : where("titel").eq("x"));
  // @ts-expect-error
  products.count(isNew ? where("titel").eq("x") : where("title").eq("x"));
  // @ts-expect-error
  products.count(allOf(...[where("title").eq("x"), where("titel").eq("x")]));
  // @ts-expect-error
  products.count(where("#created").exists());
  // @ts-expect-error
  products.count(where("price").lt("10"));
  // @ts-expect-error
  products.count(where("tags").oneOf([1]));
  // @ts-expect-error
  products.search({ filter: allOf(where("title").eq("x"), where("titel").eq("x")) });
  // @ts-expect-error
  products.page({ filter: where("titel").eq("x"), facets: { state: [] } });
  // @ts-expect-error
  products.page({ orderBy: ["titel"] });
  // @ts-expect-error
  products.page({ facets: { state: [], titel: [] } });
  // @ts-expect-error
  products.page({ facets: { price: ["10"] } });
}

export async function facets(chosen: Record<string, string[]>) {
  const { facets } = await products.page({ facets: { state: [typed], "maker.city": undefined } });
  facets["maker.city"].length;
  (await products.page({ facets: chosen })).facets[typed];
  // @ts-expect-error
  facets.title;
}

export function increments() {
  products.increment("a", { price: 1, stock: -1, "maker.staff": 1, "views.home": 1 });
  products.increment("a", { [fieldPath("views", typed)]: 1 });
  // @ts-expect-error
  products.increment("a", { title: 1 });
  // @ts-expect-error
  products.increment("a", { price: 1, stokc: 1 });
  // @ts-expect-error
  products.increment("a", { "variants.grams": 1 });
  // @ts-expect-error
  plinth.collection<{ name: string }>("/Names").increment("a", { name: 1 });
}

export function patches(amounts: Record<string, number>) {
  products.patch("a", {}, { setFields: { "maker.city": "Rye", "views.home": 1, [typed]: 1 }, increments: amounts });
  products.patch("a", {}, { removeFields: ["stock", "maker.staff", typed], increments: { price: 1, "`a.b`": 1 } });
  plinth.collection("/Anything").patch("a", {}, { setFields: { a: 1 }, removeFields: ["b"], increments: { c: 1 } });
  // @ts-expect-error
  products.patch("a", {}, { increments: { stokc: 1 } });
  // @ts-expect-error
  products.patch("a", {}, { increments: { title: 1 } });
  // @ts-expect-error
  products.patch("a", {}, { setFields: { "maker.town": "Rye" } });
  // @ts-expect-error
  products.patch("a", {}, { setFields: { "maker.city": 1 } });
  // @ts-expect-error
  products.patch("a", {}, { removeFields: ["stokc"] });
}

export function unions() {
  const parts = [where("state").eq("new")];
  parts.push(where("state").eq("used"));
  products.count(allOf(...parts, where("state").noneOf(["used"]), where("state").gt("m"), where("price").eq(1.5)));
  // @ts-expect-error
  products.count(where("state").eq("broken"));
  // @ts-expect-error
  products.count(allOf(where("title").eq("a"), where("state").oneOf(["new", "broken"])));
}

export async function srcsets() {
  for (const set of await plinth.srcsets([{ picture: { imageId: "a" } }])) {
    set.error ? set.error.reason : [set.htmlAttributes, set.placeholder.dataUrl];
    // @ts-expect-error
    set.htmlAttributes;
  }
}

// References
interface Team {
  name: string;
  lead?: Ref<Author>;
}
interface Author {
  name: string;
  age: number;
  team?: Ref<Team> | null;
}
interface Story {
  title: string;
  author: Ref<Author>;
  readers: Ref<Author>[];
  quotes: { words: string; by: Ref<Author> }[];
}
const stories = plinth.collection<Story>("/Stories");
const story = await stories.create({ title: "A", author: "ann", readers: ["bob"], quotes: [] });
story.fields.author satisfies string;
const expanded = await stories.get("a", { expand: ["author.team", "quotes.by"], fields: ["*", "author.name"] });
if (expanded) {
  expanded.fields.author.id satisfies string;
  expanded.fields.author.fields?.team?.fields?.name satisfies string | undefined;
  expanded.fields.author.fields?.team?.fields?.lead satisfies string | undefined;
  expanded.fields.quotes[0]?.by.fields?.age satisfies number | undefined;
  expanded.fields.readers satisfies string[];
  // A target may be hidden.
  // @ts-expect-error
  expanded.fields.author.fields.name;
  await stories.put("a", { ...expanded.fields, title: "B" });
  await stories.patch("a", { author: expanded.fields.author });
  // @ts-expect-error
  await stories.patch("a", { title: expanded.fields.author });
}
for await (const { fields } of stories.search({ expand: ["readers"], filter: where("author.team.name").eq("Kitchen") }))
  fields.readers[0]?.fields?.name satisfies string | undefined;
(await stories.page({ expand: ["author"] })).docs[0]?.fields.author.fields?.age satisfies number | undefined;
(await stories.page({ filter: where("author.#id").eq("ann") })).docs[0]?.fields.author satisfies string | undefined;
// @ts-expect-error
await stories.getMany(["a"], { expand: ["title"] });
// @ts-expect-error
await stories.page({ expand: ["author.taem"] });
// @ts-expect-error
await stories.page({ filter: where("author.age").eq("old") });
// @ts-expect-error
await stories.page({ filter: where("author.nmae").eq("Ann") });
const loose = plinth.collection<{ author: Ref<Author>; [name: string]: unknown }>("/Stories");
(await loose.get("a", { expand: ["author"] }))?.fields.author.fields?.name satisfies string | undefined;
await plinth.collection("/Stories").get("a", { expand: ["anything"] });
