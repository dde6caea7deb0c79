import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { quadrants } from "../../../support/images.ts";
import { inOrder, redirect, reply, startOrigin, status } from "../../../support/origin.ts";
import { client, refused } from "../../../support/plinth.ts";
import { fetchingServer } from "../support.ts";

const { server, origin, other } = await fetchingServer({ PLINTH_MAX_MESSAGE_BYTES: String(2 ** 21) });
const { imageCache } = client({ address: server.address });
const png = await quadrants(60, 40).png().toBuffer();
const sentTo = (where, path) => where.requests.filter((request) => request.path === path);
const local = (url) => url.replace(origin.url(""), "");

function page(body, headers = { "content-type": "text/html" }) {
  const path = `/pages/${Object.keys(origin.routes).length}.html`;
  origin.routes[path] = reply(body, headers);
  return origin.url(path);
}

async function listed(body, headers = undefined, more = {}) {
  const { images } = await imageCache.listPageImages({ pageUrl: page(body, headers), ...more });
  return images.map(({ url }) => local(url));
}

test("the manual's example: today's chart, fetched again only when it has changed", async () => {
  const modified = "Tue, 05 Mar 2024 06:00:00 GMT";
  origin.routes["/charts/2024/"] = '<img src="logo.png"><img src="rain-0304.png"><img src="rain-0305.png">';
  origin.routes["/charts/2024/rain-0305.png"] = reply(png, {
    "last-modified": modified,
    "content-type": "Image/JPEG; a=b",
  });
  const referenceTime = new Date("2024-03-05T23:59:59Z");
  const chart = { pageUrl: origin.url("/charts/%Y/"), pattern: "rain-%m%d\\.png$", expandTime: true, referenceTime };

  const grabbed = await imageCache.grab(chart);
  expect(grabbed).toMatchObject({
    url: origin.url("/charts/2024/rain-0305.png"),
    info: { mimeType: "image/png", width: 60, height: 40 },
    md5: createHash("md5").update(png).digest("hex"),
    modifyTime: new Date(modified),
    originMimeType: "image/jpeg",
  });
  expect(png.equals(grabbed.data)).toBe(true);
  expect(await imageCache.resolveGrab(chart)).toEqual({ url: grabbed.url, originMimeType: "" });
  expect((await imageCache.resolveGrab({ ...chart, head: true })).modifyTime).toEqual(grabbed.modifyTime);
  expect(sentTo(origin, local(grabbed.url)).map(({ method }) => method)).toEqual(["GET", "HEAD"]);
});

test("a url is grabbed with no page, and has time codes only when asked", async () => {
  origin.routes["/a%20b/2001.png"] = png;
  const request = { url: "../a%%20b/%Y.png", pageUrl: origin.url("/unread/#top"), expandTime: true };
  expect((await imageCache.grab({ ...request, referenceTime: new Date("2001-06-01") })).modifyTime).toBeUndefined();
  expect(sentTo(origin, "/a%20b/2001.png")[0].headers.referer).toBe(origin.url("/unread/"));
  expect(sentTo(origin, "/unread/")).toEqual([]);
  const before = Math.floor(Date.now() / 1000);
  const { url } = await imageCache.resolveGrab({ url: origin.url("/%s"), expandTime: true });
  expect(Number(local(url).slice(1))).toBeGreaterThanOrEqual(before);
  expect((await imageCache.resolveGrab({ url: origin.url("/a%20b") })).url).toBe(origin.url("/a%20b"));
});

test("index counts the matches, and a pattern may pick a smaller file", async () => {
  const pageUrl = page(`<meta property=og:image content=/og.jpg>
    <img src=/a.gif><img src=/b.png srcset="/b2.png 2x" alt=" A\n b "><img src=/c.gif>`);
  const resolve = async (more) => local((await imageCache.resolveGrab({ pageUrl, ...more })).url);
  expect(await resolve({})).toBe("/og.jpg");
  expect(await resolve({ index: 1, kinds: ["PAGE_IMAGE_KIND_IMG"] })).toBe("/b2.png");
  expect(await resolve({ pattern: "(?i)\\.GIF", index: 1 })).toBe("/c.gif");
  expect((await imageCache.listPageImages({ pageUrl, pattern: "b\\.png" })).images).toEqual([
    {
      url: origin.url("/b.png"),
      kind: "PAGE_IMAGE_KIND_IMG",
      alt: "A b",
      otherUrls: [origin.url("/b2.png")],
      index: 0,
    },
  ]);
  await refused(resolve({ pattern: "gif", index: 2 }), "NOT_FOUND", { matches: "2" });
});

test("a page's images come in pages, each with its index", async () => {
  const request = { pageUrl: page("<img src=/a><img src=/skipped><img src=/b><img src=/c>"), pattern: "/.$" };
  const first = await imageCache.listPageImages({ ...request, pageSize: 2 });
  const { nextPageToken: pageToken } = first;
  const rest = await imageCache.listPageImages({ ...request, pageToken });
  expect([...first.images, ...rest.images].map(({ index, url }) => index + local(url))).toEqual(["0/a", "1/b", "2/c"]);
  expect(rest).toMatchObject({ pageUrl: request.pageUrl, nextPageToken: "" });
  await refused(imageCache.listPageImages({ ...request, pattern: "", pageToken }), "FIELD_INVALID");
});

test("a later page of images expands the time of the first", async () => {
  origin.routes["/timed"] = "<img src=/a><img src=/b>";
  const request = { pageUrl: origin.url("/timed?%s"), expandTime: true, pageSize: 1 };
  const { pageUrl, nextPageToken: pageToken } = await imageCache.listPageImages(request);
  await expect.poll(() => Math.floor(Date.now() / 1000)).toBeGreaterThan(Number(pageUrl.split("?")[1]));
  expect((await imageCache.listPageImages({ ...request, pageToken })).pageUrl).toBe(pageUrl);
});

test.each([
  ["<img src=a><base href=/x/><base href=/y/><IMG SRC=' b?c=1&amp;d&copy=2#e '>", ["/x/a", "/x/b?c=1&d&copy=2"]],
  ["<base href='javascript:0'><img src=a><img src=a>", ["/pages/a", "/pages/a"]],
  ["<img src=/s srcset='/w_9,h_9/m 900w,/w_20,h_20/l 2000w, /t 100w'>", ["/w_20,h_20/l"]],
  [
    "<picture><source type=image/jxl srcset='/j 9x'><source srcset='/l 2x'><img src=/s></picture><video><source srcset='/v 3x'></video><img src=/t>",
    ["/l", "/t"],
  ],
  ["<img src='data:image/gif;base64,R0' data-src=/a><img src=/blank.gif data-srcset='/b 1x, /c 2x'>", ["/a", "/c"]],
  ["<img data-lazy-src=/a><noscript><img src=/a></noscript><noscript><img src=/b></noscript>", ["/a", "/b"]],
  [
    "<meta property=og:image content=/a><meta name=twitter:image content=/a><meta name=Twitter:Image:Src content=/b><meta property=og:image:width content=9>",
    ["/a", "/b"],
  ],
  [
    "<!-- <img src=/a> --><script>'<img src=/b>'</script><textarea><img src=/c></textarea><template><img src=/d></template><svg><title/></svg><img src=/e>",
    ["/e"],
  ],
  ["<img><img src=''><img src=#><img src=file:///a><img src='http://['><img src=/a", []],
])("%s", async (html, urls) => {
  expect(await listed(html)).toEqual(urls);
});

test("the charset comes from the BOM, the header, a meta or else is UTF-8, and bears on the query", async () => {
  const img = '<img src="/é?é">';
  const [inUtf8, inLatin] = [["/%C3%A9?%C3%A9"], ["/%C3%A9?%E9"]];
  const saying = (charset) => ({ "content-type": `text/html; charset="${charset}"` });
  expect(await listed(img)).toEqual(inUtf8);
  await expect(listed(Buffer.from(img, "latin1"))).rejects.toThrow(/declares no charset.*not valid UTF-8/);
  expect(await listed(Buffer.from(`<meta charset=latin1>${img}`, "latin1"))).toEqual(inLatin);
  expect(await listed(`\ufeff${img}`, saying("latin1"))).toEqual(inUtf8);
  expect(await listed(Buffer.from(`\ufeff${img}`, "utf16le"))).toEqual(inUtf8);
  expect(await listed(`<meta charset=koi8-r>${img}`, saying("UTF-8"))).toEqual(inUtf8);
  expect(await listed(`<meta charset=utf-16>${img}`, saying("nonsense"))).toEqual(inUtf8);
  expect(await listed(Buffer.from('<img src="/\x80?\x80">', "latin1"), saying("iso-8859-1"))).toEqual([
    "/%E2%82%AC?%80",
  ]);
  const late = `<!--${" ".repeat(2000)}--><meta http-equiv=Content-Type content="text/html; charset=Shift_JIS">`;
  expect(await listed(Buffer.from(`${late}<img src="/\x94\x4c?\x94\x4c">`, "latin1"))).toEqual(["/%E7%8C%AB?%94L"]);
});

test("credentials, cookies and the page's path stay with its origin; the user agent goes everywhere", async () => {
  origin.routes["/door"] = status(302, { location: "/members", "set-cookie": "session=new" });
  origin.routes["/members"] = reply(`<img src=/own.png><img src=${other.url("/far.png")}><img src=/moved.png>`, {
    "set-cookie": ["seen=1; Path=/", "narrow=1; Path=/members", "old=1; Max-Age=0"],
  });
  Object.assign(origin.routes, { "/own.png": png, "/moved.png": redirect(other.url("/landed.png")) });
  Object.assign(other.routes, { "/far.png": png, "/landed.png": png });
  const fetch = { userAgent: "Reader", cookies: { session: "old", lang: "fr" }, referrer: other.url("/from") };
  const pageUrl = origin.url("/door").replace("//", "//ann:secret@");
  for (const index of [0, 1, 2]) expect((await imageCache.grab({ pageUrl, index, fetch })).url).not.toContain("ann");

  const [authorization, referer] = [`Basic ${btoa("ann:secret")}`, origin.url("/members")];
  const headersAt = (where, path) => sentTo(where, path)[0].headers;
  expect(headersAt(origin, "/members")).toMatchObject({ cookie: "lang=fr; session=new", referer: fetch.referrer });
  expect(headersAt(origin, "/own.png")).toMatchObject({
    authorization,
    referer,
    cookie: "lang=fr; session=new; seen=1",
  });
  expect(headersAt(other, "/far.png")["user-agent"]).toBe("Reader");
  for (const path of ["/far.png", "/landed.png"]) {
    const { authorization, cookie, referer: from } = headersAt(other, path);
    expect([authorization, cookie, from]).toEqual([undefined, undefined, origin.url()]);
  }
  await imageCache.grab({ pageUrl: origin.url("/members"), index: 1, fetch: { user: "bo", password: "x" } });
  expect(sentTo(other, "/far.png")[1].headers.authorization).toBeUndefined();
  await imageCache.grab({ url: origin.url("/own.png"), fetch: { user: "bo", password: "x" } });
  expect(sentTo(origin, "/own.png")[1].headers).toMatchObject({ authorization: `Basic ${btoa("bo:x")}` });
  expect(sentTo(origin, "/own.png")[1].headers.cookie).toBeUndefined();
});

test("attempts outlast a failing origin, and a slow one is left when the caller leaves", async () => {
  origin.routes["/flaky"] = inOrder(status(503), status(503), "<img src=/flaky.png>");
  origin.routes["/flaky.png"] = inOrder(status(500), png);
  await refused(imageCache.grab({ pageUrl: origin.url("/flaky") }), "FETCH_FAILED", { http_status: "503" });
  expect((await imageCache.grab({ pageUrl: origin.url("/flaky"), maxAttempts: 2 })).info.width).toBe(60);
  const caller = new AbortController();
  const hungUp = new Promise((resolve) => {
    origin.routes["/slow"] = (_, response) => response.on("close", resolve).write("<img", () => caller.abort());
  });
  await expect(imageCache.grab({ pageUrl: origin.url("/slow") }, { signal: caller.signal })).rejects.toThrow();
  await hungUp;
});

test("what is no page, no image or not allowed is refused", async () => {
  const closed = await startOrigin({ "/": png });
  await refused(imageCache.grab({ pageUrl: page(`<img src=${closed.url()}>`) }), "FETCH_FORBIDDEN");
  expect(closed.sockets).toEqual([]);
  await refused(listed(png, { "content-type": "image/png" }), "FIELD_INVALID", { field: "page_url" });
  const url = page("Not found");
  expect((await refused(imageCache.grab({ url }), "IMAGE_UNREADABLE")).message).toContain(url);
  await refused(imageCache.grab({ url: page(png.subarray(0, -40)) }), "IMAGE_UNREADABLE");
});

test.each([
  ["page_url", { pageUrl: "" }],
  ["pattern", { pattern: "(?<=a)\\1(" }],
  ["pattern", { pattern: "a".repeat(1025) }],
  ["pattern", { pattern: "%Q", expandTime: true }],
  ["pattern", { pattern: "a", url: "a" }],
  ["max_attempts", { maxAttempts: 11 }],
  ["reference_time", { referenceTime: new Date() }],
  ["fetch.cookies", { fetch: { cookies: { a: "b;c" } } }],
])("a bad %s is refused before any fetch", async (field, request) => {
  await refused(imageCache.grab({ pageUrl: origin.url("/never"), ...request }), "FIELD_INVALID", { field });
  expect(sentTo(origin, "/never")).toEqual([]);
});

test("deep and huge pages give a result or a refusal", async () => {
  expect(await listed(`${"<div><b><table>".repeat(100_000)}<img src=/deep>`)).toEqual(["/deep"]);
  const attributes = Array.from({ length: 100_000 }, (_, n) => `a${n}`).join(" ");
  expect(await listed(`<img ${attributes} srcset="${",".repeat(500_000)}/wide${",".repeat(500_000)}">`)).toEqual([
    "/wide",
  ]);
  expect(await listed(`<img src=/${"a".repeat(5000)}>`, undefined, { pattern: "(a+)+b" })).toEqual([]);
  await refused(listed(" ".repeat(2 ** 21 + 1)), "LIMIT_EXCEEDED", { limit: "message_bytes" });
  const multiplied = `<base href=/${"a".repeat(8000)}/>${"<img src=b>".repeat(10_000)}`;
  await refused(listed(multiplied, undefined, { pattern: "none" }), "LIMIT_EXCEEDED", { limit: "message_bytes" });
});
