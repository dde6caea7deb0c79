// Flow control and early size checks for uploads, on a call's HTTP/2 stream.
import { constants, type Http2Session, type ServerHttp2Stream } from "node:http2";
import type { CallListener } from "../admission/transport-call.js";

/** Each gRPC message starts with a compression flag and a 32-bit length. */
const PREFIX_BYTES = 5;
const WIDE_WINDOW_BYTES = 2 ** 20;
const NARROW_WINDOW_BYTES = 65_535;
const CONNECTION_WINDOW_BYTES = 8 * 2 ** 20;
const NARROW_MS = 2000;
const RESET_AFTER_MS = 1000;

/** The connections whose streams have the wide window, and when each connection last had an upload refused. */
const wideSessions = new WeakSet<Http2Session>();
const lastRefusals = new WeakMap<Http2Session, number>();

/** Lets the stream's connection send more than 64 KiB in each round trip. */
export function widenWindow({ session }: ServerHttp2Stream): void {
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
export function narrowWindow({ session }: ServerHttp2Stream): void {
  if (!session || session.destroyed) return;
  lastRefusals.set(session, performance.now());
  if (wideSessions.delete(session)) session.settings({ initialWindowSize: NARROW_WINDOW_BYTES });
}

/**
 * Resets the stream of a failed call if its client is still sending once the status has had time to pass any proxy.
 * So the server neither reads the rest of an upload nor keeps an unclosed stream.
 */
export function resetIfStillSending(stream: ServerHttp2Stream): void {
  if (stream.closed || stream.readableEnded) return;
  const reset = () => stream.writableFinished && stream.close(constants.NGHTTP2_CANCEL);
  const timer = setTimeout(reset, RESET_AFTER_MS).unref();
  stream.once("close", () => clearTimeout(timer));
}

/** Reports each message's size from its length prefix, before grpc-js has buffered its body. */
export function watchMessageSizes(stream: ServerHttp2Stream, listener: CallListener): void {
  const prefix = Buffer.allocUnsafe(PREFIX_BYTES);
  let filled = 0;
  let bodyLeft = 0;
  // Unlike on(), prependListener() does not start the flow, so nothing is read until the key is checked.
  stream.prependListener("data", (chunk: Buffer) => {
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
      listener.onMessageSize(bodyLeft);
    }
  });
}
