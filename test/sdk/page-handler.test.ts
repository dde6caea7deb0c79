import fc from "fast-check";
import { expect, test } from "vitest";
import { pageHandler } from "../../sdk/dist/fetch.js";
import { ANN, PASSWORD, password, withAnn } from "../support/identity.ts";
import { EXPLICIT, put, renderPath } from "../support/pages.ts";
import { client, newKey, newSite, refused } from "../support/plinth.ts";

const ORIGIN = "https://shop.example";
const OWN = { "sec-fetch-site": "same-origin", "sec-fetch-dest": "document" };
const VALUES = `<%CgiParam name="v" keep_spaces template='[<$VALUE$>]'%>`;
const LOGIN = `<%IdentifyUser mode="login" username={<%CgiParam name="name"%>} password="${PASSWORD}"%>`;

/** Serves the templates. `visit` returns a response's `status`, `text`, `headers` and `cookie`. */
async function served(templates, config = {}, { site = undefined, more = {}, ...options } = {}) {
  const plinth = site ?? (await newSite());
  await put(plinth, templates, more);
  await plinth.sites.setSiteConfig({ config });
  const errors = [];
  const handler = pageHandler(plinth, { onError: (error) => errors.push(error.message), ...options });
  async function visit(path, headers = {}, init = {}) {
    const response = await handler(new Request(ORIGIN + path, { headers, ...init }));
    const [cookie] = response.headers.getSetCookie().map((header) => header.split(";")[0]);
    return {
      status: response.status,
      text: await response.text(),
      headers: Object.fromEntries(response.headers),
      cookie,
    };
  }
  const post = (path, body, headers = {}) => visit(path, headers, { method: "POST", body, duplex: "half" });
  return { plinth, errors, visit, post, text: async (path, headers = {}) => (await visit(path, headers)).text };
}

test("a page has its type, cookies, redirect and caching headers", async () => {
  const cached = '<%Header http.cache_control="public, max-age=60"%>';
  const { visit } = await served({
    "/index.html": 'Grüß <%Cookie name="who"%>',
    "/a.csv": '<%Header type="text/csv; charset=ISO-8859-1"%>ü',
    "/go.html": '<%Cookie name="a" value="b c"%><%Redirect url="/a.csv"%>',
    "/none.html": '<%Header status="204"%>text',
    "/public.html": cached,
    "/varied.html": `${cached}<%Cookie name="who"%>`,
    "/setting.html": `${cached}<%Cookie name="a" value="b"%>`,
  });
  const headers = { "content-type": "text/html; charset=utf-8", "cache-control": "private, no-cache" };
  expect(await visit("/", { cookie: "who=%3Cb%3E" })).toMatchObject({ status: 200, text: "Grüß &lt;b&gt;", headers });
  expect(await visit("/", {}, { method: "HEAD" })).toMatchObject({ text: "", headers: { "content-length": "7" } });
  expect(await visit("/", {}, { method: "PUT" })).toMatchObject({ status: 405, headers: { allow: "GET, HEAD, POST" } });
  expect(await visit("/a.csv")).toMatchObject({ text: "ü", headers: { "content-type": "text/csv; charset=utf-8" } });
  expect(await visit("/go.html")).toMatchObject({
    status: 302,
    cookie: "a=b%20c",
    headers: { location: `${ORIGIN}/a.csv` },
  });
  expect(await visit("/none.html")).toMatchObject({ status: 204, text: "" });
  expect((await visit("/public.html")).headers).toMatchObject({ "cache-control": "public, max-age=60" });
  expect((await visit("/varied.html")).headers.vary).toBe("Cookie");
  expect((await visit("/setting.html")).headers["cache-control"]).toBe("no-store");
});

test("a folder without its slash redirects, on the same host and beneath the base path", async () => {
  const templates = { "/about/index.html": "About", "/evil.example/a/index.html": "" };
  const { visit, post, text, plinth } = await served(templates);
  expect(await visit("/about?a=1")).toMatchObject({ status: 301, headers: { location: "/about/?a=1" } });
  expect(await post("/about", "")).toMatchObject({ status: 308, headers: { location: "/about/" } });
  expect((await visit("//evil.example/a")).headers.location).toBe("/evil.example/a/");
  expect(await text("//about//")).toBe("About");
  expect((await visit("/%ff")).status).toBe(400);
  expect(await renderPath(plinth, "/about", { serving: {} })).toMatchObject({ redirectUrl: "/about/" });

  const beneath = await served(templates, {}, { basePath: "/shop/" });
  expect((await beneath.visit("/shop/about")).headers.location).toBe("/shop/about/");
  expect((await beneath.visit("/shop")).headers.location).toBe("/shop/");
  expect(await beneath.text("/shop/about/")).toBe("About");
  for (const path of ["/about/", "/shopabout/"]) expect((await beneath.visit(path)).status).toBe(404);
});

test("any values arrive whole from a query, a urlencoded form and a multipart form", async () => {
  const { text, post } = await served({ "/a.txt": VALUES });
  const value = fc
    .string({ unit: fc.constantFrom(...'a %&=+;ü€😀"<\ufeff', "%41", "\r\n"), maxLength: 8 })
    .map((text) => `x${text}`);
  await fc.assert(
    fc.asyncProperty(fc.array(value, { minLength: 1, maxLength: 3 }), async (values) => {
      const [query, form] = [new URLSearchParams(values.map((text) => ["v", text])), new FormData()];
      for (const text of values) form.append("v", text);
      const expected = values.map((text) => `[${text}]`).join("");
      expect(await text(`/a.txt?${query}`)).toBe(expected);
      for (const body of [query, form]) expect((await post("/a.txt?v=ignored", body)).text).toBe(expected);
    }),
    { seed: 26, numRuns: 25 },
  );
});

test("a form may be in the site's charset, and one that cannot be read is refused", async () => {
  const { text, post } = await served({ "/a.txt": VALUES }, { charset: "windows-1252" }, { maxBodyBytes: 30_000 });
  expect(await text("/a.txt?v=M%FCller+%80&v=M%C3%BCller&__proto__=1")).toBe("[Müller €][Müller]");
  const multipart = { "content-type": "multipart/form-data; boundary=b" };
  const part = (more, value) => `--b\r\nContent-Disposition: form-data; name="v"${more}\r\n\r\n${value}\r\n`;
  const body = Buffer.from(`${part("", "M\xfcller")}${part('; filename="a.gif"', "GIF\0")}--b--\r\n`, "latin1");
  expect((await post("/a.txt", body, multipart)).text).toBe("[Müller][a.gif]");
  expect((await post("/a.txt", body.subarray(0, 60), multipart)).status).toBe(400);
  expect((await post("/a.txt", "{}", { "content-type": "application/json" })).status).toBe(415);
  const form = { "content-type": "application/x-www-form-urlencoded" };
  expect((await post("/a.txt", "v".repeat(30_000), form)).status).toBe(200);
  const stream = new Blob(["v".repeat(30_001)]).stream();
  expect(await post("/a.txt", stream, form)).toMatchObject({ status: 413, text: expect.stringContaining("30000") });
  expect((await post("/a.txt", "v&".repeat(10_001), form)).status).toBe(400);
});

test("mappings go by the longest prefix, in all of XAO's forms", async () => {
  const show = '<%Utility mode="show-pagedesc" name="path"%> <$prefix$> <$fullpath$>';
  const path_mapping_table = {
    "/p": { objname: "Page", objargs: { path: "/bits/p" }, urlstyle: "raw" },
    "p/help.html": { type: "default" },
    "/p/own/": [],
    "/old/": ["Redirect", "url", "/new", "permanent", 1],
    "/echo": "Echo",
    "/any": "Page",
    "/cgi-bin": { type: "external" },
    "/wrong": { type: "proxy" },
  };
  const templates = { "/bits/p": show, "/p/a": "hidden", "/p/help.html": "Help", "/p/own/a.html": "Own" };
  const { text, visit, errors, plinth } = await served(
    { ...templates, "/cgi-bin/a.pl": "x", "/objects/Inner": "x" },
    { path_mapping_table },
    { objects: { Echo: ({ path }) => path } },
  );
  expect(await text("/p/a")).toBe("a /p /p/a");
  expect(await text("/p/<b>/")).toBe("&lt;b&gt;/index.html /p /p/&lt;b&gt;/index.html");
  expect([await text("/p/help.html"), await text("/p/own/a.html")]).toEqual(["Help", "Own"]);
  expect(await visit("/old/")).toMatchObject({ status: 301, headers: { location: `${ORIGIN}/new` } });
  expect((await visit("/echo/a")).headers.location).toBe("/echo/a/");
  expect(await text("/echo/<b>.html")).toBe("&lt;b&gt;.html");
  expect(await text("/any/p/help.html")).toBe("Help");
  for (const path of ["/pa", "/cgi-bin/a.pl", "/any/bits/p", "/any/objects/Inner"])
    expect((await visit(path)).status, path).toBe(404);
  expect((await visit("/wrong")).status).toBe(500);
  expect(errors).toEqual([
    expect.stringContaining('path_mapping_table["/wrong"] in the site\'s config must have the type'),
  ]);
  // A request without `serving` is not routed.
  expect((await renderPath(plinth, "/p/a")).text).toBe("hidden");
  await refused(plinth.pages.renderPage({ template: "", serving: {} }), "FIELD_INVALID", { field: "serving" });
});

test("denied paths are not found, and a pattern that cannot be used denies everything", async () => {
  const paths = ["/bits/a", "/objects/A", "/admin/bits/a", "/x/CVS/Root", "/a.INC"];
  const templates = Object.fromEntries([...paths, "/a.off"].map((path) => [path, "text"]));
  const { visit, plinth, errors } = await served(templates, { path_deny_table: { "(?^ui:\\.inc$)": 1, "\\.off$": 0 } });
  for (const path of [...paths, "/admin//bits/a", "/admin/%62its/a", "/admin%2fbits/a", `/${"a".repeat(600)}`])
    expect((await visit(path)).status, path).toBe(404);
  expect((await visit("/a.off")).status).toBe(200);
  await plinth.sites.setSiteConfig({ config: { path_deny_table: { "^/(?!a)": 1 } }, replace: true });
  expect((await visit("/a.off")).status).toBe(500);
  expect(errors).toEqual([expect.stringContaining("is not an RE2 pattern")]);
});

test("auto_before and auto_after share the page's render", async () => {
  const before = `<%Clipboard mode="set" name="a" value="1"%>(<%Condition a.cgiparam="out" a.template='<%Redirect url="/out"%>'%>`;
  const { text, visit, plinth } = await served(
    {
      "/a.html": '<%Clipboard name="a"%><%Clipboard mode="set" name="a" value="2"%>',
      "/go.html": '<%Cookie name="page" value="1"%><%Redirect url="/in"%>',
      "/bits/after": '<%Clipboard name="a"%>)<%Header http.x_after="1"%>',
    },
    { auto_before: ["Web::Page", { template: before }], auto_after: ["Page", { path: "/bits/after" }] },
  );
  expect(await text("/a.html")).toBe("(12)");
  expect(await visit("/go.html")).toMatchObject({ status: 302, headers: { location: `${ORIGIN}/in`, "x-after": "1" } });
  const { cookie, headers } = await visit("/go.html?out=1");
  expect([cookie, headers.location, headers["x-after"]]).toEqual([undefined, `${ORIGIN}/out`, undefined]);
  expect((await renderPath(plinth, "/a.html")).text).toBe("");
});

test("a failure shows the site's own page if it has one, and never its cause by default", async () => {
  const { visit, plinth, errors } = await served({
    "/bad.html": '<%Cookie name="a" value="1"%><%Clipboard mode="set" name="left" value="L"%><%Secret%>',
    "/chosen.html": `<%Clipboard mode="set" name="/internal_error/display_path" value="/bits/chosen"%><%Secret%>`,
    "/bits/chosen": "Chosen",
    "/include.html": '<%Page path="/bits/gone"%>',
  });
  expect(await visit("/bad.html")).toMatchObject({ status: 500, text: "Internal Server Error\n", cookie: "a=1" });
  expect(await visit("/none.html")).toMatchObject({ status: 404, text: "Not Found\n" });
  expect((await visit("/include.html")).status).toBe(404);
  expect(errors).toEqual([expect.stringContaining('"Secret"'), expect.stringContaining("/bits/gone")]);
  await put(plinth, { "/bits/error": "Error <$STATUS$>" });
  expect(await visit("/none.html")).toMatchObject({ status: 404, text: "Error 404" });

  const details = ["code", "path"].map((name) => `<%Clipboard name="/internal_error/${name}"%>`).join(" ");
  await put(plinth, {
    "/bits/errors/file-not-found": "No <$FILEPATH$>",
    "/internal-error/index.html": `${details} <%Clipboard name="left"%>`,
  });
  await plinth.sites.setSiteConfig({ config: { auto_after: ["Page", { template: "." }] } });
  expect(await visit("/<b>/")).toMatchObject({ status: 404, text: "No /&lt;b&gt;/index.html." });
  expect(await visit("/bad.html")).toMatchObject({ status: 500, text: "UNKNOWN /bad.html L." });
  expect(await visit("/chosen.html")).toMatchObject({ status: 500, text: "Chosen." });
  await plinth.sites.setSiteConfig({ config: { auto_before: ["Gone", {}] }, replace: true });
  expect(await visit("/bad.html")).toMatchObject({ status: 500, text: "UNKNOWN /bad.html " });
  expect(errors.at(-1)).toContain("the config's auto_before");

  const handler = pageHandler(await newKey(plinth, ["objects:read"]), {
    onError: (error) => errors.push(error.reason),
  });
  expect(await (await handler(new Request(ORIGIN))).text()).toBe("Internal error\n");
  expect(errors.at(-1)).toBe("ERROR_REASON_SCOPE_MISSING");
});

test("a POST from another site is refused", async () => {
  const { site } = await withAnn();
  const { post } = await served({ "/in.html": LOGIN }, {}, { site, trustedOrigins: ["https://pay.example"] });
  const statusWith = async (headers) => (await post("/in.html", new URLSearchParams(ANN), headers)).status;
  for (const headers of [
    {},
    OWN,
    { origin: ORIGIN },
    { "sec-fetch-site": "cross-site", origin: "https://pay.example" },
  ])
    expect(await statusWith(headers)).toBe(200);
  for (const origin of ["https://other.example", "null", "http://shop.example", `${ORIGIN}:8443`])
    expect(await statusWith({ origin }), origin).toBe(403);
  for (const from of ["cross-site", "same-site"]) expect(await statusWith({ "sec-fetch-site": from })).toBe(403);
});

test("a GET writes only on a named path, and only from the site's own pages", async () => {
  const { site } = await withAnn();
  const page = `Form<%Condition a.cgiparam="name" a.template='${LOGIN}'%>`;
  const { visit, errors } = await served(
    { "/in/index.html": page, "/admin/a/b.html": page, "/administer.html": page },
    { write_on_get: ["/in/", "/admin/*"] },
    { site },
  );
  const query = `?name=${ANN.name}&x="<`;
  const fromLink = { referer: `${ORIGIN}/a.html`, accept: "text/html,*/*" };
  for (const path of ["/in/", "/in/index.html", "/admin/a/b.html"])
    for (const headers of [OWN, fromLink])
      expect((await visit(path + query, headers)).cookie).toMatch(/^plinth_user=./);
  expect(await visit(`/administer.html${query}`, OWN)).toMatchObject({ status: 403, cookie: undefined });
  expect(errors).toEqual([expect.stringContaining("needs a POST, or its path in write_on_get")]);

  const others = [
    {},
    ...["cross-site", "same-site", "none"].map((from) => ({ ...OWN, ...fromLink, "sec-fetch-site": from })),
    { ...OWN, "sec-purpose": "prefetch;prerender" },
    { ...OWN, "sec-fetch-dest": "image" },
    { ...fromLink, referer: "https://shop.example.other.example/" },
    { ...fromLink, accept: "image/*" },
  ];
  for (const headers of others) {
    expect(await visit("/in/", headers)).toMatchObject({ status: 200, text: "Form" });
    const asked = await visit(`/in/${query}`, headers);
    expect(asked).toMatchObject({ status: 403, cookie: undefined, headers: { "cache-control": "no-store" } });
    expect(asked.text).toContain(`<a href="/in/?name=${ANN.name}&#38;x=%22%3C">`);
    expect(asked.headers["content-security-policy"]).toContain("frame-ancestors 'none'");
  }
  expect(await visit(`/in/${query}`, OWN, { method: "HEAD" })).toMatchObject({ status: 403, cookie: undefined });
});

test("only a logged-in editor sees drafts and changes content", async () => {
  const { site, admin } = await withAnn({}, { fields: { edits: true } });
  await admin.createUser({ fields: { email: "bo@example.com", edits: false }, credential: password(PASSWORD) });
  await site.content.saveDraft({ name: "a", text: "live" });
  await site.content.publish({ all: true });
  const { version: draft } = await site.content.saveDraft({ name: "a", text: "DRAFT" });
  const templates = {
    "/in.html": LOGIN,
    "/out.html": '<%IdentifyUser mode="logout" hard_logout="0"%>',
    "/a.html": `<%Condition a.cookie="preview_mode" a.template='<%Content mode="content-set-preview" value="1"%>'%><%Content name="a"%>`,
    "/edit.html": `<%Content name="a" preview="1"%> <%Content name="a"%>`,
    "/id.html": `<%Content data_id="${draft.id}" default.template="none"%>`,
    "/publish.html": '<%Content mode="content-publish-all"%>',
  };
  const prepare = ({ headers }) => ({ caching: { lifetime: { seconds: 60 } }, editor: headers.has("x-editor") });
  const config = { editors: [{ type: "user", field: "edits" }] };
  const { visit, text, post } = await served(templates, config, { site, more: EXPLICIT, prepare });
  const logIn = async (name) => (await post("/in.html", new URLSearchParams({ name }))).cookie;
  const [ann, bo, identified] = [await logIn(ANN.name), await logIn("bo@example.com"), await logIn(ANN.name)];
  await post("/out.html", "", { cookie: identified });

  async function expectLive() {
    for (const session of ["", "plinth_user=made-up", "plinth_user=%00ü", bo, identified]) {
      const headers = { cookie: `preview_mode=1; ${session}` };
      const texts = await Promise.all(["/a.html", "/edit.html", "/id.html"].map((path) => text(path, headers)));
      expect(texts, session).toEqual(["live", "live live", "none"]);
      expect((await post("/publish.html", "", headers)).status).toBe(403);
    }
  }
  await expectLive();
  expect(await text("/a.html", { cookie: ann })).toBe("live");
  expect(await text("/a.html", { cookie: `${ann}; preview_mode=1` })).toBe("DRAFT");
  for (const headers of [{ cookie: ann }, { "x-editor": "1" }])
    expect(await visit("/edit.html", headers)).toMatchObject({
      text: "DRAFT live",
      headers: { "cache-control": "no-store" },
    });
  const { previewToken } = await site.content.createPreviewToken({});
  const reviewer = pageHandler(site, { prepare: () => ({ view: { previewToken } }) });
  expect(await (await reviewer(new Request(`${ORIGIN}/a.html`))).text()).toBe("DRAFT");
  await expectLive();
  expect((await post("/publish.html", "", { cookie: ann })).status).toBe(200);
  expect(await text("/a.html")).toBe("DRAFT");
});

test("forwarding headers count only behind trusted proxies", async () => {
  const { site, admin } = await withAnn();
  const addressOf = async (trustedProxies) => {
    const handler = pageHandler(site, { trustedProxies, remoteAddress: () => "192.0.2.9" });
    const headers = { "x-forwarded-for": "192.0.2.1, 192.0.2.2, 192.0.2.3", "x-forwarded-proto": "https" };
    const body = new URLSearchParams(ANN);
    const response = await handler(new Request("http://shop.example/in.html", { method: "POST", headers, body }));
    const { sessions } = await admin.listSessions({ userId: "ann" });
    return `${sessions[0].clientAddress} ${await response.text()}`;
  };
  await put(site, { "/in.html": `${LOGIN}<%URL%>` });
  expect(await addressOf(0)).toBe("192.0.2.9 http://shop.example/in.html");
  expect(await addressOf(2)).toBe("192.0.2.2 https://shop.example/in.html");
  expect(await addressOf(4)).toBe("192.0.2.9 https://shop.example/in.html");
  for (const options of [{ trustedProxies: true }, { trustProxy: 1 }, { objects: { A: "text" } }, { basePath: "shop" }])
    expect(() => pageHandler(client(), options)).toThrow();
});
