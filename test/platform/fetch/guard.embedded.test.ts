import { expect, test } from "vitest";
import { redirect, startOrigin } from "../../support/origin.ts";
import { basic, fails, newFetcher, startProxy } from "./support.ts";

const named = (origin, name = "pictures.test", path = "/") => `http://${name}:${origin.port}${path}`;
const onLinux = test.runIf(process.platform === "linux");

test("refuses loopback in each spelling, without connecting or telling where a name leads", async () => {
  const origin = await startOrigin({ "/": "private" });
  const { get, fetcher } = newFetcher({ PLINTH_FETCH_ALLOW: "" });
  for (const host of ["127.0.0.1", "127.1", "2130706433", "0x7f.0.0.1", "[::ffff:127.0.0.1]"]) {
    await fails(get(named(origin, host)), "FETCH_FORBIDDEN");
    expect(() => fetcher.check({ url: named(origin, host), field: "url" })).toThrow("PLINTH_FETCH_ALLOW");
  }
  const error = await fails(get(named(origin)), "FETCH_FORBIDDEN");
  expect(error.message + JSON.stringify(error.metadata)).not.toContain("127");
  expect(origin.sockets).toEqual([]);
});

test("judges each redirect, by address, name and scheme", async () => {
  const closed = await startOrigin({ "/": "private" });
  const open = await startOrigin({
    "/address": redirect(closed.url()),
    "/name": redirect(named(closed)),
    "/scheme": redirect(`ftp://${closed.host}/`),
  });
  const { get } = newFetcher({ PLINTH_FETCH_ALLOW: open.host, PLINTH_FETCH_ATTEMPTS: "3" });
  for (const path of Object.keys(open.routes)) await fails(get(open.url(path)), "FETCH_FORBIDDEN");
  expect(open.requests).toHaveLength(3);
  expect(closed.sockets).toEqual([]);
});

test("a connection that is open for an allowed name serves no other", async () => {
  const origin = await startOrigin({ "/": "private" });
  const { get } = newFetcher({ PLINTH_FETCH_ALLOW: "pictures.test" });
  for (let turn = 0; turn < 4; turn++) expect((await get(named(origin))).text).toBe("private");
  expect(origin.sockets).toHaveLength(1);
  await fails(get(named(origin, "other.test")), "FETCH_FORBIDDEN");
  await fails(get(origin.url()), "FETCH_FORBIDDEN");
});

onLinux("dials only the allowed ones of a name's addresses, from one look-up", async () => {
  const open = await startOrigin({ "/": "open" });
  const closed = await startOrigin({ "/": "closed" }, { address: "127.0.0.2", port: open.port });
  let lookups = 0;
  const lookup = async () => (lookups++ ? ["127.0.0.2"] : ["127.0.0.2", "127.0.0.1"]);
  const { get } = newFetcher({}, { lookup });
  expect((await get(named(open))).text).toBe("open");
  expect(lookups).toBe(1);
  open.sockets[0].destroy();
  await expect.poll(() => get(named(open)).catch(({ reason }) => reason)).toBe("FETCH_FORBIDDEN");
  expect(closed.sockets).toEqual([]);
});

onLinux("tries a name's next address when one refuses", async () => {
  const origin = await startOrigin({ "/": "second" });
  (await startOrigin({}, { address: "127.0.0.2", port: origin.port })).close();
  const { get } = newFetcher(
    { PLINTH_FETCH_ALLOW: "pictures.test" },
    { lookup: async () => ["127.0.0.2", "127.0.0.1"] },
  );
  expect((await get(named(origin))).text).toBe("second");
  origin.close();
  const error = await fails(get(named(origin, "pictures.test.")), "FETCH_FAILED", { temporary: "true" });
  expect(error.message).toMatch(/the connection was refused$/);
});

const failingLookup = (code) => () => Promise.reject(Object.assign(new Error(), { code, syscall: "getaddrinfo" }));

test.each([
  ["ENOTFOUND", "false"],
  ["EAI_AGAIN", "true"],
])("a look-up that ends in %s is temporary: %s", async (code, temporary) => {
  const { get } = newFetcher({}, { lookup: failingLookup(code) });
  await fails(get(named(await startOrigin())), "FETCH_FAILED", { temporary, http_status: "0" });
});

test.each(["address", "name"])("the guard holds through a proxy that is asked by %s", async (by) => {
  const closed = await startOrigin({ "/": "private" });
  const open = await startOrigin({ "/": "open", "/address": redirect(closed.url()), "/name": redirect(named(closed)) });
  const proxy = await startProxy([open, closed]);
  const { get } = newFetcher({
    PLINTH_FETCH_ALLOW: open.host,
    PLINTH_FETCH_PROXY: proxy.setting,
    PLINTH_FETCH_PROXY_BY: by,
  });
  expect((await get(named(open), { options: { user: "a", password: "b" } })).text).toBe("open");
  expect(proxy.asked()).toEqual([by === "name" ? `GET ${named(open)}` : `CONNECT ${open.host}`]);
  expect(open.requests[0].headers).toMatchObject({ host: `pictures.test:${open.port}`, authorization: basic("a:b") });
  expect(open.requests[0].headers).not.toHaveProperty("proxy-authorization");
  for (const url of [named(closed), named(closed).replace("http", "https"), open.url("/address"), open.url("/name")])
    await fails(get(url), "FETCH_FORBIDDEN");
  expect(proxy.asked().join()).not.toContain(closed.port);
});

test("a name that only the proxy knows is fetched only by name", async () => {
  const origin = await startOrigin({ "/": "open" });
  const PLINTH_FETCH_PROXY = (await startProxy([origin])).setting;
  const through = (by) =>
    newFetcher({ PLINTH_FETCH_PROXY, PLINTH_FETCH_PROXY_BY: by }, { lookup: failingLookup("ENOTFOUND") }).get(
      named(origin),
    );
  await fails(through("address"), "FETCH_FAILED");
  expect((await through("name")).text).toBe("open");
});

test("the no-proxy list takes names with their subdomains, and ranges", async () => {
  const origin = await startOrigin({ "/": "open" });
  const proxy = await startProxy([origin]);
  const { get } = newFetcher({ PLINTH_FETCH_PROXY: proxy.setting, PLINTH_FETCH_NO_PROXY: ".near.test, 127.0.0.0/8," });
  for (const host of ["near.test", "a.near.test", "127.0.0.1"]) await get(named(origin, host));
  expect(proxy.asked()).toEqual([]);
  await get(named(origin, "notnear.test"));
  expect(proxy.asked()).toHaveLength(1);
});

test("a proxy's refusal or absence is told as the proxy's", async () => {
  const origin = await startOrigin({ "/": "open" });
  const proxy = await startProxy([origin]);
  const { get } = newFetcher({ PLINTH_FETCH_PROXY: proxy.setting.replace("p%40ss", "hunter2") });
  const refusal = await fails(get(origin.url()), "FETCH_FAILED", { http_status: "407", temporary: "false" });
  proxy.close();
  const absence = await fails(get(origin.url()), "FETCH_FAILED", { temporary: "true" });
  for (const { message } of [refusal, absence]) expect(message).toMatch(/^(?!.*hunter2).*the proxy/);
  expect(origin.sockets).toEqual([]);
});
