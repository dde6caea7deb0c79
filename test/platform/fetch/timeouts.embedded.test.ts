import { expect, test } from "vitest";
import { inOrder, redirect, startOrigin, status } from "../../support/origin.ts";
import { fails, held, newFetcher } from "./support.ts";

const never = () => new Promise(() => {});

function dribble(_request, response) {
  const timer = setInterval(() => response.write("x"), 20);
  response.on("close", () => clearInterval(timer));
}

test("retries temporary failures twice, and others never", async () => {
  const cut = (_, response) => response.writeHead(200, { "content-length": 9 }).write("half", () => response.destroy());
  const origin = await startOrigin({
    "/flaky": inOrder(status(429, { "retry-after": "0" }), cut, "whole"),
    "/down": status(503),
    "/denied": status(403),
    "/later": status(503, { "retry-after": "120" }),
  });
  const { get, files } = newFetcher({ PLINTH_FETCH_ATTEMPTS: "" });
  const [flaky, later] = await Promise.all([
    get(origin.url("/flaky")),
    fails(get(origin.url("/later")), "FETCH_FAILED", { temporary: "true" }),
    fails(get(origin.url("/down")), "FETCH_FAILED", { http_status: "503", temporary: "true" }),
    fails(get(origin.url("/denied")), "FETCH_FAILED", { http_status: "403", temporary: "false" }),
  ]);
  expect([flaky.text, later.retryAfterMs, files()]).toEqual(["whole", 120_000, []]);
  const tries = Object.keys(origin.routes).map((route) => origin.requests.filter(({ path }) => path === route).length);
  expect(tries).toEqual([3, 3, 1, 1]);
});

test("the time limit ends a silent origin, a dribbling body, a look-up and a wait", async () => {
  const origin = await startOrigin({ "/silent": held(), "/dribble": dribble });
  const env = { PLINTH_MAX_FETCH_SECONDS: "1", PLINTH_FETCH_ATTEMPTS: "3", PLINTH_FETCH_ORIGIN_CONNECTIONS: "2" };
  const { get, files } = newFetcher(env, { lookup: never });
  const urls = [...["/silent", "/dribble", "/silent"].map(origin.url), `http://slow.test:${origin.port}/`];
  const errors = await Promise.all(urls.map((url) => fails(get(url), "FETCH_FAILED", { url, temporary: "true" })));
  for (const { message } of errors) expect(message).toContain("fetch_seconds");
  expect(files()).toEqual([]);
});

test("the caller's signal, or closing, ends a fetch and removes its file", async () => {
  const origin = await startOrigin({ "/": dribble });
  const { get, files, fetcher } = newFetcher();
  const caller = new AbortController();
  const cancelled = get(origin.url(), {}, caller.signal).catch((reason) => reason);
  await expect.poll(files).toHaveLength(1);
  const closed = fails(get(origin.url()), "SHUTTING_DOWN");
  await expect.poll(files).toHaveLength(2);
  const reason = new Error("gone");
  caller.abort(reason);
  expect(await cancelled).toBe(reason);
  expect(files()).toHaveLength(1);
  await expect.poll(() => origin.sockets[0].destroyed).toBe(true);
  await Promise.all([fetcher.close(), closed]);
  expect(files()).toEqual([]);
});

test("bounds the fetches at once, in all and for an origin, and the queue", async () => {
  const route = held();
  const [busy, other] = await Promise.all([startOrigin({ "/": route }), startOrigin({ "/": route })]);
  const { get } = newFetcher({
    PLINTH_FETCH_CONNECTIONS: "3",
    PLINTH_FETCH_ORIGIN_CONNECTIONS: "2",
    PLINTH_FETCH_QUEUE: "2",
  });
  const calls = [busy, busy, busy, other, other].map((origin) => get(origin.url()));
  await fails(get(other.url()), "OVERLOADED");
  await expect.poll(() => [busy.requests.length, other.requests.length]).toEqual([2, 1]);
  busy.routes["/"] = other.routes["/"] = "file";
  for (const response of route.waiting) response.end("file");
  expect((await Promise.all(calls)).map(({ text }) => text)).toEqual(Array(5).fill("file"));
});

test("a redirect does not wait for its own slot, nor for its body", async () => {
  const endless = (_, response) => response.writeHead(302, { location: "/next" }).write("moved");
  const origin = await startOrigin({ "/": endless, "/next": redirect("/file"), "/file": "file" });
  const { get } = newFetcher({ PLINTH_FETCH_CONNECTIONS: "1", PLINTH_FETCH_QUEUE: "0" });
  expect((await get(origin.url())).text).toBe("file");
});
