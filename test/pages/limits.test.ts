import { expect, test } from "vitest";
import { put, render, renderPath } from "../support/pages.ts";
import { newSite, ownServer, refused } from "../support/plinth.ts";

const site = await newSite();
const nested = (count, wrap, core) => Array.from({ length: count }).reduce(wrap, core);

test("recursion ends at the depth limit", async () => {
  await put(site, { "/self": "x<%Page path=/self%>", "/objects/Self": "<%Self%>" });
  await refused(renderPath(site, "/self"), "LIMIT_EXCEEDED", { limit: "render_depth", path: "/self", column: "2" });
  await refused(render(site, "<%Self%>"), "LIMIT_EXCEEDED", { limit: "render_depth" });
  const deep = nested(20_000, (inner) => `<%P x={${inner}}%>`, "");
  expect((await refused(render(site, deep), "TEMPLATE_INVALID")).message).toContain("render_depth");
});

test.each([
  ["text", "ab"],
  ["empty outside text", "<$X$>"],
])("doubling %s ends at the size limit", async (_, start) => {
  const template = `<%SetArg name=D value="${start}"%>${'<%SetArg name=D value="<$D$><$D$>" override%>'.repeat(60)}`;
  await refused(render(site, template, { params: { X: "" } }), "LIMIT_EXCEEDED", { limit: "render_bytes" });
});

test("so do many texts that are each within it, and a page that escaping swells", async () => {
  const params = { X: '"'.repeat(3_000_000) };
  const hoard = '<%Clipboard mode=array-push name=a value="<$X$>"%>'.repeat(100);
  for (const template of [hoard, "<$X$>"])
    await refused(render(site, template, { params }), "LIMIT_EXCEEDED", { limit: "render_bytes" });
});

test("an endless render ends at the time limit, while other calls are answered", async () => {
  const limits = { PLINTH_MAX_RENDER_SECONDS: "2", PLINTH_MAX_TEMPLATES: "2", PLINTH_MAX_SITE_TEMPLATE_BYTES: "10" };
  const { root } = await ownServer(limits);
  const loops = nested(8, (inner) => `<%Clipboard mode=array-list name=n template={'${inner}'}%>`, "");
  let isOver = false;
  const end = () => {
    isOver = true;
  };
  const endless = Array.from({ length: 10 }, () => render(root, loops, { data: { n: Array(100).fill(0) } }));
  const ends = Promise.all(
    endless.map((call) => refused(call.finally(end), "LIMIT_EXCEEDED", { limit: "render_seconds" })),
  );
  for (let count = 0; count < 5; count++) await root.sites.getSite({});
  expect([await render(root, "quick"), isOver]).toEqual(["quick", false]);
  await ends;

  await put(root, { "/a": "12345", "/b": "" });
  await refused(put(root, { "/c": "" }), "LIMIT_EXCEEDED", { limit: "templates" });
  await refused(put(root, { "/b": "123456" }), "LIMIT_EXCEEDED", { limit: "site_template_bytes" });
  expect((await renderPath(root, "/b")).text).toBe("");
});

test("variables cannot be multiplied or lengthened without end", async () => {
  const rules = Array.from({ length: 200 }, (_, at) => `v${at}*=*`).join(";");
  await put(site, {
    "/more": `<%Page path=/more A pass="${rules}"%>`,
    "/longer": `<%Page path=/longer A pass="${"v".repeat(90)}*=*"%>`,
  });
  const problem = async (call) => (await refused(call, "TEMPLATE_INVALID")).message;
  expect(await problem(renderPath(site, "/more"))).toContain("20000 variables");
  expect(await problem(renderPath(site, "/longer"))).toContain("200 characters");
  expect(await problem(render(site, `<%Page${" a".repeat(2001)}%>`))).toContain("2000 arguments");
});

test("a long value is escaped in slices as it would be whole", async () => {
  const X = `aaa${"😀<a".repeat(50_000)}`;
  const page = await render(site, "<$X$>|<$X/s$>|<$X/q$>|<style><$X$>", { params: { X } });
  const [body, cell, query, style] = page.split("|");
  expect([body, cell].every((text) => text === X.replaceAll("<", "&lt;"))).toBe(true);
  expect(decodeURIComponent(query) === X).toBe(true);
  expect(style.match(/\\1f600 /g).length).toBe(50_000);
});

test("a visitor's huge path, link or search gets a plain answer", async () => {
  await refused(renderPath(site, `/a${"\u0301\u0323".repeat(500_000)}`), "NOT_FOUND");
  const params = { X: `${" ".repeat(3_000_000)}/x.test` };
  expect(await render(site, '<a href="/<$X$>">', { params })).toBe('<a href="/%2Fx.test">');
  const X = `${"\t".repeat(5000)}javascript:run()`;
  expect(await render(site, '<a href="<$X$>">', { params: { X } })).toBe('<a href="about:invalid">');
  const search = '<%FS mode=search uri=/A index_1=a compare_1=wq value_1="<$X$>" template=""%>';
  await refused(render(site, search, { params: { X: "a ".repeat(1_000_000) } }), "LIMIT_EXCEEDED", {
    limit: "filter_values",
    line: "1",
  });
});

test("a clipboard value that has been replaced no longer counts", async () => {
  const append = `<%Clipboard mode=set name=all value="<%Clipboard name=all%><$VALUE$>"%>`;
  const template = `<%Clipboard mode=array-list name=rows template='${append}'%><%Clipboard name=all%>`;
  const rows = Array(400).fill("a".repeat(1000));
  expect((await render(site, template, { data: { rows } })).length).toBe(400_000);
});
