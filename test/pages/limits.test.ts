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
  await refused(put(site, { "/large": "x".repeat(2 ** 20 + 1) }), "LIMIT_EXCEEDED", { limit: "template_bytes" });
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
