import { type CallOptions, ClientError, type Metadata, type TsProtoServiceDefinition } from "nice-grpc";
import { callFailure, PlinthError } from "../error.js";
import type { WatchReleasesResponse } from "../gen/plinth/v1/content.js";
import type { WatchResponse } from "../gen/plinth/v1/object_store.js";
import { CALL_OPTIONS, checkOptions } from "../options.js";
import type { Connection, Replica, RetryOptions } from "./connection.js";
import { deadlineOf } from "./deadline.js";
import { Replay } from "./replay.js";
import { checkEach, checkRequest, refuseUnencodable } from "./request-check.js";
import { DEFAULT_RETRIES, following, isIdempotent, mayRepeat, pause, pauseAfter } from "./retries.js";

/** nice-grpc's method, on one replica. */
export type OpenStream = (replica: Replica, request: unknown, options: CallOptions) => unknown;

/** For each watch, the fields of a request that goes on after a response. */
const RESUMPTIONS: Record<string, (last: never) => object> = {
  Watch: ({ resumeToken }: WatchResponse) => ({ resumeToken }),
  WatchReleases: ({ resumeTime }: WatchReleasesResponse) => ({ resumeTime }),
};

/**
 * A method with a stream on either side. It checks the request, adds the key and the deadline, and turns a failure into a
 * PlinthError. A watch is resumed; any other stream is repeated only before its first response.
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
      if (!requestStream && error.details.includes("serialization failure")) refuseUnencodable(requestType, request);
      throw callFailure(error, trailer);
    }
  }

  async function* run(given: unknown, options: CallOptions & RetryOptions = {}): AsyncGenerator<unknown> {
    checkOptions(options, CALL_OPTIONS);
    const { retries = connection.options.retries ?? DEFAULT_RETRIES } = options;
    const replay = requestStream ? new Replay(checkEach(requestType, given as AsyncIterable<unknown>)) : undefined;
    if (!retries) replay?.forget();
    let request = replay ? undefined : checkRequest(requestType, given as object);
    const metadata = connection.sign(options.metadata);
    const { signal, release } = deadlineOf("the stream", options);
    let hasAnswered = false;
    let failure: PlinthError | undefined;
    connection.began();
    try {
      for (let failures = 0; ; failures++) {
        try {
          for await (const response of attempt(replay?.open() ?? request, { ...options, metadata, signal })) {
            [failures, hasAnswered] = [0, true];
            replay?.forget();
            if (resumption) request = { ...request, ...resumption(response as never) };
            yield response;
          }
          // A proxy may end an idle watch without an error.
          if (!resumption || !(failures < retries)) return;
          await pause(pauseAfter(failures), signal);
        } catch (error) {
          if (error instanceof PlinthError) failure = following(failure, error);
          const canGoOn = resumption || (!hasAnswered && (replay?.isWhole ?? true));
          if (!canGoOn || !(failures < retries) || !mayRepeat(error, Boolean(resumption) || isIdempotent(method)))
            throw error;
          await pause(pauseAfter(failures, error), signal);
        }
      }
    } finally {
      replay?.close();
      release();
      connection.ended();
    }
  }

  if (responseStream) return run;
  return async (...given: Parameters<typeof run>): Promise<unknown> => {
    for await (const response of run(...given)) return response;
    return undefined;
  };
}
