import { Metadata as GrpcMetadata, type ServiceError, status } from "@grpc/grpc-js";
import { type CallOptions, Metadata, type TsProtoServiceDefinition } from "nice-grpc";
import { PlinthError } from "../error.js";
import { CALL_OPTIONS, checkOptions } from "../options.js";
import { checkRequest, refuseUnencodable } from "../request-check.js";
import type { Connection, RetryOptions } from "./connection.js";
import { isTimeLimit } from "./deadline.js";
import { callFailure } from "./failure.js";
import { afterAttempts, backoffMs, DEFAULT_RETRIES, isIdempotent, isRetryable, pause } from "./retries.js";

type Outcome = { error: ServiceError | null; response: Buffer | undefined };

/**
 * Creates a method with one request and one response, which behaves as nice-grpc's does. It goes to grpc-js
 * directly, as generators, an AbortController and copies of the metadata are much of a small call's cost.
 */
export function unaryMethod(connection: Connection, path: string, method: TsProtoServiceDefinition["methods"][string]) {
  const { requestType, responseType } = method;
  // Calls can share this metadata, as grpc-js copies it before it adds anything.
  const defaultMetadata = toGrpc(connection.withAuth(undefined));

  function encode(request: unknown): Buffer {
    const message = checkRequest(requestType, request);
    try {
      const bytes: Uint8Array = requestType.encode(message).finish();
      return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    } catch {
      refuseUnencodable(requestType, request);
    }
  }

  /**
   * grpc-js does not decode, because its call outlives several garbage collections, and they would all copy the response
   * that it holds.
   */
  function decode(bytes: Buffer): unknown {
    try {
      return responseType.decode(bytes);
    } catch (error) {
      throw new PlinthError(status.INTERNAL, `the response cannot be decoded: ${(error as Error).message}`, {});
    }
  }

  function send(
    bytes: Buffer,
    deadline: number,
    { metadata, signal, onHeader, onTrailer }: CallOptions,
  ): Promise<Outcome> {
    return new Promise((resolve) => {
      const headers = metadata ? toGrpc(connection.withAuth(metadata)) : defaultMetadata;
      const cancel = () => call.cancel();
      const call = connection
        .pick()
        .client.makeUnaryRequest(path, identity, identity, bytes, headers, { deadline }, (error, response) => {
          signal?.removeEventListener("abort", cancel);
          resolve({ error, response });
        });
      signal?.addEventListener("abort", cancel);
      if (onHeader) call.on("metadata", (received) => onHeader(fromGrpc(received)));
      if (onTrailer) call.on("status", (status) => onTrailer(fromGrpc(status.metadata)));
    });
  }

  return async (request: { requestId?: string }, options: CallOptions & RetryOptions = {}): Promise<unknown> => {
    checkOptions(options, CALL_OPTIONS);
    const {
      signal,
      timeoutMs = connection.options.timeoutMs,
      retries = connection.options.retries ?? DEFAULT_RETRIES,
    } = options;
    const deadline = isTimeLimit(timeoutMs) ? Date.now() + timeoutMs : Number.POSITIVE_INFINITY;
    const bytes = encode(request);
    const isSafeToRepeat = isIdempotent(method) || Boolean(request.requestId);
    signal?.throwIfAborted();
    let failure: PlinthError | undefined;
    connection.callStarted();
    try {
      for (let failures = 0; ; failures++) {
        const { error, response } = await send(bytes, deadline, options);
        signal?.throwIfAborted();
        if (!error) return decode(response as Buffer);
        failure = afterAttempts(failure, callFailure(error, fromGrpc(error.metadata)));
        const ms = backoffMs(failures, failure);
        if (!(failures < retries) || !isRetryable(failure, isSafeToRepeat) || Date.now() + ms > deadline) throw failure;
        await pause(ms, signal);
      }
    } finally {
      connection.callEnded();
    }
  };
}

const identity = (bytes: Buffer) => bytes;

function toGrpc(metadata: Metadata): GrpcMetadata {
  const converted = new GrpcMetadata();
  for (const [key, values] of metadata)
    for (const value of values) converted.add(key, typeof value === "string" ? value : Buffer.from(value));
  return converted;
}

function fromGrpc(metadata: GrpcMetadata): Metadata {
  const converted = Metadata();
  for (const key of Object.keys(metadata.getMap())) converted.set(key, metadata.get(key) as string[]);
  return converted;
}
