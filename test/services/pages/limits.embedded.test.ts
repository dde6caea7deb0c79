import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, test } from "vitest";
import { put, render, renderPath } from "../../support/pages.ts";
import { newSite, refused } from "../../support/plinth.ts";
import { ownRenderer } from "./own-renderer.ts";

const site = await newSite();
const nested = (count, wrap, core) => Array.from({ length: count }).reduce(wrap, core);

test("recursion ends at the depth limit", async () => {
  await put(site, { "/self": "x<%Page path=/self%>", "/objects/Self": "<%Self%>" });
  await refused(renderPath(site, "/self"), "LIMIT_EXCEEDED", { limit: "render_depth", path: "/self", column: "2" });
  await refused(render(site, "<%Self%>"), "LIMIT_EXCEEDED", { limit: "render_depth" });
  const deep = nested(100, (inner) => `<%P x={${inner}}%>`, "");
  expect((await refused(render(site, deep), "TEMPLATE_INVALID")).message).toContain("render_depth");
});

const small = ownRenderer(site, { limits: { render_bytes: 100_000 } });
const beyond = (limit) => ({ reason: "LIMIT_EXCEEDED", metadata: { limit } });

test.each([
  ["text", "ab"],
  ["empty outside text", "<$X$>"],
])("doubling %s ends at the size limit", async (_, start) => {
  const template = `<%SetArg name=D value="${start}"%>${'<%SetArg name=D value="<$D$><$D$>" override%>'.repeat(60)}`;
  await expect(small(template, { params: { X: "" } })).rejects.toMatchObject(beyond("render_bytes"));
});

test("so do many texts that are each within it, and a page that escaping or UTF-8 swells", async () => {
  const hoard = '<%Clipboard mode=array-push name=a value="<$X$>"%>'.repeat(100);
  for (const [template, character] of [
    [hoard, "a"],
    ["<$X$>", '"'],
    ["<$X$>", "語"],
  ]) {
    const params = { X: character.repeat(40_000) };
    await expect(small(template, { params })).rejects.toMatchObject(beyond("render_bytes"));
  }
  expect(await small("<$X$>", { params: { X: "a".repeat(40_000) } })).toHaveLength(40_000);
});

const ENDLESS = nested(8, (inner) => `<%Clipboard mode=array-list name=n template={'${inner}'}%>`, "");
const data = { n: Array(100).fill(0) };

test("an endless render ends at the time limit", async () => {
  const brief = ownRenderer(site, { limits: { render_seconds: 0.05 } });
  await expect(brief(ENDLESS, { data })).rejects.toMatchObject(beyond("render_seconds"));
});

test("endless renders let other work and a quick render through, and end when they are cancelled", async () => {
  const patient = ownRenderer(site, { limits: { render_seconds: 20 } });
  const cancel = new AbortController();
  const ends = Array.from({ length: 10 }, () =>
    patient(ENDLESS, { data, signal: cancel.signal }).catch((error) => error),
  );
  for (let count = 0; count < 5; count++) await nextTurn();
  expect(await patient("quick")).toBe("quick");
  cancel.abort("cancelled");
  expect(await Promise.all(ends)).toEqual(Array(10).fill("cancelled"));
});

test("the limit on templates counts those that the site has already", async () => {
  const own = await newSite();
  const templates = Array.from({ length: 10_000 }, (_, at) => ({ path: `/${at}` }));
  await own.pages.replaceTemplates({ templates });
  await refused(put(own, { "/more": "" }), "LIMIT_EXCEEDED", { limit: "templates" });
  await refused(own.pages.getTemplate({ path: "/more" }), "NOT_FOUND");
  await put(own, { "/0": "changed" });
});

test.each([
  ['<%FS mode=search uri=/A orderby="<$X/raw$>"%>', "orderby", 100_000],
  ['<%FS uri="/A/<$X$>"%>', "uri", 100_000],
  ['<%Cookie name=a value="<$X$>"%>', "value", 8192],
  ['<%Image id=a widths=1 alt="<$X$>"%>', "alt", 2000],
])("an overlong argument is refused before it is worked on: %s", async (template, name, most) => {
  const { message } = await refused(
    render(site, template, { params: { X: "a".repeat(most + 1) } }),
    "TEMPLATE_INVALID",
  );
  expect(message).toMatch(new RegExp(`${name} has \\d+ characters; at most ${most} `));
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
  const X = `aaa${"😀<a".repeat(20_000)}`;
  const page = await render(site, "<$X$>|<$X/s$>|<$X/q$>|<style><$X$>", { params: { X } });
  const [body, cell, query, style] = page.split("|");
  expect([body, cell].every((text) => text === X.replaceAll("<", "&lt;"))).toBe(true);
  expect(decodeURIComponent(query) === X).toBe(true);
  expect(style.match(/\\1f600 /g).length).toBe(20_000);
  const cells = await render(site, "<%Header type=text/csv%>a<$X$>,b", { params: { X: `"${X}"` } });
  expect(cells === `"a""${X}""",b`).toBe(true);
});

test("a visitor's huge path, link or search gets a plain answer", async () => {
  await refused(renderPath(site, `/a${"\u0301\u0323".repeat(200_000)}`), "NOT_FOUND");
  const params = { X: `${" ".repeat(300_000)}/x.test` };
  expect(await render(site, '<a href="/<$X$>">', { params })).toBe('<a href="/%2Fx.test">');
  const X = `${"\t".repeat(5000)}javascript:run()`;
  expect(await render(site, '<a href="<$X$>">', { params: { X } })).toBe('<a href="about:invalid">');
  const search = '<%FS mode=search uri=/A index_1=a compare_1=wq value_1="<$X$>" template=""%>';
  for (const template of [search, search.replace("wq", "eq").replace("X", "X/raw")]) {
    const call = render(site, template, { params: { X: "a |".repeat(100_000) } });
    await refused(call, "LIMIT_EXCEEDED", { limit: "filter_values", line: "1" });
  }
});

test("a clipboard value that has been replaced no longer counts", async () => {
  const append = `<%Clipboard mode=set name=all value="<%Clipboard name=all%><$VALUE$>"%>`;
  const template = `<%Clipboard mode=array-list name=rows template='${append}'%><%Clipboard name=all%>`;
  const rows = Array(400).fill("a".repeat(1000));
  expect((await render(site, template, { data: { rows } })).length).toBe(400_000);
});
