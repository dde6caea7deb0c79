// What grpc-js has no hook for, done on its HTTP/2 servers and streams. Hence its pinned version.
import type { Http2Server, ServerHttp2Stream } from "node:http2";
import type { Server, ServerInterceptingCallInterface } from "@grpc/grpc-js";
import type { Turns } from "../turns.js";

const PREFIX_BYTES = 5;
const STREAM_WINDOW_BYTES = 2 ** 20;
const CONNECTION_WINDOW_BYTES = 8 * 2 ** 20;
const MAX_TIMER_MS = 2 ** 31 - 1;
const TIMEOUT_UNIT_MS: Record<string, number> = { S: 1000, M: 60_000, H: 3_600_000 };

/** The HTTP/2 servers that a bound gRPC server listens with, one for each IP address. */
export const listenersOf = (server: Server): Http2Server[] => [
  ...(server as unknown as { http2Servers: Map<Http2Server, unknown> }).http2Servers.keys(),
];

/** grpc-js keeps a timeout in 32 bits, so one over 24.8 days would pass at once. Such a call gets no deadline. */
export function dropDistantDeadlines(listener: Http2Server): void {
  listener.prependListener("stream", (_stream, headers) => {
    const timeout = headers["grpc-timeout"];
    if (typeof timeout !== "string") return;
    const ms = Number(timeout.slice(0, -1)) * (TIMEOUT_UNIT_MS[timeout.slice(-1)] ?? 0);
    if (ms > MAX_TIMER_MS) delete headers["grpc-timeout"];
  });
}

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
