import { type CallOptions, ClientError, type Metadata, type TsProtoServiceDefinition } from "nice-grpc";
import { PlinthError } from "../error.js";
import type { WatchReleasesResponse } from "../gen/plinth/v1/content.js";
import type { WatchResponse } from "../gen/plinth/v1/object_store.js";
import { CALL_OPTIONS, checkOptions } from "../options.js";
import { checkEach, checkRequest, refuseUnencodable } from "../request-check.js";
import type { Connection, Replica, RetryOptions } from "./connection.js";
import { deadlineOf } from "./deadline.js";
import { callFailure } from "./failure.js";
import { UNENCODABLE_MESSAGE } from "./grpc-internals.js";
import { ReplayBuffer } from "./replay.js";
import { afterAttempts, backoffMs, DEFAULT_RETRIES, isIdempotent, isRetryable, pause } from "./retries.js";

/** Calls nice-grpc's method on one replica. */
export type OpenStream = (replica: Replica, request: unknown, options: CallOptions) => unknown;

/** For each watch, this gives the request fields that resume it after a response. */
const RESUMPTIONS: Record<string, (last: never) => object> = {
  Watch: ({ resumeToken }: WatchResponse) => ({ resumeToken }),
  WatchReleases: ({ resumeTime }: WatchReleasesResponse) => ({ resumeTime }),
};

/**
 * Creates a method with a stream on either side. It checks the request, adds the key and the deadline, and turns a
 * failure into a PlinthError. A watch is resumed; any other stream is repeated only before its first response.
 */
export function streamMethod(
  connection: Connection,
  method: TsProtoServiceDefinition["methods"][string],
  open: OpenStream,
) {
  const { requestType, requestStream, responseStream } = method;
  const resumption = RESUMPTIONS[method.name];

  async function* attempt(request: unknown, options: CallOptions): AsyncGenerator<unknown> {
    let trailer: Metadata | undefined;
    const onTrailer = (received: Metadata) => {
      trailer = received;
      options.onTrailer?.(received);
    };
    try {
      const call = open(connection.pick(), request, { ...options, onTrailer });
      yield* responseStream ? (call as AsyncIterable<unknown>) : [await call];
    } catch (error) {
      options.signal?.throwIfAborted();
      if (!(error instanceof ClientError)) throw error;
      if (!requestStream && UNENCODABLE_MESSAGE.test(error.details)) refuseUnencodable(requestType, request);
      throw callFailure(error, trailer);
    }
  }

  async function* run(input: unknown, options: CallOptions & RetryOptions = {}): AsyncGenerator<unknown> {
    checkOptions(options, CALL_OPTIONS);
    const { retries = connection.options.retries ?? DEFAULT_RETRIES } = options;
    const replay = requestStream
      ? new ReplayBuffer(checkEach(requestType, input as AsyncIterable<unknown>))
      : undefined;
    if (!retries) replay?.discard();
    let request = replay ? undefined : checkRequest(requestType, input as object);
    const metadata = connection.withAuth(options.metadata);
    const { signal, release } = deadlineOf("the stream", options);
    let hasResponded = false;
    let failure: PlinthError | undefined;
    connection.callStarted();
    try {
      for (let failures = 0; ; failures++) {
        try {
          for await (const response of attempt(replay?.open() ?? request, { ...options, metadata, signal })) {
            [failures, hasResponded] = [0, true];
            replay?.discard();
            if (resumption) request = { ...request, ...resumption(response as never) };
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
