import fc from "fast-check";
import { expect, test } from "vitest";
import { EXPLICIT, put, render, respond } from "../../support/pages.ts";
import { newSite, refused } from "../../support/plinth.ts";

const [site, bare] = [await newSite(), await newSite()];
await site.sites.setSiteConfig({
  config: {
    base_url: "http://shop.example/",
    extra_urls: { pics: "https://pics.example" },
    default_title: "The shop",
    copyright: "(C) Figs & Co",
  },
});
const url = "https://www.shop.example/fruit/list.html";
const invalid = async (call, words) => expect((await refused(call, "TEMPLATE_INVALID")).message).toContain(words);

test.each([
  ["<%URL%>", "https://shop.example/fruit/list.html"],
  ["<%URL active insecure top%>", "http://www.shop.example"],
  ['<%URL x="pics"%> <%URL x="none"%>', "https://pics.example https://shop.example"],
  ['<%Utility mode="current-url" active secure="0"%>', "http://www.shop.example/fruit/list.html"],
  ['<%Utility mode="show-pagedesc"%> <%Utility mode="show-pagedesc" name="prefix"%>', "/fruit/list.html /fruit"],
])("%s", async (template, text) => expect(await render(site, template, { url })).toBe(text));

test("the request's address is outside text, and stands in for a missing base", async () => {
  expect(await render(bare, "<%URL%> <%URL uri%>", { url: "http://a.example//b.example/'&" })).toBe(
    "http://a.example/b.example/&#39;&amp; /b.example/&#39;&amp;",
  );
  await invalid(render(site, '<script src="<%URL active top%>/a.js">', { url }), "text from outside");
  await invalid(render(bare, "<%URL top%>"), "base_url");
  await invalid(render(site, "<%URL%>"), "url in the request");
});

test("a base URL's folder is not repeated", async () => {
  const nested = await newSite();
  await nested.sites.setSiteConfig({ config: { base_url: "https://shop.example/fruit" } });
  expect(await render(nested, "<%URL%> <%URL active top%>", { url })).toBe(
    "https://shop.example/fruit/list.html https://www.shop.example/fruit",
  );
});

test.each([[{}], [EXPLICIT]])("Header and Footer frame a page, and escape once: %j", async (escaping) => {
  const text = await render(site, '<%Header title="<$V$>" description="<$V$>"%>x<%Footer%>', {
    params: { V: '<"&' },
    ...escaping,
  });
  expect(text).toContain('<title>&lt;"&amp;</title>\n<META NAME="Description" CONTENT="&lt;&quot;&amp;">\n</head>');
  expect(text).toMatch(/^<!doctype html>.*<body>x<\/body>\n<\/html>$/s);
  expect(await render(site, "<%Header%>", escaping)).toContain("<title>The shop</title>");
});

test("a site's own header and footer get the tag's arguments", async () => {
  await put(bare, { "/bits/page-header": "<$TITLE$>|<$META$>|<$TAB$>" });
  expect(
    await render(bare, '<%Header title="T" keywords="<$V$>" TAB="2"%>', { params: { V: "a<" }, ...EXPLICIT }),
  ).toBe('T|<META NAME="Keywords" CONTENT="a&lt;">\n|2');
  expect(await render(site, `<%Footer title="T" template='<$TITLE$> <$COPYRIGHT.HTML$>'%>`)).toBe(
    "T &copy; Figs &amp; Co",
  );
});

test("Header sets the type, the status and headers", async () => {
  const template =
    '<%Header type="text/csv" http.Cache_Control="no-store"%><%Header http.name="-Status" http.value="410 Gone"%><%Header http.name="X-Tag" http.value="<$V$>"%><$V$>';
  expect(await respond(site, template, { params: { V: "a,<b>" } })).toMatchObject({
    text: '"a,<b>"',
    mimeType: "text/csv",
    httpStatus: 410,
    headers: { "cache-control": "no-store", "x-tag": "a,<b>" },
  });
  expect(await respond(site, '<%Header status="404" title="Lost"%>')).toMatchObject({
    httpStatus: 404,
    text: expect.stringContaining("Lost"),
  });
});

test.each([
  ['type="<$V$>"', "text/plain", "cannot come from outside"],
  ['status="<$V$>"', "404", "cannot come from outside"],
  ['http.Content_Type="<$V$>"', "text/plain", "cannot come from outside"],
  ['http.name="<$V$>" http.value="1"', "X-A", "cannot come from outside"],
  ['http.Refresh="0;url=<$V$>"', "//other.example", "cannot come from outside"],
  ['http.X_A="<$V$>"', "1\r\nX-B: 2", "one line"],
  ['http.Location="/"', "", "cannot set the header"],
  ['status="99"', "", "from 200 to 599"],
  ['type="csv"', "", "must be like"],
])("Header refuses %s", (args, V, words) => invalid(render(site, `<%Header ${args}%>`, { params: { V } }), words));

test("Redirect ends the page and keeps its cookies", async () => {
  const template = `a<%Cookie name="c" value="1"%><%Page template='<%Redirect url="/in" permanent%>'%><$MISSING$>`;
  expect(await respond(site, template, { url })).toMatchObject({
    text: "",
    httpStatus: 301,
    redirectUrl: "https://www.shop.example/in",
    setCookies: ["c=1; Path=/"],
  });
  expect(await respond(bare, '<%Redirect url="/é?a=1 2"%>')).toMatchObject({
    httpStatus: 302,
    redirectUrl: "/%C3%A9?a=1%202",
  });
});

const redirected = async (args, X, more) =>
  (await respond(site, `<%Redirect ${args}%>`, { url, params: { X }, ...more })).redirectUrl;

test.each([
  ['url="next.html" base', "", "https://shop.example/fruit/next.html"],
  ['url="https://other.example/"', "", "https://other.example/"],
  ['url="<$X$>"', "/cart?a=1", "https://www.shop.example/cart?a=1"],
  ['url="<$X$>"', "https://pics.example/a", "https://pics.example/a"],
  ['url="<$X$>"', "/\\other.example", "https://www.shop.example/%5Cother.example"],
  ['url="<$X$>"', "/\t/other.example\r\nA: b", "https://www.shop.example/%09/other.example%0D%0AA:%20b"],
  ['url="https://pay.example<$X$>"', "/go", "https://pay.example/go"],
  ['url="app://open?id=<$X/q$>"', "a&b", "app://open?id=a%26b"],
  ['url="<$X/raw$>"', "https://other.example/", "https://other.example/"],
])("Redirect %s with %j", async (args, X, target) => expect(await redirected(args, X)).toBe(target));

test.each([
  ["<$X$>", "//other.example"],
  ["<$X$>", " HTTPS:other.example"],
  ["<$X$>", "https://shop.example@other.example"],
  ["<$X$>", "https://shop.example:8443/"],
  ["<$X$>", "javascript://shop.example/%0aalert(1)"],
  ["/<$X$>", "/other.example"],
  ["https://pay.example<$X$>", ".other.example"],
  ["https://pay.example<$X$>", "@other.example"],
  ["https://<$X$>.pay.example/", "other.example/"],
])("Redirect refuses %s with %j, unless escaping is explicit", async (given, X) => {
  await invalid(redirected(`url="${given}"`, X), "cannot redirect off the site");
  expect(await redirected(`url="${given}"`, X, EXPLICIT)).not.toBe("");
});

test("whatever a visitor types, a browser stays on the site or the author's host", async () => {
  const unit = fc.constantFrom(
    ..."//\\\t\n\0 @:.?#。",
    "//",
    "https:",
    "http://",
    "other.example",
    "shop.example",
    "%2f",
    "..",
  );
  const starts = fc.constantFrom("", "", "/", "https://pay.example", "https://pay.example/", "https://", "//");
  const seen = { followed: 0, refused: 0 };
  const property = fc.asyncProperty(
    starts,
    fc.string({ unit, minLength: 1, maxLength: 6 }),
    fc.boolean(),
    async (start, X, knowsItself) => {
      const call = respond(
        knowsItself ? site : bare,
        `<%Redirect url="${start}<%CgiParam name={x} keep_zeros keep_spaces%>"%>`,
        {
          query: { x: X },
          url: knowsItself ? url : "",
        },
      );
      const { redirectUrl, reason } = await call.catch((error) => error);
      seen[reason ? "refused" : "followed"]++;
      if (reason) expect(reason).toBe("ERROR_REASON_TEMPLATE_INVALID");
      else expect(["shop.example", "www.shop.example", "pay.example"]).toContain(new URL(redirectUrl, url).host);
    },
  );
  await fc.assert(property, { seed: 12, numRuns: 250 });
  expect(Math.min(seen.followed, seen.refused)).toBeGreaterThan(30);
});

test("a page reads the cookies that it has set or ended, unless it asks for those received", async () => {
  const read = "<%Cookie name=a default=-%><%Cookie name=a received%> ";
  const template = `${read}<%Cookie name=a value=2 expires=+1h%>${read}<%Cookie name=a value=3 expires=-1d%>${read}`;
  expect(await render(site, template, { cookies: { a: "1" } })).toBe("11 21 -1 ");
});

test.each([
  ["headers", (at) => `<%Header http.X_${at}=1%>`],
  ["cookies", (at) => `<%Cookie name=c${at} value=1%>`],
])("a page can set a hundred %s", async (what, tag) => {
  const tags = (length) => Array.from({ length }, (_, at) => tag(at)).join("");
  expect(await render(site, tags(100))).toBe("");
  await invalid(render(site, tags(101)), `at most 100 ${what}`);
});

test("a cookie has the attributes given, and a redirect its target", async () => {
  const cookie = "<%Cookie name=a value=é path=/p domain=shop.example expires=86400 secure httponly samesite=Lax%>";
  expect(await respond(site, `${cookie}<%Redirect url=/a target=_top%>`)).toMatchObject({
    setCookies: [
      "a=%C3%A9; Path=/p; Domain=shop.example; Expires=Fri, 02 Jan 1970 00:00:00 GMT; Secure; HttpOnly; SameSite=Lax",
    ],
    headers: { "window-target": "_top" },
  });
});
