// What grpc-js has no hook for, done on a call's HTTP/2 stream. Hence its pinned version.
import type { ServerHttp2Stream } from "node:http2";
import type { ServerInterceptingCallInterface } from "@grpc/grpc-js";
import type { Turns } from "../turns.js";

const PREFIX_BYTES = 5;
const STREAM_WINDOW_BYTES = 2 ** 20;
const CONNECTION_WINDOW_BYTES = 8 * 2 ** 20;

const streamOf = (call: ServerInterceptingCallInterface) => (call as unknown as { stream: ServerHttp2Stream }).stream;

/** Lets the call's connection send more than 64 KiB a round trip. Only for one that has shown a key. */
export function widenWindow(call: ServerInterceptingCallInterface): void {
  const { session } = streamOf(call);
  if (!session || session.destroyed || session.pendingSettingsAck) return;
  if (session.localSettings.initialWindowSize === STREAM_WINDOW_BYTES) return;
  session.settings({ initialWindowSize: STREAM_WINDOW_BYTES, maxFrameSize: STREAM_WINDOW_BYTES });
  session.setLocalWindowSize(CONNECTION_WINDOW_BYTES);
}

/** Reports each message's size from its length prefix, before grpc-js has buffered its body. */
export function watchMessageSizes(call: ServerInterceptingCallInterface, announce: (bytes: number) => void): void {
  const prefix = Buffer.allocUnsafe(PREFIX_BYTES);
  let filled = 0;
  let bodyLeft = 0;
  // Unlike on(), prependListener() does not start the flow, so nothing is read until the key is checked.
  streamOf(call).prependListener("data", (chunk: Buffer) => {
    for (let at = 0; at < chunk.length; ) {
      if (bodyLeft > 0) {
        const skipped = Math.min(bodyLeft, chunk.length - at);
        bodyLeft -= skipped;
        at += skipped;
        continue;
      }
      prefix[filled++] = chunk.readUInt8(at++);
      if (filled < PREFIX_BYTES) continue;
      filled = 0;
      bodyLeft = prefix.readUInt32BE(1);
      announce(bodyLeft);
    }
  });
}

interface Inflater {
  maxReceiveMessageSize: number;
  decompressMessage(message: Buffer, encoding: string): Buffer | Promise<Buffer>;
}

/** Stops a compressed message inflating past `mostBytes`, and has it wait for its turn to do so. */
export function boundInflation(call: ServerInterceptingCallInterface, mostBytes: number, turns: Turns<string>): void {
  const inflater = call as unknown as Inflater;
  const inflate = inflater.decompressMessage.bind(inflater);
  inflater.maxReceiveMessageSize = mostBytes;
  inflater.decompressMessage = (message, encoding) =>
    encoding === "identity"
      ? inflate(message, encoding)
      : turns.take("inflation", async () => inflate(message, encoding));
}
