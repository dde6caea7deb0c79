// What grpc-js has no hook for, done on its HTTP/2 servers and streams. Hence its pinned version.
import { constants, type Http2Server, type Http2Session, type ServerHttp2Stream } from "node:http2";
import type { Server, ServerInterceptingCallInterface } from "@grpc/grpc-js";
import type { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";

const PREFIX_BYTES = 5;
const WIDE_WINDOW_BYTES = 2 ** 20;
const NARROW_WINDOW_BYTES = 65_535;
const CONNECTION_WINDOW_BYTES = 8 * 2 ** 20;
const NARROW_MS = 2000;
const RESET_AFTER_MS = 1000;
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

/** The connections whose streams have the wide window, and when each connection last had an upload refused. */
const wideSessions = new WeakSet<Http2Session>();
const lastRefusals = new WeakMap<Http2Session, number>();

/** Lets the call's connection send more than 64 KiB a round trip. Only for one that has shown a key. */
export function widenWindow(call: ServerInterceptingCallInterface): void {
  const { session } = streamOf(call);
  if (!session || session.destroyed || wideSessions.has(session)) return;
  if (performance.now() - (lastRefusals.get(session) ?? Number.NEGATIVE_INFINITY) < NARROW_MS) return;
  wideSessions.add(session);
  session.settings({ initialWindowSize: WIDE_WINDOW_BYTES, maxFrameSize: WIDE_WINDOW_BYTES });
  session.setLocalWindowSize(CONNECTION_WINDOW_BYTES);
}

/**
 * A client sends a whole window of each upload before it hears of a refusal, and under overload reading those bytes
 * takes the cores from the admitted work. Node has no window for a single stream, so the connection's is narrowed.
 */
export function narrowWindow(call: ServerInterceptingCallInterface): void {
  const { session } = streamOf(call);
  if (!session || session.destroyed) return;
  lastRefusals.set(session, performance.now());
  if (wideSessions.delete(session)) session.settings({ initialWindowSize: NARROW_WINDOW_BYTES });
}

/**
 * For a call that has failed. If its client is still sending once the status has had time to pass any proxy, the stream
 * is reset, so that neither the rest of an upload is read nor an unclosed stream kept.
 */
export function resetIfStillSending(call: ServerInterceptingCallInterface): void {
  const stream = streamOf(call);
  if (stream.closed || stream.readableEnded) return;
  const reset = () => stream.writableFinished && stream.close(constants.NGHTTP2_CANCEL);
  const timer = setTimeout(reset, RESET_AFTER_MS).unref();
  stream.once("close", () => clearTimeout(timer));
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

/** Stops a compressed message inflating past `maxBytes`, and has it wait for its turn to do so. */
export function boundInflation(
  call: ServerInterceptingCallInterface,
  maxBytes: number,
  turns: KeyedMutex<string>,
): void {
  const inflater = call as unknown as Inflater;
  const inflate = inflater.decompressMessage.bind(inflater);
  inflater.maxReceiveMessageSize = maxBytes;
  inflater.decompressMessage = (message, encoding) =>
    encoding === "identity"
      ? inflate(message, encoding)
      : turns.run("inflation", async () => inflate(message, encoding));
}
