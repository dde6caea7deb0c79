import { expect, test } from "vitest";
import { redirect, reply, startOrigin, status } from "../../support/origin.ts";
import { basic, fails, newFetcher } from "./support.ts";

const asBytes = (text) => Buffer.from(text).toString("latin1");

test.each([
  ["/a%20b.jpg", "/a%20b.jpg"],
  ["/a b.jpg", "/a%20b.jpg"],
  ["/a+b.jpg", "/a+b.jpg"],
  ["/a%2520b%2F.jpg", "/a%2520b%2F.jpg"],
  ["/é.jpg", "/%C3%A9.jpg"],
  ["/voilà", "/voil%C3%A0"],
  ["/100%.jpg", "/100%25.jpg"],
  ["/a.jpg?q=é b&s=a%2B+#top", "/a.jpg?q=%C3%A9%20b&s=a%2B+"],
])("%s is sent as %s, typed or in a Location", async (typed, sent) => {
  const origin = await startOrigin({ [sent]: "file", "/in/go": redirect(asBytes(`..${typed}`)) });
  const { get } = newFetcher();
  for (const url of [origin.url(typed), `\u00a0 ${origin.url(typed)}\r\n`, origin.url("/in/go")])
    expect(await get(url)).toMatchObject({ text: "file", url: origin.url(sent) });
});

test("an international host is looked up and sent as punycode", async () => {
  const origin = await startOrigin({ "/": "file" });
  origin.routes["/go"] = redirect(asBytes(`//bücher.test:${origin.port}/`));
  const { get } = newFetcher();
  for (const url of [`HTTP://Bücher.test:${origin.port}`, origin.url("/go")]) {
    await get(url);
    expect(origin.requests.at(-1).headers.host).toBe(`xn--bcher-kva.test:${origin.port}`);
  }
});

test("what is not an http URL is refused, without its password", async () => {
  const { host } = await startOrigin();
  const { get } = newFetcher();
  for (const url of [" ", "a.jpg", `http://me:hunter2@${host}x/`, `http://${host}/${"a".repeat(9000)}`])
    expect((await fails(get(url), "FIELD_INVALID", { field: "source.url" })).message).not.toContain("hunter2");
  for (const url of [`ftp://${host}/`, "data:,a"]) await fails(get(url), "FETCH_FORBIDDEN");
});

test("the caller's headers stay with the first origin, and do not come back", async () => {
  const home = await startOrigin({ "/": redirect("/near", 301), "/back": "file" });
  const away = await startOrigin({ "/": redirect(home.url("/back"), 308) });
  home.routes["/near"] = redirect(away.url(), 307);
  const referrer = `http://me:secret@${home.host}/é#top`;
  const options = { userAgent: "Shop/1", referrer, cookies: { a: "1", b: "x=y" }, user: "zoë", password: "p:q" };
  await newFetcher().get(home.url(), { options });
  const own = ({ headers }) => [headers["user-agent"], headers.referer, headers.cookie, headers.authorization];
  const sent = ["Shop/1", home.url("/%C3%A9"), "a=1; b=x=y", basic("zoë:p:q")];
  const plain = [expect.stringMatching(/^Plinth\/\d/), undefined, undefined, undefined];
  expect([...home.requests, ...away.requests].map(own)).toEqual([sent, sent, plain, plain]);
});

test("a URL's own user and password are sent, and never shown", async () => {
  const away = await startOrigin({ "/": "file" });
  const origin = await startOrigin({ "/": redirect(away.url()) });
  const { get } = newFetcher({ PLINTH_FETCH_USER_AGENT: "Mine/2" });
  await get(`http://zoë:p%40ss%@${origin.host}/`);
  expect(origin.requests[0].headers).toMatchObject({ authorization: basic("zoë:p@ss%"), "user-agent": "Mine/2" });
  expect(away.requests[0].headers).not.toHaveProperty("authorization");
  const metadata = { url: origin.url("/gone"), http_status: "404", temporary: "false" };
  const error = await fails(get(`http://me:hunter2@${origin.host}/gone`), "FETCH_FAILED", metadata);
  expect(error.message).not.toContain("hunter2");
});

test.each([
  ["user_agent", { userAgent: "a\r\nb: hunter2" }],
  ["user_agent", { userAgent: "店" }],
  ["user_agent", { userAgent: "a".repeat(9000) }],
  ["referrer", { referrer: "hunter2" }],
  ["cookies", { cookies: { "a b": "hunter2" } }],
  ["cookies", { cookies: { a: "hunter2; b=c" } }],
  ["user", { user: "a:b" }],
  ["password", { password: "hunter2\n" }],
])("a %s that cannot be a header is refused by name, case %#", async (name, options) => {
  const origin = await startOrigin();
  const call = newFetcher().get(origin.url(), { options, optionsField: "source.fetch" });
  const error = await fails(call, "FIELD_INVALID", { field: `source.fetch.${name}` });
  expect(error.message).not.toContain("hunter2");
});

test("follows redirects up to the limit, and fails on broken ones", async () => {
  const origin = await startOrigin({
    "/0": reply("file", { "cache-control": "max-age=600" }),
    "/1": status(303, { location: "0", "cache-control": "max-age=60" }),
    "/2": redirect("1"),
    "/3": redirect("2"),
    "/nowhere": status(302),
    "/junk": redirect("http://"),
  });
  const { get } = newFetcher({ PLINTH_MAX_FETCH_REDIRECTS: "2" });
  expect(await get(origin.url("/2"))).toMatchObject({ text: "file", freshSeconds: 60 });
  await fails(get(origin.url("/3")), "LIMIT_EXCEEDED", { limit: "fetch_redirects", maximum: "2", actual: "3" });
  for (const path of ["/nowhere", "/junk"]) await fails(get(origin.url(path)), "FETCH_FAILED", { http_status: "302" });
});

test("asks conditionally, but only the URL that gave the validators", async () => {
  const headers = { etag: '"1"', "last-modified": "Wed, 01 Jan 2020 00:00:00 GMT", "content-type": "image/png" };
  const file = (request, response) =>
    (request.headers["if-none-match"] ? status(304, { "cache-control": "max-age=9" }) : reply("file", headers))(
      request,
      response,
    );
  const origin = await startOrigin({ "/a": file, "/b": file, "/latest": redirect("/a"), "/unasked": status(304) });
  const { get } = newFetcher();
  const validators = await get(origin.url("/latest"));
  expect(validators).toMatchObject({ notModified: false, contentType: "image/png", freshSeconds: undefined });
  const current = { notModified: true, body: undefined, etag: '"1"', freshSeconds: 9 };
  expect(await get(origin.url("/latest"), { validators })).toMatchObject(current);
  expect(origin.requests.at(-1).headers["if-modified-since"]).toBe(headers["last-modified"]);
  expect(await get(origin.url("/a"), { validators: { etag: '"1"' } })).toMatchObject(current);
  origin.routes["/latest"] = redirect("/b");
  expect(await get(origin.url("/latest"), { validators })).toMatchObject({ notModified: false, text: "file" });
  await fails(get(origin.url("/unasked")), "FETCH_FAILED", { http_status: "304" });
});

test("HEAD gives the headers of a file of any size, and falls back to GET where it is not known", async () => {
  const file = reply("a long file", { etag: '"1"' });
  const origin = await startOrigin({
    "/": file,
    "/old": (request, response) => (request.method === "HEAD" ? status(405) : file)(request, response),
  });
  const { get } = newFetcher({ PLINTH_MAX_STREAM_BYTES: "2" });
  for (const path of ["/", "/old"])
    expect(await get(origin.url(path), { head: true })).toMatchObject({ etag: '"1"', body: undefined });
  expect(origin.requests.map(({ method }) => method)).toEqual(["HEAD", "HEAD", "GET"]);
});
