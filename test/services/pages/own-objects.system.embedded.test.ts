import { once } from "node:events";
import { createServer } from "node:http";
import { renderWithObjects, trusted } from "plinth-sdk";
import { expect, onTestFinished, test, vi } from "vitest";
import { put } from "../../support/pages.ts";
import { newKey, ownServer, refused } from "../../support/plinth.ts";
import { clientOver, TRANSPORTS } from "../../support/transports.ts";

/** Returns an object that prints what `finish` is given. `started` resolves with its page once it runs. */
function heldObject() {
  let [start, finish] = [];
  const started = new Promise((resolve) => (start = resolve));
  const result = new Promise((resolve) => (finish = resolve));
  function Held(_, page) {
    start(page);
    return result;
  }
  return { Held, started, finish };
}

test("an object that outlasts the render's time gives the error page, whose own objects run", async () => {
  const { root } = await ownServer({ PLINTH_MAX_RENDER_SECONDS: "1" });
  await put(root, { "/a": "<%Held%>", "/bits/error": "<%Sorry%> <$ERROR$>" });
  const { Held, started, finish } = heldObject();
  async function Sorry(_, page) {
    finish("late");
    return page.show({ template: trusted`Sorry` });
  }
  const { text, httpStatus } = await renderWithObjects(root, { path: "/a" }, { Held, Sorry });
  expect(httpStatus).toBe(500);
  expect(text).toMatch(/^Sorry \/a, line 1, column 1: .*object Held.*render_seconds$/);
  expect((await started).signal.aborted).toBe(true);
});

test("what an object prints, stores and is answered counts against the render's size", async () => {
  const { root } = await ownServer({ PLINTH_MAX_RENDER_BYTES: "100000" });
  const text = "a".repeat(40_000);
  const repeat = (step) => (_, page) => void Array.from({ length: 20 }, (_, n) => step(page, n));
  for (const A of [
    () => [text, text, text],
    (_, page) => page.show({ template: text }, [{}, {}, {}]),
    repeat((page) => page.show({ template: text })),
    repeat((page, n) => page.setClipboard(`a${n}`, [text])),
  ])
    await refused(renderWithObjects(root, { template: "<%A%>" }, { A }), "LIMIT_EXCEEDED", { limit: "render_bytes" });
  // A run's texts are released when it ends.
  const A = (_, page) => void page.show({ template: text });
  expect((await renderWithObjects(root, { template: `${"<%A%>".repeat(20)}ok` }, { A })).text).toBe("ok");
});

test("a render holds a stream's permit until it ends, and ends when its key is revoked", async () => {
  const { root } = await ownServer({ PLINTH_OPEN_STREAMS: "1" });
  const key = await newKey(root, ["pages:write"]);
  const { Held, started } = heldObject();
  const held = refused(renderWithObjects(key, { template: "<%Held%>" }, { Held }), "API_KEY_INVALID");
  await started;
  const another = () => renderWithObjects(root, { template: "ok" }, { Held });
  await refused(another(), "OVERLOADED");
  await root.sites.revokeApiKey({ id: key.id });
  await held;
  await vi.waitFor(another);
});

test("a stopping server lets running objects finish, on every transport", async () => {
  const server = await ownServer({ PLINTH_SHUTDOWN_SECONDS: "60", PLINTH_MAX_RENDER_SECONDS: "60" });
  const objects = TRANSPORTS.map(heldObject);
  const pages = objects.map(({ Held }, at) =>
    renderWithObjects(clientOver(TRANSPORTS[at], { address: server.address }), { template: "<%Held%>" }, { Held }),
  );
  await Promise.all(objects.map(({ started }) => started));
  const stopped = server.stop();
  await expect.poll(() => server.log().map(({ msg }) => msg)).toContain("stopping");
  for (const { finish } of objects) finish("done");
  expect((await Promise.all(pages)).map(({ text }) => text)).toEqual(["done", "done", "done"]);
  expect(await stopped).toBe(0);
});

test("a render whose server dies is not repeated", async () => {
  const server = await ownServer();
  const { Held, started } = heldObject();
  const onTrailer = vi.fn();
  const page = renderWithObjects(server.root, { template: "<%Held%>" }, { Held }, { retries: 5, onTrailer });
  const failed = expect(page).rejects.toMatchObject({ status: "UNAVAILABLE", neverStarted: false });
  await started;
  await server.stop("SIGKILL");
  await failed;
  expect(onTrailer).toHaveBeenCalledTimes(1);
});

test("a proxy that waits for the whole request is named as the cause", async () => {
  const proxy = createServer();
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => {
    vi.useRealTimers();
    proxy.close().closeAllConnections();
  });
  const plinth = clientOver("fetch", { address: `127.0.0.1:${proxy.address().port}` });
  const failed = expect(renderWithObjects(plinth, { path: "/" }, { A() {} })).rejects.toThrow("holds back a response");
  await once(proxy, "request");
  vi.advanceTimersByTime(15_000);
  await failed;
});
