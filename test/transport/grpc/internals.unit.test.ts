// Each test fails if a new version of grpc-js changes something that transport/grpc/internals.ts relies on.
import { once } from "node:events";
import { connect } from "node:http2";
import { createServer } from "node:net";
import { gzipSync } from "node:zlib";
import { Server, ServerCredentials, ServerInterceptingCall } from "@grpc/grpc-js";
import { expect, onTestFinished, test, vi } from "vitest";
import { GrpcCall } from "../../../server/dist/transport/grpc/call.js";
import { patchHttp2Server, streamOf } from "../../../server/dist/transport/grpc/internals.js";

/** Starts a server and one call to it, with a message if there is one. Returns the server's side of the call. */
async function openCall(headers = {}, message = undefined, options = {}) {
  const listener = { onMessageSize: vi.fn(), onMessage: vi.fn(), fail: vi.fn(), cancel: vi.fn() };
  let opened = null;
  const interceptor = (_method, raw) => {
    opened = { raw, call: new GrpcCall(raw) };
    opened.call.start({ ...listener, sizeLimit: { bytes: 100 } });
    return new ServerInterceptingCall(raw, { start() {} });
  };
  const server = new Server({ interceptors: [interceptor], ...options });
  server.register("/a/B", () => {}, Buffer.from, Buffer.from, "bidi");
  const injector = server.createConnectionInjector(ServerCredentials.createInsecure());
  const onOtherStream = vi.fn((other) => other.on("error", () => {}));
  patchHttp2Server(server, onOtherStream);
  const tcp = createServer(injector.injectConnection).listen(0, "127.0.0.1");
  await once(tcp, "listening");
  const session = connect(`http://127.0.0.1:${tcp.address().port}`).on("error", () => {});
  onTestFinished(() => {
    session.destroy();
    server.forceShutdown();
    tcp.close();
  });
  const stream = session.request({
    ":method": "POST",
    ":path": "/a/B",
    "content-type": "application/grpc",
    ...headers,
  });
  stream.on("error", () => {});
  if (message) stream.write(Buffer.concat([Buffer.from([1, 0, 0, 0, message.length]), message]));
  await vi.waitFor(() => expect(opened).not.toBeNull());
  return { ...opened, listener, stream, session, onOtherStream };
}

test("a call's stream stays paused until it is read, and decompression stops at the limit", async () => {
  const message = gzipSync(Buffer.alloc(1000));
  const { raw, call, listener } = await openCall({ "grpc-encoding": "gzip" }, message);
  await vi.waitFor(() => expect(streamOf(raw).readableLength).toBeGreaterThan(0));
  expect(listener.onMessageSize).not.toHaveBeenCalled();
  call.read();
  await vi.waitFor(() => expect(listener.onMessageSize.mock.calls).toEqual([[message.length], [101]]));
  expect(listener.onMessage).not.toHaveBeenCalled();
});

test.each([
  [{ "grpc-timeout": "1m" }, "DEADLINE_EXCEEDED"],
  [{ "grpc-timeout": "soon" }, "REQUEST_MALFORMED"],
  [{ "grpc-encoding": "gzip" }, "REQUEST_MALFORMED"],
  [{ "grpc-encoding": "rar" }, "REQUEST_MALFORMED"],
])("grpc-js's own failure for %j goes to the listener as %s, and not to the client", async (headers, reason) => {
  const { raw, call, listener } = await openCall(headers, Buffer.from("not compressed"));
  if (headers["grpc-encoding"]) call.read();
  await vi.waitFor(() => expect(listener.fail.mock.calls).toMatchObject([[{ reason }]]));
  expect(streamOf(raw).headersSent).toBe(false);
});

test("a timeout of years is dropped before grpc-js reads it", async () => {
  const { raw } = await openCall({ "grpc-timeout": "99999H" });
  expect(raw.getDeadline()).toBe(Number.POSITIVE_INFINITY);
});

test("grpc-js's keepalive goes on through SETTINGS frames after a GOAWAY", async () => {
  const { raw, stream, listener } = await openCall({}, undefined, { "grpc.keepalive_time_ms": 20 });
  streamOf(raw).session.close();
  for (let ping = 0; ping < 2; ping++) await once(stream.session, "remoteSettings");
  expect(listener.cancel).not.toHaveBeenCalled();
});

test("a stream that is not gRPC goes to the other handler alone", async () => {
  const { session, onOtherStream } = await openCall();
  session.request({ ":method": "POST", ":path": "/a/B", "content-type": "application/json" }).on("error", () => {});
  await vi.waitFor(() => expect(onOtherStream).toHaveBeenCalledOnce());
  expect(onOtherStream.mock.calls[0][0].headersSent).toBe(false);
});
