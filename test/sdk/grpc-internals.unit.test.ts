// Each test fails if a new version of grpc-js or Node changes something that sdk/src/transport/grpc/internals.ts relies
// on.
import { once } from "node:events";
import { constants, createServer } from "node:http2";
import { createServer as createTcpServer } from "node:net";
import { ChannelCredentials, Client } from "@grpc/grpc-js";
import { expect, onTestFinished, test, vi } from "vitest";
import { RESET_MESSAGE, UNSENT_MESSAGE, withHealthyConnections } from "../../sdk/dist/transport/grpc/internals.js";

/** Returns a function that starts a call to the server, through patched credentials. */
async function callerOf(server, handshakeMs = 10_000, options = {}) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  const credentials = withHealthyConnections(ChannelCredentials.createInsecure(), handshakeMs);
  const client = new Client(`127.0.0.1:${server.address().port}`, credentials, options);
  onTestFinished(() => {
    client.close();
    server.close();
  });
  return () => {
    let call = null;
    const failure = new Promise((resolve) => {
      call = client.makeUnaryRequest("/a/B", Buffer.from, Buffer.from, "", resolve);
    });
    return { failure, cancel: () => call.cancel() };
  };
}

const silentServer = () => createServer().on("stream", (stream) => stream.on("error", () => {}));

test("a connection that is never answered is dropped, and its call counts as unsent", async () => {
  const call = await callerOf(
    createTcpServer((socket) => socket.on("error", () => {}).resume()),
    50,
  );
  expect((await call().failure).details).toMatch(UNSENT_MESSAGE);
});

test.each([
  ["NGHTTP2_REFUSED_STREAM", UNSENT_MESSAGE],
  ["NGHTTP2_INTERNAL_ERROR", RESET_MESSAGE],
  ["NGHTTP2_CANCEL", RESET_MESSAGE],
])("grpc-js's message for %s is recognised", async (code, message) => {
  const call = await callerOf(silentServer().on("stream", (stream) => stream.close(constants[code])));
  expect((await call().failure).details).toMatch(message);
});

test("500 cancellations retire a connection, whose keepalive then goes on through SETTINGS frames", async () => {
  const sessions = [];
  const server = silentServer().on("stream", (stream) => sessions.push(stream.session));
  const call = await callerOf(server, undefined, { "grpc.keepalive_time_ms": 20 });
  const [survivor, ...others] = Array.from({ length: 501 }, () => call());
  await vi.waitFor(() => expect(sessions).toHaveLength(501), 10_000);
  for (const { cancel } of others) cancel();
  const next = call();
  await vi.waitFor(() => expect(new Set(sessions).size).toBe(2), 10_000);
  for (let ping = 0; ping < 2; ping++) await once(sessions[0], "remoteSettings");
  for (const { cancel } of [survivor, next]) cancel();
  expect((await survivor.failure).details).toBe("Cancelled on client");
});
