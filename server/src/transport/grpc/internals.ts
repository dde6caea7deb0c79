// Every use that the server makes of grpc-js's internals, for what it has no public hook. This is why its version is
// pinned. test/transport/grpc/internals.unit.test.ts fails when one of them changes.
import type { Http2Server, IncomingHttpHeaders, ServerHttp2Stream } from "node:http2";
import { type Server, type ServerInterceptingCallInterface, status } from "@grpc/grpc-js";
import { keepPingsWorking } from "#sdk/transport/grpc/internals.js";
import { deadlinePassed, PlinthError } from "../../api/errors.js";
import { decompressInTurn } from "../admission/in-flight-bytes.js";
import type { CallListener } from "../admission/transport-call.js";

const GRPC_TYPE = /^application\/grpc(?!-web)/;
const MAX_TIMER_MS = 2 ** 31 - 1;
const TIMEOUT_UNIT_MS: Record<string, number> = { S: 1000, M: 60_000, H: 3_600_000 };

interface CallInternals {
  stream: ServerHttp2Stream;
  maxReceiveMessageSize: number;
  decompressMessage(message: Buffer, encoding: string): Buffer | Promise<Buffer>;
}

/** Takes an HTTP/2 stream that is not a gRPC call. */
export type StreamHandler = (stream: ServerHttp2Stream, headers: IncomingHttpHeaders) => void;

/**
 * Patches the HTTP/2 server behind a gRPC server's one connection injector, and returns it. grpc-js would answer every
 * stream of another content type with a bare 415, so those go to `onOtherStream`.
 */
export function patchHttp2Server(server: Server, onOtherStream: StreamHandler): Http2Server {
  const { http2Servers } = server as unknown as { http2Servers: Map<Http2Server, unknown> };
  const [http2Server] = [...http2Servers.keys()] as [Http2Server];
  const [onGrpcStream] = http2Server.listeners("stream") as [StreamHandler];
  http2Server.off("stream", onGrpcStream).on("stream", (stream: ServerHttp2Stream, headers: IncomingHttpHeaders) => {
    if (!GRPC_TYPE.test(headers["content-type"] ?? "")) return onOtherStream(stream, headers);
    dropDistantDeadline(headers);
    onGrpcStream(stream, headers);
  });
  return http2Server.on("session", keepPingsWorking);
}

/** grpc-js keeps a timeout in 32 bits, so one over 24.8 days would pass at once. Such a call gets no deadline. */
function dropDistantDeadline(headers: IncomingHttpHeaders): void {
  const timeout = headers["grpc-timeout"];
  if (typeof timeout !== "string") return;
  const ms = Number(timeout.slice(0, -1)) * (TIMEOUT_UNIT_MS[timeout.slice(-1)] ?? 0);
  if (ms > MAX_TIMER_MS) delete headers["grpc-timeout"];
}

/** Returns the call's HTTP/2 stream, which grpc-js keeps paused until the first read. */
export const streamOf = (call: ServerInterceptingCallInterface): ServerHttp2Stream =>
  (call as unknown as CallInternals).stream;

/** Stops the decompression of a message at `maxBytes`. */
export function limitDecompression(call: ServerInterceptingCallInterface, maxBytes: number): void {
  const internals = call as unknown as CallInternals;
  const decompress = internals.decompressMessage.bind(internals);
  internals.maxReceiveMessageSize = maxBytes;
  internals.decompressMessage = (message, encoding) =>
    encoding === "identity"
      ? decompress(message, encoding)
      : decompressInTurn(async () => decompress(message, encoding));
}

/**
 * grpc-js would send its own failures, such as a passed deadline, without a reason and without a log line. This reports
 * them to the listener instead, and returns the function that really sends a status.
 */
export function interceptFailures(
  call: ServerInterceptingCallInterface,
  listener: CallListener,
): ServerInterceptingCallInterface["sendStatus"] {
  const sendStatus = call.sendStatus.bind(call);
  call.sendStatus = ({ code, details }) => {
    if (code === status.DEADLINE_EXCEEDED) listener.fail(deadlinePassed());
    // Decompression has stopped at the limit, so the message's full size is not known.
    else if (code === status.RESOURCE_EXHAUSTED) listener.onMessageSize(listener.sizeLimit.bytes + 1);
    else if (/compress|grpc-timeout/.test(details)) listener.fail(new PlinthError("REQUEST_MALFORMED", details));
    // What remains is a write that found the client gone.
    else listener.cancel();
  };
  return sendStatus;
}
