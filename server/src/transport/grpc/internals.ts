// Every use that the server makes of grpc-js's internals, for what it has no public hook. This is why its version is
// pinned. test/transport/grpc/internals.unit.test.ts fails when one of them changes.
import type { Http2Server, IncomingHttpHeaders, ServerHttp2Stream } from "node:http2";
import { type Server, ServerCredentials, type ServerInterceptingCallInterface, status } from "@grpc/grpc-js";
import { keepPingsWorking } from "#sdk/transport/grpc/internals.js";
import { PlinthError } from "../../api/errors.js";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import type { CallListener } from "../admission/transport-call.js";
import type { Certificate } from "../tls/certificate.js";

const MAX_TIMER_MS = 2 ** 31 - 1;
const TIMEOUT_UNIT_MS: Record<string, number> = { S: 1000, M: 60_000, H: 3_600_000 };

interface CallInternals {
  stream: ServerHttp2Stream;
  maxReceiveMessageSize: number;
  decompressMessage(message: Buffer, encoding: string): Buffer | Promise<Buffer>;
}

/** `createSsl` credentials cannot reload a certificate, and these can. */
export class ReloadingCredentials extends ServerCredentials {
  constructor(certificate: Certificate) {
    super(certificate.serverOptions, certificate.pems);
    certificate.onRenewal((pems) => this.updateSecureContextOptions(pems));
  }

  _equals(other: ServerCredentials): boolean {
    return this === other;
  }
}

/** Patches the HTTP/2 servers of a bound gRPC server, of which there is one for each IP address, and returns them. */
export function patchHttp2Servers(server: Server): Http2Server[] {
  const { http2Servers } = server as unknown as { http2Servers: Map<Http2Server, unknown> };
  return [...http2Servers.keys()].map((http2Server) =>
    http2Server.on("session", keepPingsWorking).prependListener("stream", dropDistantDeadline),
  );
}

/** grpc-js keeps a timeout in 32 bits, so one over 24.8 days would pass at once. Such a call gets no deadline. */
function dropDistantDeadline(_stream: ServerHttp2Stream, headers: IncomingHttpHeaders): void {
  const timeout = headers["grpc-timeout"];
  if (typeof timeout !== "string") return;
  const ms = Number(timeout.slice(0, -1)) * (TIMEOUT_UNIT_MS[timeout.slice(-1)] ?? 0);
  if (ms > MAX_TIMER_MS) delete headers["grpc-timeout"];
}

/** Returns the call's HTTP/2 stream, which grpc-js keeps paused until the first read. */
export const streamOf = (call: ServerInterceptingCallInterface): ServerHttp2Stream =>
  (call as unknown as CallInternals).stream;

/** A compressed message's real size is known only afterwards, so one message is decompressed at a time. */
const decompression = new KeyedMutex<undefined>();

/** Stops the decompression of a message at `maxBytes`. */
export function limitDecompression(call: ServerInterceptingCallInterface, maxBytes: number): void {
  const internals = call as unknown as CallInternals;
  const decompress = internals.decompressMessage.bind(internals);
  internals.maxReceiveMessageSize = maxBytes;
  internals.decompressMessage = (message, encoding) =>
    encoding === "identity"
      ? decompress(message, encoding)
      : decompression.run(undefined, async () => decompress(message, encoding));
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
    if (code === status.DEADLINE_EXCEEDED)
      listener.fail(new PlinthError("DEADLINE_EXCEEDED", "the call's deadline passed"));
    // Decompression has stopped at the limit, so the message's full size is not known.
    else if (code === status.RESOURCE_EXHAUSTED) listener.onMessageSize(listener.sizeLimit.bytes + 1);
    else if (/compress|grpc-timeout/.test(details)) listener.fail(new PlinthError("REQUEST_MALFORMED", details));
    // What remains is a write that found the client gone.
    else listener.cancel();
  };
  return sendStatus;
}
