import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { EXPLICIT, put, render, renderPath, respond } from "../../support/pages.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";

const textAt = async (site, path, more) => (await renderPath(site, path, more)).text;
const pathsOf = async ({ pages }, request = {}) =>
  (await pages.listTemplates(request)).templates.map(({ path }) => path);

test("templates are put, read, listed and deleted, and each change is live at once", async () => {
  const site = await newSite();
  const { pages } = site;
  await put(site, { "/index.html": "one", "/bits/a": "a", "/bitsy": "b", "/cafe\u0301/index.html": "café" });
  expect(await renderPath(site, "/")).toMatchObject({
    text: "one",
    mimeType: "text/html",
    httpStatus: 200,
    cached: false,
  });
  expect(await textAt(site, "/café/")).toBe("café");
  await put(site, { "/index.html": "<$X$>" }, EXPLICIT);
  expect(await textAt(site, "/index.html", { params: { X: "<b>" } })).toBe("<b>");
  expect((await pages.getTemplate({ path: "/index.html" })).template).toMatchObject({
    text: "<$X$>",
    ...EXPLICIT,
    updateTime: expect.any(Date),
  });

  const { nextPageToken: pageToken } = await pages.listTemplates({ pageSize: 3 });
  expect([await pathsOf(site, { pageToken }), await pathsOf(site, { folder: "/bits" })]).toEqual([
    ["/index.html"],
    ["/bits/a"],
  ]);
  await pages.deleteTemplate({ path: "/index.html" });
  for (const call of [pages.getTemplate, pages.deleteTemplate, ({ path }) => renderPath(site, path)]) {
    await refused(call({ path: "/index.html" }), "NOT_FOUND", { kind: "template" });
  }
  for (const path of ["/bits/a", "//bits/a", "/x/../bits/a", "bits/a"])
    await refused(renderPath(site, path), "NOT_FOUND");
  for (const path of ["", "a", "/a/", "/a//b", "/../a", "/a\n"])
    await refused(put(site, { [path]: "" }), "FIELD_INVALID", { field: "path" });
});

test("a site's template overrides a built-in one until it is deleted", async () => {
  const site = await newSite();
  const path = "/bits/page-footer";
  const { template } = await site.pages.getTemplate({ path });
  expect([template.updateTime, await pathsOf(site), await pathsOf(site, { builtIn: true })]).toEqual([
    undefined,
    [],
    expect.arrayContaining([path]),
  ]);
  expect(template.builtIn).toBe(true);
  await refused(put(site, { [path]: "mine" }, { etag: "stale" }), "ETAG_MISMATCH");
  await put(site, { [path]: "mine" }, { etag: template.etag, createOnly: true });
  expect(await render(site, `<%Page path=${path} unparsed%>`)).toBe("mine");
  await site.pages.deleteTemplate({ path });
  expect(await render(site, `<%Page path=${path} unparsed%>`)).toBe(template.text);
});

test("an etag keeps two editors from overwriting each other", async () => {
  const { pages } = await newSite();
  const path = "/a";
  const { template } = await pages.putTemplate({ path, text: "é", createOnly: true });
  expect(template).toMatchObject({ text: "é", sizeBytes: 2, builtIn: false, updateTime: expect.any(Date) });
  expect((await pages.getTemplate({ path })).template).toEqual(template);
  expect((await pages.listTemplates({})).templates).toEqual([{ ...template, text: "" }]);
  await refused(pages.putTemplate({ path, text: "mine", createOnly: true }), "ALREADY_EXISTS", { name: path });

  const edits = ["one", "two"].map((text) => ({ path, text, etag: template.etag }));
  const outcomes = await Promise.all(edits.map((edit) => pages.putTemplate(edit).catch((error) => error)));
  expect(outcomes.flatMap(({ reason }) => reason ?? [])).toEqual(["ERROR_REASON_ETAG_MISMATCH"]);
  const winner = outcomes.findIndex(({ reason }) => !reason);
  expect(await pages.putTemplate(edits[winner]), "a repeat").toEqual(outcomes[winner]);

  const templates = [{ path: "/b" }, edits[1 - winner]];
  await refused(pages.replaceTemplates({ templates }), "ETAG_MISMATCH", { name: path });
  await refused(pages.deleteTemplate({ path, etag: template.etag }), "ETAG_MISMATCH");
  expect(await pathsOf({ pages })).toEqual([path]);
  const { etag, text } = outcomes[winner].template;
  const explicit = await pages.putTemplate({ path, text, etag, ...EXPLICIT });
  await refused(pages.deleteTemplate({ path, etag }), "ETAG_MISMATCH");
  await pages.deleteTemplate({ path, etag: explicit.template.etag });
  expect((await refused(pages.putTemplate(edits[0]), "ETAG_MISMATCH")).message).toContain("no longer exists");
});

test("a set is replaced whole or not at all, and no render sees a mixture", async () => {
  const site = await newSite();
  const set = (mark) => [
    { path: "/index.html", text: `${mark}<%Page path=/bits/${mark}%>` },
    { path: `/bits/${mark}`, text: "<%Page path=/bits/same%>" },
    { path: "/bits/same", text: mark },
  ];
  const replace = (templates, folder) => site.pages.replaceTemplates({ templates, folder, replace: true });
  await replace(set("a"));
  const swaps = (async () => {
    for (const mark of "bababa") expect(await replace(set(mark))).toEqual({ deletedCount: 1 });
  })();
  for (let count = 0; count < 30; count++) expect(await textAt(site, "/")).toMatch(/^(aa|bb)$/);
  await swaps;

  await refused(replace([...set("c"), { path: "/bad", text: "<%" }]), "TEMPLATE_INVALID", { path: "/bad" });
  await refused(replace([...set("c"), set("c")[0]]), "FIELD_INVALID", { field: "templates[3].path" });
  await refused(replace(set("c"), "/bits"), "FIELD_INVALID", { field: "templates[0].path" });
  await refused(replace([]), "FIELD_INVALID", { field: "templates" });
  expect(await textAt(site, "/")).toBe("aa");
  expect([await replace([], "/bits/"), await pathsOf(site)]).toEqual([{ deletedCount: 2 }, ["/index.html"]]);
});

test("a replacement deletes templates only with the set's etag or replace", async () => {
  const site = await newSite();
  const { pages } = site;
  await put(site, { "/a": "a", "/bits/b": "b", "/bits/c": "c" });
  const templates = [{ path: "/bits/b", text: "new" }];
  await refused(pages.replaceTemplates({ templates }), "WOULD_LOSE_DATA", { dropped: '"/a", "/bits/c"' });
  await refused(pages.replaceTemplates({ folder: "/" }), "WOULD_LOSE_DATA");
  const folder = "/bits";
  const read = async () => (await pages.listTemplates({ folder, pageSize: 1 })).etag;
  const stale = await read();
  await put(site, { "/bits/c": "edited" });
  await refused(pages.replaceTemplates({ templates, folder, etag: stale }), "ETAG_MISMATCH");
  expect(await pathsOf(site)).toEqual(["/a", "/bits/b", "/bits/c"]);

  const request = { templates, folder, etag: await read() };
  await put(site, { "/a": "outside the folder" });
  expect(await pages.replaceTemplates(request)).toEqual({ deletedCount: 1 });
  expect(await pages.replaceTemplates(request), "a repeat").toEqual({ deletedCount: 0 });
  await pages.replaceTemplates({ templates: [{ path: "/bits/b", text: "changed" }, { path: "/bits/d" }], folder });
});

test("a write that omits a stored template's escaping or syntax does not reset them unasked", async () => {
  const { pages } = await newSite();
  const stored = { path: "/a", text: "::x::", syntax: "TEMPLATE_SYNTAX_CAM", ...EXPLICIT };
  const bare = { path: "/a", text: "::y::" };
  await pages.putTemplate(stored);
  await refused(pages.putTemplate(bare), "WOULD_LOSE_DATA", { dropped: "escaping, syntax" });
  await refused(pages.putTemplate({ ...bare, escaping: "ESCAPING_AUTO" }), "WOULD_LOSE_DATA", { dropped: "syntax" });
  await refused(pages.replaceTemplates({ templates: [bare] }), "WOULD_LOSE_DATA", { name: "/a" });
  for (const reset of [
    (etag) => pages.putTemplate({ ...bare, etag }),
    () => pages.putTemplate({ ...bare, replace: true }),
    () => pages.replaceTemplates({ templates: [bare], replace: true }),
  ]) {
    await reset((await pages.putTemplate(stored)).template.etag);
    expect((await pages.getTemplate({ path: "/a" })).template).toMatchObject({ ...bare, escaping: "ESCAPING_AUTO" });
  }
});

test("rendering a template's own text needs pages:write", async () => {
  const site = await newSite();
  await put(site, { "/a": "a" });
  const renderer = await newKey(site, ["pages:render"]);
  expect(await textAt(renderer, "/a")).toBe("a");
  await refused(render(renderer, "a"), "SCOPE_MISSING", { scope: "pages:write" });
  await refused(renderPath(site, "/a", EXPLICIT), "FIELD_INVALID", { field: "escaping" });
  await refused(renderPath(site, "/a", { url: "/a" }), "FIELD_INVALID", { field: "url" });
});

test("the site's error template answers for a page that is missing or fails", async () => {
  const site = await newSite();
  await put(site, { "/broken": "half<$NONE$>", "/bits/error": "<$STATUS$>: <$ERROR$>" });
  expect(await renderPath(site, "/<b>")).toMatchObject({
    httpStatus: 404,
    text: "404: template &quot;/&lt;b&gt;&quot; does not exist",
    error: { reason: "ERROR_REASON_NOT_FOUND" },
  });
  expect(await renderPath(site, "/broken")).toMatchObject({
    httpStatus: 500,
    text: expect.stringMatching(/^500: \/broken, line 1, column 5/),
  });
  await refused(render(site, "<$NONE$>"), "TEMPLATE_INVALID");

  await put(site, { "/bits/oops": "Sorry: ::error::" }, { syntax: "TEMPLATE_SYNTAX_CAM" });
  await site.sites.setSiteConfig({ config: { error_template: "bits/oops" } });
  expect(await textAt(site, "/broken")).toMatch(/^Sorry: .*NONE/);
  await put(site, { "/bits/oops": "<$ALSO_NONE$>" }, { replace: true });
  await refused(renderPath(site, "/broken"), "TEMPLATE_INVALID", { path: "/broken" });
});

test("the error template keeps the failed page's cookies", async () => {
  const site = await newSite();
  await put(site, { "/broken": "<%Cookie name=a value=1%><$NONE$>", "/bits/error": "<%Cookie name=b value=2%>" });
  expect((await renderPath(site, "/broken")).setCookies).toEqual(["a=1; Path=/", "b=2; Path=/"]);
});

test("the error template cannot write", async () => {
  const site = await newSite();
  await site.objectStore.putObject({ path: "/A/a" });
  await put(site, { "/bits/error": "<%FS mode=delete-object uri=/A id=a%>" });
  await refused(renderPath(site, "/missing", { allowWrites: true }), "NOT_FOUND", { kind: "template" });
  expect((await site.objectStore.getObject({ path: "/A/a" })).object.id).toBe("a");
});

describe("caching", async () => {
  const site = await newSite();
  const caching = { key: "k", lifetime: { seconds: 60 } };
  const isCached = async (template, more, plinth = site) =>
    (await respond(plinth, template, { caching, ...more })).cached;

  test("keeps a result by its key, inputs and scopes, until its time ends or a template changes", async () => {
    const motto = "<%Condition a.siteconf=open a.template=open default.template=shut%>";
    expect(await respond(site, motto, { caching })).toMatchObject({ text: "shut", cached: false });
    await site.sites.setSiteConfig({ config: { open: true } });
    expect(await respond(site, motto, { caching, cookies: { a: "1" } })).toMatchObject({ text: "shut", cached: true });
    for (const more of [
      { caching: { ...caching, key: "other" } },
      { params: { A: "1" } },
      { url: "http://x.test/" },
      { caching: undefined },
    ]) {
      expect(await render(site, motto, { caching, ...more })).toBe("open");
    }
    expect(await isCached(motto, {}, await newKey(site, ["pages:write"]))).toBe(false);
    await put(site, { "/a": "" });
    expect([await isCached(motto), await isCached(motto)]).toEqual([false, true]);

    const brief = { caching: { lifetime: { nanos: 50e6 } } };
    await isCached(motto, brief);
    await sleep(80);
    expect(await isCached(motto, brief)).toBe(false);
    await refused(isCached(motto, { caching: { key: "k" } }), "FIELD_INVALID", { field: "caching.lifetime" });
  });

  test("never gives one site's page to another", async () => {
    const [one, other] = [await newSite(), await newSite()];
    const outcomes = [await isCached("a", {}, one), await isCached("a", {}, other), await isCached("a", {}, one)];
    expect(outcomes).toEqual([false, false, true]);
  });

  test("never keeps a page that has written", async () => {
    await site.objectStore.putObject({ path: "/A/a" });
    const drop = () => isCached("<%FS mode=delete-object uri=/A id=a%>", { allowWrites: true });
    await drop();
    await refused(drop(), "NOT_FOUND");
  });

  test.each([
    ["<%CgiParam name=q%>", {}],
    ["<%Cookie name=a%>", {}],
    ["<%Cookie name=a value=1%>", {}],
    ["<%Condition a.cookie=a a.template=x%>", {}],
    ["a preview", { view: { kind: { $case: "preview", value: true } } }],
    ["a token", { view: { previewToken: "t" } }],
    ["the future", { view: { kind: { $case: "asOf", value: new Date("2999-01-01") } } }],
  ])("never keeps %s", async (template, more) => {
    expect([await isCached(template, more), await isCached(template, more)]).toEqual([false, false]);
  });
});
