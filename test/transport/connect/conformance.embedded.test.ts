// The Connect project's own client is the peer here, over both HTTP versions and in both encodings.
import { randomBytes } from "node:crypto";
import { Code, createClient } from "@connectrpc/connect";
import { compressionGzip, createConnectTransport, Http2SessionManager } from "@connectrpc/connect-node";
import { afterAll, describe, expect, test } from "vitest";
import { newSite, ROOT_KEY, sharedAddress } from "../../support/plinth.ts";
import { registry } from "../../support/wire.ts";

const baseUrl = `http://${sharedAddress}`;
const sessionManager = new Http2SessionManager(baseUrl);
afterAll(() => sessionManager.abort());

const PEERS = [
  { httpVersion: "1.1", useBinaryFormat: true },
  { httpVersion: "1.1", useBinaryFormat: false, sendCompression: compressionGzip },
  { httpVersion: "2", useBinaryFormat: true, sendCompression: compressionGzip, sessionManager },
  { httpVersion: "2", useBinaryFormat: false, sessionManager },
];

async function* streamOf(...messages) {
  yield* messages;
}

const failureOf = (call) =>
  call.then(
    () => expect.unreachable(),
    (error) => error,
  );
const infoOf = (error) => error.findDetails(registry.getMessage("google.rpc.ErrorInfo"))[0];

describe.each(PEERS)("HTTP/$httpVersion, binary: $useBinaryFormat", async (options) => {
  const site = await newSite();
  const transport = createConnectTransport({ baseUrl, compressMinBytes: 0, ...options });
  const [store, imageOps, health] = ["plinth.v1.ObjectStore", "plinth.v1.ImageOps", "grpc.health.v1.Health"].map(
    (name) => createClient(registry.getService(name), transport),
  );
  const headers = { authorization: `Bearer ${ROOT_KEY}`, "plinth-site": site.site };

  test("a unary call, with its trailers", async () => {
    const fields = { name: "煎茶 😀", price: 4.5, tags: ["green", null], stock: { max: 2 ** 53 - 1 } };
    await site.objectStore.putObject({ path: "/Teas/a", fields });
    let trailers = null;
    const onTrailer = (given) => (trailers = given);
    const { object } = await store.getObject(
      { path: "/Teas/a" },
      { headers: { ...headers, "x-request-id": "a1" }, onTrailer },
    );
    expect(object.fields).toEqual(fields);
    expect([...trailers]).toEqual([["x-request-id", "a1"]]);
    expect((await health.check({})).status).toBe(1);
  });

  test("an error has its code, details and trailers", async () => {
    const missing = await failureOf(store.getObject({ path: "/Teas/none" }, { headers }));
    expect(missing.code).toBe(Code.NotFound);
    expect(infoOf(missing)).toMatchObject({ reason: "ERROR_REASON_NOT_FOUND", metadata: { name: "/Teas/none" } });
    expect(missing.metadata.has("plinth-started")).toBe(false);

    for (const call of [() => store.getObject({}), () => store.export({})[Symbol.asyncIterator]().next()]) {
      const keyless = await failureOf(call());
      expect([keyless.code, keyless.metadata.get("plinth-started")]).toEqual([Code.Unauthenticated, "false"]);
      expect(infoOf(keyless).reason).toBe("ERROR_REASON_API_KEY_INVALID");
    }
  });

  test("a method that the server lacks is unimplemented", async () => {
    const method = { ...registry.getService("plinth.v1.Sites").method.getSite, name: "GetSights" };
    const error = await failureOf(transport.unary(method, undefined, undefined, headers, {}));
    expect(error.code).toBe(Code.Unimplemented);
  });

  test("a server stream sends each message as it happens", async () => {
    const stop = new AbortController();
    const watch = store.watch({ path: "/Teas" }, { headers, signal: stop.signal })[Symbol.asyncIterator]();
    await watch.next();
    await site.objectStore.putObject({ path: "/Teas/new", fields: {} });
    expect((await watch.next()).value.change.object).toMatchObject({ path: "/Teas/new" });
    stop.abort();
    expect((await failureOf(watch.next())).code).toBe(Code.Canceled);
  });

  test("a client stream", async () => {
    const raw = { data: randomBytes(300 * 200 * 3), width: 300, height: 200 };
    const { image } = await site.imageOps.transform({ source: { raw }, output: { format: "IMAGE_FORMAT_PNG" } });
    const chunks = [image.data.subarray(0, 1000), image.data.subarray(1000)];
    const { info } = await imageOps.inspectStream(streamOf(...chunks.map((chunk) => ({ chunk }))), { headers });
    expect(info).toMatchObject({ width: 300, height: 200 });
  });

  // This client refuses to make such a call over HTTP/1.1.
  test.runIf(options.httpVersion === "2")("a bidirectional stream", async () => {
    const batches = ["/Teas/b", "/Teas/c"].map((path) => ({ objects: [{ path, fields: { path } }] }));
    const responses = [];
    for await (const response of store.import(streamOf(...batches), { headers })) responses.push(response);
    expect(responses).toHaveLength(2);
    expect((await site.objectStore.getObject({ path: "/Teas/c" })).object.fields).toEqual({ path: "/Teas/c" });
  });
});
