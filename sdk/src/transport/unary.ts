import type { CallOptions } from "nice-grpc-common";
import { PlinthError } from "../error.js";
import { CALL_OPTIONS, checkOptions } from "../options.js";
import type { Connection, RetryOptions } from "./connection.js";
import { isTimeLimit } from "./deadline.js";
import { decodeResponse, encodeRequest, isIdempotent, type Method } from "./method.js";
import { afterAttempts, backoffMs, DEFAULT_RETRIES, isRetryable, pause } from "./retries.js";

/**
 * Creates a method with one request and one response. It is not built on the streaming one, as generators, an
 * AbortController and copies of the metadata would be much of a small call's cost.
 */
export function unaryMethod(connection: Connection, path: string, method: Method) {
  return async (request: { requestId?: string }, options: CallOptions & RetryOptions = {}): Promise<unknown> => {
    checkOptions(options, CALL_OPTIONS);
    const {
      signal,
      metadata,
      timeoutMs = connection.options.timeoutMs,
      retries = connection.options.retries ?? DEFAULT_RETRIES,
    } = options;
    const deadline = isTimeLimit(timeoutMs) ? Date.now() + timeoutMs : Number.POSITIVE_INFINITY;
    const bytes = encodeRequest(method, request);
    const isSafeToRepeat = isIdempotent(method) || Boolean(request.requestId);
    const attemptOptions = metadata ? { ...options, metadata: connection.withAuth(metadata) } : options;
    signal?.throwIfAborted();
    let failure: PlinthError | undefined;
    connection.callStarted();
    try {
      for (let failures = 0; ; failures++) {
        try {
          const response = await connection.pick().unary(path, bytes, deadline, attemptOptions);
          signal?.throwIfAborted();
          return decodeResponse(method, response);
        } catch (error) {
          signal?.throwIfAborted();
          if (!(error instanceof PlinthError)) throw error;
          failure = afterAttempts(failure, error);
        }
        const ms = backoffMs(failures, failure);
        if (!(failures < retries) || !isRetryable(failure, isSafeToRepeat) || Date.now() + ms > deadline) throw failure;
        await pause(ms, signal);
      }
    } finally {
      connection.callEnded();
    }
  };
}
