import fc from "fast-check";
import { expect, test } from "vitest";
import { EXPLICIT, render } from "../../support/pages.ts";
import { newSite, refused } from "../../support/plinth.ts";
import { fill } from "../../support/store.ts";

const SHOPS = {
  a: {
    name: "Green tea",
    staff: 3,
    code: "7",
    open: true,
    orders: [
      { total: 5, qty: 9 },
      { total: 9, qty: 1 },
    ],
  },
  b: { name: "Tea|coffee", staff: 12, code: 7, open: false, orders: [{ total: 9, qty: 9 }] },
  c: { name: "Wool", staff: 30, orders: [] },
  d: { name: "", staff: 0, orders: [{ total: 1, qty: 1 }] },
};

const site = await newSite();
const fields = [
  { name: "name", type: "FIELD_TYPE_TEXT", collation: "COLLATION_IGNORE_CASE" },
  { name: "staff", type: "FIELD_TYPE_INTEGER" },
];
await site.objectStore.defineCollection({ collection: "/Shops", fields });
const objects = Object.entries(SHOPS).flatMap(([id, { orders, ...own }]) => [
  [`/Shops/${id}`, own],
  ...orders.map((order, at) => [`/Shops/${id}/Orders/o${at}`, order]),
]);
await fill(site.objectStore, Object.fromEntries(objects));

const found = (args, more) => render(site, `<%FS mode="search" uri="/Shops" template='<$ID$>' ${args}%>`, more);
const where = (index, compare, value, n = 1) =>
  `index_${n}="${index}" compare_${n}="${compare}" value_${n}="${value}" `;

test.each([
  [where("name", "eq", "wool |GREEN TEA"), "ac"],
  [where("name", "ne", "wool|"), "ab"],
  [where("name", "wq", " wool  coffee"), "bc"],
  [where("name", "wq", " "), ""],
  [where("name", "ws", ""), "abc"],
  [where("name", "cs", ""), "abcd"],
  [where("name", "cs", "oo|"), "c"],
  [where("name", "sw", "te"), "b"],
  [where("staff", "eq", "none"), ""],
  [where("staff", "eq", "3 or so"), ""],
  [where("staff", "lt", "1e999"), "abcd"],
  [where("staff", "gelt", "3|30"), "ab"],
  [where("code", "eq", "7"), "ab"],
  [where("code", "gele", "6|8"), "ab"],
  [where("open", "eq", "1"), "a"],
  [where("#id", "gt", "b"), "cd"],
  [`${where("Orders/total", "eq", "9")}${where("Orders/qty", "eq", "9", 2)} expression="1 and 2"`, "b"],
  [`${where("Orders/*/total", "eq", "9")}${where("Orders/*/qty", "eq", "9", 2)} expression="1 and 2"`, "ab"],
  [`${where("Orders/1/total", "eq", "9")}${where("Orders/2/qty", "eq", "9", 2)} expression="1 and 2"`, "ab"],
  ['orderby="staff+desc"', "cbad"],
  ['uri="/Shops/*/Orders" orderby="total" distinct="total" fields="total" template="&lt;$TOTAL$&gt;"', "159"],
  ['orderby="+staff" start_item="3"', "bc"],
  ['orderby="staff" start_item="2" limit="3" items_per_page="5"', "ab"],
  ['start_item="9" limit="3"', ""],
  ['start_item="99999999999999" items_per_page="0"', ""],
])("%s finds %j", async (args, ids) => expect(await found(args)).toBe(ids));

test("any expression means what it says, of one order at a time", async () => {
  const tests = [
    ["Orders/total", "eq", 9, (_, order) => order?.total === 9],
    ["Orders/qty", "gt", 5, (_, order) => order?.qty > 5],
    ["Orders/total", "ne", 9, (_, order) => order && order.total !== 9],
    ["staff", "gt", 10, (shop) => shop.staff > 10],
    ["staff", "lt", 5, (shop) => shop.staff < 5],
  ];
  const conditions = tests.map(([index, compare, value], at) => where(index, compare, value, at + 1)).join("");
  const leaf = fc.nat(tests.length - 1).map((at) => ({ text: String(at + 1), holds: tests[at][3] }));
  const pair = (part) =>
    fc.tuple(part, fc.constantFrom("and", "or"), part).map(([a, word, b]) => ({
      text: `[${a.text} ${word} ${b.text}]`,
      holds: (...given) => [a, b][word === "and" ? "every" : "some"](({ holds }) => holds(...given)),
    }));
  const property = fc.asyncProperty(pair(fc.oneof(leaf, pair(fc.oneof(leaf, pair(leaf))))), async ({ text, holds }) => {
    const wanted = Object.entries(SHOPS).filter(([, shop]) =>
      [undefined, ...shop.orders].some((one) => holds(shop, one)),
    );
    expect(await found(`${conditions} expression="${text}"`)).toBe(wanted.map(([id]) => id).join(""));
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test("rows, separators and groups get their variables", async () => {
  const totals = "'<$START_ITEM$>/<$ITEMS_PER_PAGE$>/<$TOTAL_ITEMS$>/<$LIMIT_REACHED$>'";
  const group = "'(<$GROUP_COUNT$><$IS_FIRST$><$IS_LAST$>)'";
  const args = `start_item="2" items_per_page="3" header.template=${totals} template=' <$COUNT$><$ID$><$MATCH_NUMBER$>'
    separator.template=',<$ID$>' group.items_count="2" group.header.template=${group} group.footer.template=${group}`;
  expect(await found(args)).toBe("2/3/4/1(010) 1b2,b 2c3,c(010)(101) 3d4(101)");
  expect(await found(`${where("staff", "gt", 99)} header.template="H" default.template=${totals}`)).toBe("1/0/0/0");
});

test("the site's config gives default arguments", async () => {
  const own = await newSite();
  await fill(own.objectStore, { "/Items/a": { n: 1 }, "/Items/b": { n: 2 }, "/Items/c": { n: 3 } });
  await own.sites.setSiteConfig({ config: { default_search_args: { "/Items": { orderby: "-n", limit: 2 } } } });
  const search = (args) => render(own, `<%FS mode="search" uri="/Items" template='<$ID$>' ${args}%>`);
  expect([await search(""), await search('orderby="n"')]).toEqual(["cb", "ab"]);
});

test("a visitor's value is one value, whatever it holds", async () => {
  const search = (X, compare, more) => found(where("name", compare, "<$X$>"), { params: { X }, ...more });
  expect(await search("tea|coffee", "eq")).toBe("b");
  expect(await search("wool|green tea", "eq")).toBe("");
  expect(await search("wool|green tea", "eq", EXPLICIT)).toBe("ac");
  expect(await search('" or staff > 0 or name = "', "cs")).toBe("");
  expect(await found(where("staff", "gele", "<$X$>|20"), { params: { X: "3|99" } })).toBe("");
});

test.each(["index_1", "compare_1", "expression", "orderby", "distinct", "fields", "as"])(
  "a visitor cannot give %s",
  async (name) => {
    const X = { compare_1: "ne", expression: "1" }[name] ?? "staff";
    const args = `${where("name", "eq", "wool")} ${name}="<$X$>"`;
    const { message } = await refused(found(args, { params: { X } }), "TEMPLATE_INVALID");
    expect(message).toContain(`${name} cannot come from outside`);
  },
);

test.each([
  ["", "need an expression"],
  ['expression="1 and 2 or 1"', "needs brackets"],
  ['expression="[1 and 2"', 'lacks "]"'],
  ['expression="1 xor 2"', '"xor"'],
  ['expression="1 and"', "its end"],
  ['expression="1 and 3"', "condition 3"],
  ['expression="1" compare_2="near"', "compare_2 must be one of"],
  ['expression="1" compare_2="gele"', "low|high"],
  ['expression="1" index_2="colour"', 'no field "colour"'],
])("two conditions with %j are refused", async (args, problem) => {
  const search = found(where("staff", "gt", 1) + where("staff", "lt", 9, 2) + args, EXPLICIT);
  expect((await refused(search, "TEMPLATE_INVALID")).message).toContain(problem);
});

test("an expression's size is limited", async () => {
  const search = (expression) => found(`${where("Orders/qty", "gt", 1)} expression="${expression}"`);
  await refused(search("[".repeat(5000)), "LIMIT_EXCEEDED", { limit: "filter_depth" });
  await refused(search(`1${" and 1".repeat(1000)}`), "LIMIT_EXCEEDED", { limit: "filter_conditions" });
});

test("a page of any size shows all its rows", async () => {
  const own = await newSite();
  await fill(own.objectStore, Object.fromEntries(Array.from({ length: 25 }, (_, at) => [`/Items/i${at}`, {}])));
  const search = `<%FS mode="search" uri="/Items" items_per_page="20000" template="x" header.template='<$ITEMS_PER_PAGE$>'%>`;
  for (const more of [{}, EXPLICIT]) expect(await render(own, search, more)).toBe(`20000${"x".repeat(25)}`);
});

test.each(['items_per_page="ten"', 'items_per_page="-1"', 'limit="1,000"', 'group.items_count="2.5"'])(
  "%s is refused, and read as XAO does only in an explicit page",
  async (argument) => {
    expect((await refused(found(argument), "TEMPLATE_INVALID")).message).toContain(`${argument.split("=")[0]} must be`);
    expect(await found(argument, EXPLICIT)).toMatch(/^a/);
  },
);

test("conditions that cannot be tied to one child each are refused", async () => {
  const conditions = ["Orders/total", "Orders/qty", "Staff/age", "Staff/pay"].map((one, at) =>
    where(one, "eq", 9, at + 1),
  );
  const search = (expression) => found(`${conditions.join("")} expression="${expression}"`);
  expect(await search("[1 and 2] or [3 and 4]")).toBe("b");
  expect(await search("1 and 3 and 2 and 4")).toBe("");
  expect((await refused(search("[1 or 3] and [2 or 4]"), "TEMPLATE_INVALID")).message).toContain('"Staff"');
});

test("a list leaves out what the definition's default filter hides, and a boolean is never guessed", async () => {
  const own = await newSite();
  const condition = { field: "live", operator: "OPERATOR_EQ", values: [true] };
  await own.objectStore.defineCollection({
    collection: "/Posts",
    fields: [{ name: "live", type: "FIELD_TYPE_BOOLEAN" }],
    searchDefaults: { filter: { kind: { $case: "condition", value: condition } }, orderBy: ["-#id"] },
  });
  await fill(own.objectStore, { "/Posts/a": { live: true }, "/Posts/b": { live: false }, "/Posts/c": { live: true } });
  const show = (args, more) => render(own, `<%FS uri="/Posts" template='<$ID$>' ${args}%>`, more);
  expect(await show('mode="show-list"')).toBe("ac");
  expect(await show('mode="show-list"', EXPLICIT)).toBe("abc");
  for (const mode of ["show-list", "search"]) expect(await show(`mode="${mode}" ignore_defaults`)).toBe("abc");
  expect(await show(`mode="search" ${where("live", "eq", "no")}`)).toBe("");
});

test("an integer that a double would round does not find its neighbour", async () => {
  const own = await newSite();
  await fill(own.objectStore, { "/Cards/near": { serial: 2 ** 53 }, "/Cards/text": { serial: "9007199254740993" } });
  const tag = `<%FS mode="search" uri="/Cards" template='<$ID$>' ${where("serial", "eq", "9007199254740993")}%>`;
  expect(await render(own, tag)).toBe("text");
});

test("`query` ranks by a visitor's text, and the header says how it matched", async () => {
  await site.collection("/Pots").define({ fields: [{ name: "name", searchWeight: 1 }], searchLanguage: "en" });
  await fill(site.objectStore, { "/Pots/a": { name: "Large blue teapot" }, "/Pots/b": { name: "Red teapot" } });
  const tag = (more) => `<%FS mode="search" uri="/Pots" query={<%CgiParam name="q"%>} ${more}
    header.template='<$PARTIAL$>,<$CORRECTED_QUERY$>,' template='<$ID$>'%>`;
  const typed = (q, more = "") => render(site, tag(more), { query: { q } });
  expect(await typed("teapots")).toBe("0,,ba");
  expect(await typed("")).toBe("0,,ab");
  expect(await typed("<teapto>", 'orderby="name"')).toBe("0,&lt;teapot&gt;,ab");
  expect(await typed("red zebra")).toBe("1,,b");
  expect(await typed("red zebra", 'query_match="all"')).toBe("0,,");
  await expect(typed("red", 'query_match="some"')).rejects.toThrow("query_match must be all or any");
});
