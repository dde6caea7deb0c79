import { type CallOptions, Status } from "nice-grpc-common";
import { PlinthError } from "../error.js";
import type { WatchReleasesResponse } from "../gen/plinth/v1/content.js";
import type { WatchResponse } from "../gen/plinth/v1/object_store.js";
import { CALL_OPTIONS, checkOptions } from "../options.js";
import type { Connection, RetryOptions } from "./connection.js";
import { deadlineOf } from "./deadline.js";
import { decodeResponse, encodeRequest, isIdempotent, type Method } from "./method.js";
import { ReplayBuffer } from "./replay.js";
import { afterAttempts, backoffMs, DEFAULT_RETRIES, isRetryable, pause } from "./retries.js";
import type { AttemptOptions } from "./transport.js";

/** For each watch, this gives the request fields that resume it after a response. */
const RESUMPTIONS: Record<string, (last: never) => object> = {
  Watch: ({ resumeToken }: WatchResponse) => ({ resumeToken }),
  WatchReleases: ({ resumeTime }: WatchReleasesResponse) => ({ resumeTime }),
};

/**
 * Creates a method with a stream on either side. It checks the request, and adds the key and the deadline. A watch is
 * resumed; any other stream is repeated only before its first response.
 */
export function streamMethod(connection: Connection, path: string, method: Method) {
  const { requestStream, responseStream } = method;
  const resumption = RESUMPTIONS[method.name];

  async function* encodeEach(requests: AsyncIterable<unknown>): AsyncIterable<Uint8Array> {
    for await (const request of requests) yield encodeRequest(method, request);
  }

  async function* attempt(request: Uint8Array | ReplayBuffer, options: AttemptOptions): AsyncGenerator<unknown> {
    const replay = request instanceof ReplayBuffer ? request : undefined;
    let onlyResponse: Uint8Array | undefined;
    try {
      options.signal?.throwIfAborted();
      for await (const bytes of connection.pick().stream(path, replay?.open() ?? (request as Uint8Array), options)) {
        options.signal?.throwIfAborted();
        if (responseStream) yield decodeResponse(method, bytes);
        else onlyResponse = bytes;
      }
    } catch (error) {
      options.signal?.throwIfAborted();
      replay?.throwIfFailed();
      throw error;
    }
    if (responseStream) return;
    if (!onlyResponse) throw new PlinthError(Status.INTERNAL, "the call ended without a response");
    yield decodeResponse(method, onlyResponse);
  }

  async function* run(input: unknown, options: CallOptions & RetryOptions = {}): AsyncGenerator<unknown> {
    checkOptions(options, CALL_OPTIONS);
    const { retries = connection.options.retries ?? DEFAULT_RETRIES } = options;
    const replay = requestStream ? new ReplayBuffer(encodeEach(input as AsyncIterable<unknown>)) : undefined;
    if (!retries) replay?.discard();
    const metadata = options.metadata && connection.withAuth(options.metadata);
    let request = replay ?? encodeRequest(method, input);
    const watchRequest = resumption && { ...(input as object) };
    let resumeFields: object | undefined;
    let hasResponded = false;
    let failure: PlinthError | undefined;
    connection.callStarted();
    const { signal, release } = deadlineOf("the stream", options);
    try {
      for (let failures = 0; ; failures++) {
        if (resumeFields) request = encodeRequest(method, { ...watchRequest, ...resumeFields });
        try {
          for await (const response of attempt(request, { ...options, metadata, signal })) {
            [failures, hasResponded] = [0, true];
            replay?.discard();
            resumeFields = resumption?.(response as never);
            yield response;
          }
          // A proxy may end an idle watch without an error.
          if (!resumption || !(failures < retries)) return;
          await pause(backoffMs(failures), signal);
        } catch (error) {
          if (error instanceof PlinthError) failure = afterAttempts(failure, error);
          const canRetry = resumption || (!hasResponded && (replay?.canReplay ?? true));
          if (!canRetry || !(failures < retries) || !isRetryable(error, Boolean(resumption) || isIdempotent(method)))
            throw error;
          await pause(backoffMs(failures, error), signal);
        }
      }
    } finally {
      replay?.close();
      release();
      connection.callEnded();
    }
  }

  if (responseStream) return run;
  return async (...input: Parameters<typeof run>): Promise<unknown> => {
    for await (const response of run(...input)) return response;
    return undefined;
  };
}
