// No method's responses are large enough to fill a socket in a short test, so a stand-in answers each message here.
import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { ConnectCall } from "../../../server/dist/transport/connect/call.js";
import { frame } from "../../support/wire.ts";

const MESSAGES = 40;

/** Sends a stream of 1 MiB messages from a client that never reads. */
async function sendWithoutReading(responseBytes, limits) {
  const listener = { sizeLimit: { bytes: 2 ** 20 }, requestId: "a", onMessageSize() {}, onMessageGrowth() {} };
  const [fail, onEnd] = [vi.fn(), vi.fn()];
  const server = createServer((request, response) => {
    const format = { request: "envelopes", response: "envelopes", responseType: "application/connect+proto" };
    const call = new ConnectCall(request, response, {}, format, limits);
    const onMessage = (message) => (message ? call.write(Buffer.alloc(responseBytes), () => call.read()) : onEnd());
    call.start({ ...listener, onMessage, fail, cancel: () => call.close({ code: 1 }) });
    call.read();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const socket = connect(server.address().port, "127.0.0.1").on("error", () => {});
  onTestFinished(() => {
    socket.destroy();
    server.close().closeAllConnections();
  });
  const message = frame(Buffer.alloc(2 ** 20));
  socket.pause().write(`POST / HTTP/1.1\r\nhost: a\r\ncontent-length: ${MESSAGES * message.length}\r\n\r\n`);
  for (let count = 0; count < MESSAGES; count++) socket.write(message);
  return { fail, onEnd };
}

test("a stream is read to its end while 8 MB of responses wait", async () => {
  const { fail, onEnd } = await sendWithoutReading(200_000, { upload_seconds: 600 });
  await expect.poll(() => onEnd).toHaveBeenCalled();
  expect(fail).not.toHaveBeenCalled();
});

test("with more responses than that, the call fails in time", async () => {
  const { fail, onEnd } = await sendWithoutReading(2 ** 20, { upload_seconds: 0.05 });
  await expect.poll(() => fail.mock.calls).toMatchObject([[{ metadata: { limit: "upload_seconds" } }]]);
  expect(onEnd).not.toHaveBeenCalled();
});
