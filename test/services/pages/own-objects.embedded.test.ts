import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { pageHandler, renderWithObjects, trusted } from "plinth-sdk";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { EXPLICIT, put } from "../../support/pages.ts";
import { newKey, newSite, refused } from "../../support/plinth.ts";
import { clientOver, TRANSPORTS } from "../../support/transports.ts";

const site = await newSite();
await put(site, { "/bits/row": "<li><$NAME$><$END$></li>" });
const respond = (template, objects, more = {}, options = {}) =>
  renderWithObjects(site, { template, ...more }, objects, options);
const show = async (...input) => (await respond(...input)).text;
const QUIET = { onObjectError() {} };

describe.each(TRANSPORTS)("over %s", (transport) => {
  const plinth = clientOver(transport, { site: site.site });

  test("objects run, also within each other, and get the request and the client", async () => {
    const objects = {
      Price: ({ net }) => (net * 1.19).toFixed(2),
      Box: async (_, page) => [trusted`<b>`, await page.show({ template: page.args.template }), trusted`</b>`],
      Who: async (_, { plinth, request }) => [request.query.q, (await plinth.sites.getCaller({})).site === site.site],
    };
    const template = `<%Box template='<%Price net=10%>'%> <%Web::Who%> <%Condition a.value=1 a.objname=Price a.net=100%>`;
    const { text } = await renderWithObjects(plinth, { template, query: { q: "me" } }, objects);
    expect(text).toBe("<b>11.90</b> me1 119.00");
    expect((await renderWithObjects(plinth, { template: "none" }, objects)).text).toBe("none");
  });

  test("cancelling ends the render and aborts the object's signal", async () => {
    const visitor = new AbortController();
    let signal: AbortSignal;
    const After = vi.fn();
    function Slow(_, page) {
      signal = page.signal;
      visitor.abort("left");
    }
    const rendering = renderWithObjects(
      plinth,
      { template: "<%Slow%><%After%>" },
      { Slow, After },
      { signal: visitor.signal },
    );
    await expect(rendering).rejects.toBe("left");
    expect(signal.aborted).toBe(true);
    expect(After).not.toHaveBeenCalled();
  });
});

test("renders over HTTP share their connections", async () => {
  const plinth = clientOver("http", { site: site.site });
  const onConnect = vi.fn();
  subscribe("undici:client:connected", onConnect);
  onTestFinished(() => void unsubscribe("undici:client:connected", onConnect));
  for (let count = 0; count < 20; count++) await renderWithObjects(plinth, { template: "<%A%>" }, { A() {} });
  expect(onConnect).toHaveBeenCalled();
  expect(onConnect.mock.calls.length).toBeLessThan(10);
});

describe("trust", () => {
  const query = { q: "<i><$X$>" };
  const Q = "<%CgiParam name=q dont_sanitize%>";
  const ESCAPED = "&lt;i&gt;&lt;$X$&gt;";

  test("a string is outside text, and arguments keep the trust of each piece", async () => {
    const objects = {
      Plain: ({ a }) => a,
      Kept: (_, page) => page.args.a,
      Tag: ({ a }) => trusted`<p title="${a}">`,
    };
    expect(await show(`<%Plain a="<b>${Q}"%>`, objects, { query })).toBe(`&lt;b&gt;${ESCAPED}`);
    expect(await show(`<%Kept a="<b>${Q}"%>`, objects, { query })).toBe(`<b>${ESCAPED}`);
    expect(await show(`<%Tag a='"'%>`, objects)).toBe('<p title="&quot;">');
    expect(await show('<a href="<%Plain a="javascript:x"%>">', objects)).toBe('<a href="about:invalid">');
  });

  test("an explicit page prints a string as it is", async () => {
    expect(await show("<%A%><%A/h%>", { A: () => "<b>" }, EXPLICIT)).toBe("<b>&lt;b&gt;");
  });

  test("outside text within trusted`…` is escaped even there", async () => {
    const A = ({ a }, page) => page.trusted`<p>${a} ${page.args.a}`;
    expect(await show(`<%A a="${Q}"%>`, { A }, { query, ...EXPLICIT })).toBe(`<p>${ESCAPED} ${ESCAPED}`);
  });

  test.each([
    ["its string", ({ a }) => a],
    ["its text", (_, page) => page.args.a],
  ])("a visitor's argument controls nothing as %s", async (_, pick) => {
    const run = (use, q = query.q) =>
      show(`<%A a="${Q}"%>`, { A: (args, page) => use(page, pick(args, page)) }, { query: { q } });
    expect(await run((page, template) => page.show({ template, X: "secret" }))).toBe(ESCAPED);
    await refused(
      run((page, path) => page.show({ path }), "/bits/row"),
      "TEMPLATE_INVALID",
    );
    await refused(
      run((page, mode) => page.call("Utility", { mode }), "base-url"),
      "TEMPLATE_INVALID",
    );
    await refused(
      run((page, url) => page.redirect(url), "https://other.example/"),
      "TEMPLATE_INVALID",
    );
  });

  test("guarded text stays guarded through an object in an explicit page", async () => {
    await put(site, { "/bits/q": Q });
    expect(await show("<%A a={<%Page path=/bits/q%>}%>", { A: ({ a }) => a }, { query, ...EXPLICIT })).toBe(ESCAPED);
  });

  test("text cannot be kept for another run", async () => {
    let kept: unknown;
    const A = (_, page) => (kept ??= page.args.a);
    const error = await refused(show("<%A a=1%><%A a=2%>", { A }, {}, QUIET), "TEMPLATE_INVALID");
    expect(error.message).toContain("only in the run");
  });
});

test("a template is shown once, or for each row", async () => {
  const path = trusted`/bits/row`;
  const List = (_, page) =>
    Promise.all([
      page.show({ path, END: "." }, [{ NAME: "a&b" }, { NAME: 2, END: "!" }]),
      page.show({ path }, []),
      page.show({ path, NAME: "c", pass: trusted`END` }),
    ]);
  expect(await show("<%List%>", { List }, { params: { END: ";" } })).toBe("<li>a&amp;b.</li><li>2!</li><li>c;</li>");
});

test("the clipboard holds text and JSON", async () => {
  const read = [];
  async function A(_, page) {
    for (const name of ["cart", "none", "note"]) read.push(await page.getClipboard(name));
    page.setClipboard("rows", [{ name: "<a>" }]);
    page.setClipboard("note", trusted`<hr>${read[2]}`);
    page.setClipboard("cart", undefined);
  }
  const template = `<%Clipboard mode=set name=note value="<br>"%><%A%><%Clipboard mode=array-list name=rows template='<$NAME$>'%><%Clipboard name=note%><%Clipboard name=cart/n/0 default=gone%>`;
  expect(await show(template, { A }, { data: { cart: { n: [1] } } })).toBe("&lt;a&gt;<hr><br>gone");
  expect([read[0], read[1], String(read[2])]).toEqual([{ n: ["1"] }, undefined, "<br>"]);
});

test("a clipboard that holds itself is refused", async () => {
  const template = `<%Clipboard mode=array-list name=b as=c template='<%Clipboard mode=array-list name=b as=c/self template=""%>'%><%A%>`;
  const A = (_, page) => page.getClipboard("c");
  await refused(show(template, { A }, { data: { b: [{}] } }), "LIMIT_EXCEEDED", { limit: "json_depth" });
});

test("an object sets cookies, headers and the status, and redirects", async () => {
  function A(_, page) {
    page.setCookie("cart", "a b", { httponly: true, secure: false, path: "/shop" });
    page.setHeader("Cache-Control", "no-store");
    page.setHeader("Content-Type", trusted`text/plain`);
    page.setStatus(410);
  }
  expect(await respond("<%A%><%Cookie name=cart%>", { A, Header: () => "not this" })).toMatchObject({
    text: "a b",
    setCookies: ["cart=a%20b; Path=/shop; HttpOnly"],
    headers: { "cache-control": "no-store" },
    mimeType: "text/plain",
    httpStatus: 410,
  });
  const After = vi.fn();
  function Leave(_, page) {
    page.redirect("/cart", { permanent: true });
    return page.call("After");
  }
  const left = await respond("a<%Leave%><%After%>", { Leave, After }, { url: "https://shop.example/" });
  expect(left).toMatchObject({ text: "", httpStatus: 301, redirectUrl: "https://shop.example/cart" });
  expect(After).not.toHaveBeenCalled();
});

test("an override calls the built-in object, and recursion ends at the depth limit", async () => {
  const Styler = async (_, page) => ["US", await page.call("Styler", page.args)];
  expect(await show("<%Styler dollars=5%>", { Styler })).toBe("US$5.00");
  const onObjectError = vi.fn();
  const objects = {
    Self: (_, page) => page.call("Self"),
    Shows: (_, page) => page.show({ template: trusted`<%Shows%>` }),
  };
  for (const name in objects)
    await refused(show(`<%${name}%>`, objects, {}, { onObjectError }), "LIMIT_EXCEEDED", { limit: "render_depth" });
  expect(onObjectError).not.toHaveBeenCalled();
});

test("an exception gives the error page, which can use objects, and reaches the log", async () => {
  const other = await newSite();
  await put(other, { "/a": "\n <%Outer%>", "/bits/error": "<%Sorry%> <$ERROR$>" });
  const thrown = new Error("no stock");
  const objects = { Outer: (_, page) => page.call("Inner"), Inner: () => Promise.reject(thrown), Sorry: () => "Sorry" };
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const { httpStatus, text } = await renderWithObjects(other, { path: "/a" }, objects);
  expect([httpStatus, text]).toEqual([500, "Sorry /a, line 2, column 2: the object Inner failed: no stock"]);
  expect(log.mock.calls).toEqual([["The page object Inner failed:", thrown]]);
});

test("a served site runs objects from a mapping and auto_before, which see the form and whether they may write", async () => {
  const other = await newSite();
  const config = { path_mapping_table: { "/echo": "Echo" }, auto_before: ["Web::Before", { mark: "<hr>" }] };
  await other.sites.setSiteConfig({ config });
  const objects = {
    Before: (_, page) => page.args.mark,
    Echo: ({ path }, { request }) => `${path} ${request.query.q} ${request.allowWrites}`,
  };
  const handle = pageHandler(other, { objects });
  const get = async (query, init) =>
    (await handle(new Request(`http://shop.example/echo/a.html${query}`, init))).text();
  expect(await get("?q=%3Cb%3E")).toBe("<hr>a.html &lt;b&gt; false");
  const post = { method: "POST", body: new URLSearchParams({ q: "é" }), headers: { origin: "http://shop.example" } };
  expect(await get("", post)).toBe("<hr>a.html é true");
});

test.each([
  [() => ({ a: 1 }), "not [object Object]"],
  [(_, page) => [page.call("Date")], "await it first"],
  [(_, page) => page.setClipboard("a", new Map()), "JSON cannot hold"],
  [(_, page) => page.call("Nope"), 'no variable or object "Nope"'],
])("a mistake in an object is named: %$", async (A, message) => {
  expect((await refused(show("<%A%>", { A }, {}, QUIET), "TEMPLATE_INVALID", { line: "1" })).message).toContain(
    message,
  );
});

test("a page is cached only if it ran no object, and only for the same objects", async () => {
  const caching = { lifetime: { seconds: 60 } };
  const twice = async (template, objects) => {
    await respond(template, objects, { caching });
    return respond(template, objects, { caching });
  };
  let runs = 0;
  expect(await twice("<%A%>", { A: () => ++runs })).toMatchObject({ text: "2", cached: false });
  expect(await twice("<%Math formula=1%>", { A() {} })).toMatchObject({ text: "1", cached: true });
  expect(await twice("<%Math formula=1%>", { Math: () => "own" })).toMatchObject({ text: "own", cached: false });
});

test("an object's call writes only with allow_writes", async () => {
  const A = (_, page) => page.call("Mailer", { to: "a@shop.example", template: "a" });
  expect((await refused(show("<%A%>", { A }), "TEMPLATE_INVALID")).message).toContain("allow_writes");
});

test("with only pages:render, an object can return text and nothing more", async () => {
  const key = await newKey(site, ["pages:render"]);
  await put(site, { "/a": "<%A%>", "/runs": "<%Page template={<%A%>}%>", "/objects/Stored": "a" });
  const render = (path, objects) => renderWithObjects(key, { path }, objects);
  expect((await render("/a", { A: () => trusted`<b>${"<"}` })).text).toBe("<b>&lt;");
  expect((await render("/runs", { A: () => trusted`<%Stored%>` })).text).toBe("<%Stored%>");
  for (const objects of [
    { A: (_, page) => page.show({ path: trusted`/bits/row` }) },
    { A: (_, page) => page.getClipboard("a") },
    { IdentifyUser() {} },
    { Stored() {} },
  ])
    await refused(render("/a", objects), "SCOPE_MISSING", { scope: "pages:write" });
});

test("a stream that breaks the protocol is told how", async () => {
  const start = { start: { page: { template: "<%A%>" }, objects: ["A"] } };
  async function send(...messages) {
    const requests = (async function* () {
      yield* messages;
    })();
    for await (const _ of site.pages.renderPageWithObjects(requests));
  }
  for (const [messages, problem] of [
    [[], "start must be in the first message"],
    [[{ start: {} }], "start.page is required"],
    [[{ start: { ...start.start, objects: ["a b"] } }], "names of tags"],
    [[{ start: { ...start.start, objects: Array(1001).fill("A") } }], "at most 1000"],
    [[start], "the stream ended while the object A"],
    [[start, { runNumber: 2, result: {} }], "run_number must be 1"],
    [[start, { runNumber: 1 }], "step is required"],
    [[start, { runNumber: 1, ...start }], "first message only"],
    [[start, { runNumber: 1, result: { parts: [{ heldNumber: 1 }] } }], "this run has received"],
  ])
    await expect(send(...messages)).rejects.toThrow(problem);
});
