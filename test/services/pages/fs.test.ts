import { expect, test } from "vitest";
import { EXPLICIT, put, render, renderPath } from "../../support/pages.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";
import { fieldsAt, fill } from "../../support/store.ts";

const WRITES = { allowWrites: true };
const HOSTILE = `<%FS uri="/Secrets/s/text"%><b>"`;
const ESCAPED = "&lt;%FS uri=&quot;/Secrets/s/text&quot;%&gt;&lt;b&gt;&quot;";

async function newShop() {
  const site = await newSite();
  const fields = [
    { name: "name", type: "FIELD_TYPE_TEXT" },
    { name: "staff", type: "FIELD_TYPE_INTEGER" },
  ];
  await site.objectStore.defineCollection({ collection: "/Shops", fields });
  await site.objectStore.defineCollection({ collection: "/Shops/*/Orders", fields: [{ name: "total" }] });
  await fill(site.objectStore, {
    "/": { project: "Market" },
    "/Secrets/s": { text: "hidden" },
    "/Shops/a": { name: "Tea & Co", staff: 3, address: { city: "Bern" }, tags: ["tea", "cups"], open: true },
    "/Shops/b": { name: HOSTILE, id: "a", cur: "stored" },
    "/Shops/a/Orders/o1": { total: 5 },
    "/Shops/a/Orders/o2": { total: 9 },
    "/Shops/b/Orders/o1": { total: 7 },
  });
  return site;
}

const shop = await newShop();

test.each([
  ['<%FS uri="/project"%>', "Market"],
  ['<%FS uri="/Shops/a/name"%>', "Tea &amp; Co"],
  ['<%FS uri="/Shops/a/address.city"%> <%FS uri="/Shops/a/tags"%> <%FS uri="/Shops/a/open"%>', "Bern tea, cups 1"],
  [
    '<%FS uri="/Shops/b/staff"%> <%FS uri="/Shops/b/colour" default="-"%> <%FS uri="/Shops/z/name" default="?"%>',
    "0 - ?",
  ],
  ['<%FS base.database="/Shops/a" uri="Orders/o2/total"%> <%FS base.database="/Shops/a" uri="/project"%>', "9 Market"],
  [
    `<%FS base.clipboard="/s" base.database="/Shops/a" uri="staff"%><%FS base.clipboard="/s" base.database="/Shops/b" uri="staff"%><%Clipboard name="/s/address/city"%>`,
    "33Bern",
  ],
  [
    `<%FS mode="show-hash" uri="/Shops/a" fields="staff, address.city" template='<$ID$><$STAFF$><$ADDRESS.CITY$>'%>`,
    "a3Bern",
  ],
  [`<%FS mode="show-hash" uri="/Shops/b" fields="*" CUR="€" template='<$ID$><$CUR$><$STAFF$>[<$ORDERS$>]'%>`, "b€0[]"],
  ['<%FS mode="show-hash" uri="/Shops/z" template="found" default.template="none"%>', "none"],
  [
    `<%FS mode="show-list" uri="/Shops" fields="*" current="b" header.template='<$NUMBER$>:' separator.template="," footer.template="." template='<$ID$><$IS_CURRENT$><$OPEN$>'%>`,
    "2:a01,b1.",
  ],
  [
    `<%FS mode="show-list" uri="/Nothing" header.template="H" template="R" default.template='<$NUMBER$> found'%>`,
    "0 found",
  ],
  [
    `<%FS mode="search" uri="/Shops/*/Orders" orderby="total" as="/o" template='<$PARENT_ID$><%FS base.clipboard="/o" uri="total"%>'%>`,
    "a5b7a9",
  ],
])("%s", async (template, text) => expect(await render(shop, template)).toBe(text));

test.each([
  ['<%FS uri="/Shops/z/name"%>', "NOT_FOUND", "/Shops/z"],
  ['<%FS uri="/Shops/z/name" default="x"%>', "NOT_FOUND", "/Shops/z"],
  ['<%FS mode="show-list" uri="/Shops/z/Orders" template="R"%>', "NOT_FOUND", "/Shops/z"],
  ['<%FS uri="/Shops/a/colour"%>', "TEMPLATE_INVALID", 'no field "colour"'],
  ['<%FS mode="show-hash" uri="/Shops/a" fields="colour" template="R"%>', "TEMPLATE_INVALID", 'no field "colour"'],
  ['<%FS uri="/Shops/a"%>', "TEMPLATE_INVALID", "names no field"],
  ['<%FS mode="show-list" uri="/Shops/a/name" template="R"%>', "TEMPLATE_INVALID", "is a field"],
  ['<%FS base.clipboard="/s" uri="name"%>', "TEMPLATE_INVALID", "has nothing"],
  ["<%FS%>", "TEMPLATE_INVALID", "is required"],
])("as in XAO, %s fails", async (template, reason, message) => {
  expect((await refused(render(shop, template, EXPLICIT), reason, { line: "1" })).message).toContain(message);
});

test("with a star for the fields, no stored name replaces one of the author's", async () => {
  const site = await newSite();
  await site.objectStore.defineCollection({ collection: "/A", fields: [{ name: "name" }, { name: "cur" }] });
  const stored = { cur: "?", passed: "?", count: "?", number: "?", NAME: "?" };
  await fill(site.objectStore, { "/A/a": { name: "a", more: "+", ...stored } });
  const show = (mode, row, more) =>
    render(site, `<%FS mode="${mode}" uri="/A" fields="*" CUR="€" pass template='${row}'%>`, {
      params: { PASSED: "p" },
      ...more,
    });
  expect(await show("search", "<$CUR$><$PASSED$><$COUNT$><$NAME$><$MORE$><$NUMBER$>")).toBe("€p1a+?");
  expect(await show("show-list", "<$NUMBER$><$COUNT$>")).toBe("1?");
  expect(await show("search", "<$CUR$><$PASSED$>", EXPLICIT), "a declared one does, as in XAO").toBe("?p");
});

test("stored text is escaped once and never run", async () => {
  const name = '<%FS uri="/Shops/b/name"%>';
  for (const template of [
    name,
    `<%Page template={${name}}%>`,
    `<%FS mode="show-hash" uri="/Shops/b" fields="name" template='<%Page template="<$NAME/f$>"%>'%>`,
  ])
    expect(await render(shop, template)).toBe(ESCAPED);
  expect(await render(shop, name, EXPLICIT)).toBe(HOSTILE);
});

test.each([
  ['uri="/Shops/<$X$>/total"', "a/Orders/o1"],
  ['uri="/Shops/<$X$>/name"', ".."],
  ['uri="/Shops/<$X$>/project"', ""],
  ['base.database="/Shops/a" uri="<$X$>"', "/Secrets/s/text"],
  ['base.database="/Shops/<$X$>" uri="total"', "a/Orders/o1"],
  ['base.clipboard="/s/<$X$>" base.database="/Shops/a" uri="name"', "a/b"],
  ['mode="show-list" uri="/Shops/<$X$>/Orders" template="R"', "*"],
  ['mode="<$X$>" uri="/Shops" name="a"', "delete-property"],
  ['mode="show-hash" uri="/Shops/a" fields="<$X$>" template="R"', "name"],
  ['mode="delete-property" uri="/Shops" name="<$X$>"', "a/Orders/o1"],
  ['mode="delete-property" uri="/Shops/a" name="<$X$>"', "name"],
])("a visitor cannot steer %s with %j", async (args, X) => {
  await refused(render(shop, `<%FS ${args}%>`, { params: { X }, ...WRITES }), "TEMPLATE_INVALID");
});

test("a template reads and writes only what its key and the request allow", async () => {
  await put(shop, {
    "/read": '<%FS uri="/Secrets/s/text"%>',
    "/drop": '<%FS mode="delete-object" uri="/Secrets" id="s"%>',
  });
  const reader = await newKey(shop, ["pages:render", "objects:read"]);
  await refused(renderPath(await newKey(shop, ["pages:render"]), "/read"), "SCOPE_MISSING", { scope: "objects:read" });
  await refused(renderPath(reader, "/drop", WRITES), "SCOPE_MISSING", { scope: "objects:write" });
  expect((await refused(renderPath(shop, "/drop"), "TEMPLATE_INVALID")).message).toContain("allow_writes");
  expect((await renderPath(reader, "/read")).text).toBe("hidden");
});

test("a render reads what it has deleted as gone", async () => {
  const site = await newShop();
  const read = `<%FS base.clipboard="/a" base.database="/Shops/a" uri="staff"%><%Clipboard name="/a/staff" default="-"%>,<%FS uri="/Shops/a/Orders/o1/total" default="-"%>,<%FS uri="/Shops/b/Orders/o1/total" default="-"%>;`;
  const drop = (uri, name) => `<%FS mode="delete-property" uri="${uri}" name="${name}"%>`;
  const template = read + drop("/Shops/a", "staff") + drop("/Shops/a", "Orders") + drop("/Shops", "b") + read;
  expect(await render(site, template, WRITES)).toBe("33,5,7;0-,-,-;");
  expect(await fieldsAt(site.objectStore, "/Shops/a")).not.toHaveProperty("staff");
  expect((await site.objectStore.search({ collection: "/Shops/*/Orders" })).objects).toEqual([]);
  await refused(render(site, drop("/Shops", "b"), WRITES), "NOT_FOUND");
});

test("a list longer than a page is shown whole, with what each row looks up", async () => {
  const site = await newSite();
  const numbers = Array.from({ length: 1100 }, (_, at) => at);
  // Some name a kind that cannot be an id.
  const kindOf = (n) => (n % 100 === 50 ? "é".repeat(150) : `k${n % 3}`);
  await fill(site.objectStore, {
    ...Object.fromEntries([0, 1, 2].map((n) => [`/Kinds/k${n}`, { label: `K${n}` }])),
    ...Object.fromEntries(numbers.map((n) => [`/Items/i${n}`, { n, kind: kindOf(n), plain: n % 100 !== 50 }])),
  });
  await put(site, {
    "/bits/row": '<%FS uri="/Items/<$ID$>/n"%><%Condition a.arg="PLAIN" a.path="/bits/kind" a.pass="KIND"%> ',
    "/bits/kind": '<%FS uri="/Kinds/<$KIND$>/label"%>',
  });
  const text = await render(site, '<%FS mode="search" uri="/Items" orderby="n" fields="kind,plain" path="/bits/row"%>');
  expect(text).toBe(numbers.map((n) => `${n}${n % 100 === 50 ? "" : `K${n % 3}`} `).join(""));
});

test("in an explicit page, show-hash's default does not cover a missing object", async () => {
  const template = '<%FS mode="show-hash" uri="/Shops/z" template="found" default.template="none"%>';
  await refused(render(shop, template, EXPLICIT), "NOT_FOUND");
});

test("a path that is too deep is refused before it is followed", async () => {
  await refused(render(shop, `<%FS uri="${"/a".repeat(1001)}"%>`), "LIMIT_EXCEEDED", { limit: "path_depth" });
});

test("a missing value does not shorten a path", async () => {
  const { message } = await refused(
    render(shop, `<%FS uri={/Shops/<%Clipboard name="none"%>/name}%>`),
    "TEMPLATE_INVALID",
  );
  expect(message).toContain("has an empty part");
});
