import { once, setMaxListeners } from "node:events";
import { connect, constants, createServer } from "node:http2";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { startProxy } from "../../../scripts/chaos/proxy.mjs";
import { client, newSite, ownServer, ROOT_KEY, refused, sharedAddress } from "../../support/plinth.ts";
import { take } from "../../support/store.ts";
import { field, frame, rawCall } from "../../support/wire.ts";

const WATCH = "/plinth.v1.ObjectStore/Watch";
const QUICK_KEEPALIVE = { "grpc.keepalive_time_ms": 200, "grpc.keepalive_timeout_ms": 3000 };
const PATIENT = { timeoutMs: 30_000 };

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Starts a watch, and returns its iterator once the server has answered. */
async function openWatch({ objectStore }, options = {}) {
  const changes = objectStore.watch({ path: "/Notes" }, options)[Symbol.asyncIterator]();
  await changes.next();
  return changes;
}

async function nextPath(changes) {
  for (;;) {
    const { change } = (await changes.next()).value;
    if (change) return change.object.path;
  }
}

/** One HTTP/2 connection, as a client in another language has it. */
function rawConnection(address) {
  const session = connect(`http://${address}`, { maxSessionMemory: 1000 }).on("error", () => {});
  onTestFinished(() => session.destroy());
  const headers = { ":method": "POST", "content-type": "application/grpc", authorization: `Bearer ${ROOT_KEY}` };
  const open = (path) => session.request({ ...headers, ":path": path }).on("error", () => {});
  return { session, open };
}

async function proxyTo(address) {
  const proxy = await startProxy(Number(address.split(":")[1]));
  onTestFinished(proxy.close);
  return Object.assign(proxy, { address: `127.0.0.1:${proxy.port}` });
}

test("a process with over 1,000 watches open can still make calls", async () => {
  const plinth = await newSite();
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  onTestFinished(() => stop.abort());
  for (let batch = 0; batch < 11; batch++)
    await Promise.all(times(100, () => openWatch(plinth, { signal: stop.signal })));
  expect((await plinth.sites.getCaller({}, PATIENT)).site).toBe(plinth.site);
});

test("by default one site may open over 10,000 streams on one connection, and is refused clearly past its share", async () => {
  const { open } = rawConnection((await ownServer()).address);
  const refusals = [];
  for (const stream of times(15_010, () => open(WATCH)))
    stream.on("response", (headers) => refusals.push(decodeURIComponent(headers["grpc-message"])));
  await expect.poll(() => refusals).toEqual(Array(10).fill("the server is busy: too many streams are open"));
  const [trailers] = await once(
    open("/plinth.v1.Sites/GetCaller")
      .end(frame(Buffer.alloc(0)))
      .resume(),
    "trailers",
  );
  expect(trailers["grpc-status"]).toBe("0");
});

test("thousands of cancellations by any client leave its other calls running", async () => {
  const { address, root } = await ownServer();
  const { session, open } = rawConnection(address);
  const goaway = once(session, "goaway");
  const watch = open(WATCH).end(frame(field(1, "/Notes")));
  let received = "";
  watch.on("data", (bytes) => (received += bytes));
  const doomed = times(2500, () => open(WATCH));
  await once(
    open("/plinth.v1.Sites/GetCaller")
      .end(frame(Buffer.alloc(0)))
      .resume(),
    "trailers",
  );
  await expect.poll(() => received).not.toBe("");

  for (const stream of doomed) stream.close(constants.NGHTTP2_CANCEL);
  expect((await goaway)[0]).toBe(constants.NGHTTP2_NO_ERROR);
  await root.objectStore.putObject({ path: "/Notes/after" });
  await expect.poll(() => received).toContain("/Notes/after");
});

test("thousands of cancellations that cross their answers fail no other call of the SDK", async () => {
  const plinth = await newSite();
  const changes = await openWatch(plinth);
  for (let batch = 0; batch < 25; batch++) {
    const stops = times(100, () => new AbortController());
    const calls = stops.map(({ signal }) => plinth.sites.getCaller({}, { signal }).catch(({ name }) => name));
    // The requests go out, and the server answers them while this process reads nothing.
    await new Promise(setImmediate);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
    for (const stop of stops) stop.abort();
    for (const outcome of await Promise.all(calls)) expect(outcome.site ?? outcome).toMatch(/^AbortError$|^s\w+$/);
    await plinth.sites.getCaller({});
  }
  await plinth.objectStore.putObject({ path: "/Notes/after" });
  expect(await nextPath(changes)).toBe("/Notes/after");
});

test.each([
  ["resets the connection", (stream) => stream.session.goaway(constants.NGHTTP2_INTERNAL_ERROR)],
  ["resets the stream", (stream) => stream.close(constants.NGHTTP2_INTERNAL_ERROR)],
  ["cancels the stream", (stream) => stream.close(constants.NGHTTP2_CANCEL)],
  ["closes the stream without a status", (stream) => stream.close()],
])("when a proxy %s, a watch resumes and a write is UNAVAILABLE", async (_, breakOff) => {
  let attempts = 0;
  const proxy = createServer().on("stream", (stream) => {
    stream.on("error", () => {});
    if (++attempts !== 2) return breakOff(stream);
    stream.respond({ "content-type": "application/grpc" });
    stream.write(frame(Buffer.alloc(0)));
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void proxy.close());
  const { objectStore } = client({ address: `127.0.0.1:${proxy.address().port}`, retries: 3 });
  expect(await take(objectStore.watch({ path: "/Notes" }), 1)).toHaveLength(1);
  await expect(objectStore.putObject({ path: "/Notes/a" })).rejects.toMatchObject({
    status: "UNAVAILABLE",
    neverStarted: false,
  });
  expect(attempts).toBe(3);
});

test("after a silent network drop, by default a watch misses nothing and a call is answered", async () => {
  const direct = await newSite();
  const proxy = await proxyTo(sharedAddress);
  const plinth = client({ address: proxy.address, site: direct.site, retries: 5 });
  const changes = await openWatch(plinth);
  proxy.strand();
  await direct.objectStore.putObject({ path: "/Notes/missed" });
  expect((await plinth.sites.getCaller({}, { timeoutMs: 60_000 })).site).toBe(direct.site);
  expect(await nextPath(changes)).toBe("/Notes/missed");
});

test("a connection that is accepted but never answered fails its calls", async () => {
  const proxy = await proxyTo(sharedAddress);
  proxy.silence();
  const { sites } = client({ address: proxy.address, channelOptions: { "grpc.keepalive_timeout_ms": 200 } });
  await expect(sites.getCaller({}, PATIENT)).rejects.toMatchObject({ status: "UNAVAILABLE", neverStarted: true });
});

test("the server ends the calls of a client that has gone silent", async () => {
  const server = await ownServer({ PLINTH_KEEPALIVE_SECONDS: "1" });
  const proxy = await proxyTo(server.address);
  await openWatch(client({ address: proxy.address }));
  proxy.strand();
  await expect.poll(() => server.log().find(({ method }) => method === WATCH)?.status).toBe("CANCELLED");
});

test("old connections are replaced without failing a call or ending a stream, and are still checked for silence", async () => {
  const server = await ownServer({ PLINTH_CONNECTION_AGE_SECONDS: "1", PLINTH_KEEPALIVE_SECONDS: "3" });
  const proxy = await proxyTo(server.address);
  const plinth = client({ address: proxy.address, channelOptions: QUICK_KEEPALIVE });
  const changes = await openWatch(plinth);
  const patient = client({ address: proxy.address, retries: 5 });
  let isCalling = true;
  const callers = times(4, async () => {
    while (isCalling) await patient.objectStore.putObject({ path: "/Others/a" });
  });
  // Several connections reach their age, and both sides ping the first after it has.
  for (let count = 0; count < 4; count++) {
    const { session } = rawConnection(server.address);
    expect((await once(session, "goaway", { signal: AbortSignal.timeout(30_000) }))[0]).toBe(0);
  }
  await sleep(500);
  isCalling = false;
  await Promise.all(callers);
  await server.root.objectStore.putObject({ path: "/Notes/late" });
  expect(await nextPath(changes)).toBe("/Notes/late");

  proxy.strand();
  await expect(nextPath(changes)).rejects.toMatchObject({ status: "UNAVAILABLE" });
  await expect.poll(() => server.log().find(({ method }) => method === WATCH)?.status).toBe("CANCELLED");
});

test("a deadline of weeks or years does not expire at once", async () => {
  const plinth = await newSite();
  const put = (path, options) => plinth.objectStore.putObject({ path }, options);
  for (const timeoutMs of [2 ** 31 - 1, 2 ** 31 + 1000, 2 ** 32 + 1, Number.MAX_SAFE_INTEGER])
    expect((await put("/Notes/a", { timeoutMs })).object.path).toBe("/Notes/a");
  const request = field(1, "/Notes/b");
  const rawPut = (timeout) => rawCall(plinth, "/plinth.v1.ObjectStore/PutObject", request, { "grpc-timeout": timeout });
  for (const timeout of ["2147484S", "35792M", "720H", "99999999H"])
    expect((await rawPut(timeout)).trailers["grpc-status"]).toBe("0");
  await refused(rawPut("soon"), "REQUEST_MALFORMED");
});
