// Deadlines for what gRPC's own do not cover: streams, calls over HTTP, and the reading of a caller's input.
import { Status } from "nice-grpc-common";
import { callFailure } from "./failure.js";

/** A timer cannot wait longer than these 24.8 days. */
const MAX_TIMER_MS = 2 ** 31 - 1;

/** A timeout of 0 means none, and so does one that is too long for a timer. */
export const isTimeLimit = (timeoutMs: number | undefined): timeoutMs is number =>
  Boolean(timeoutMs && timeoutMs <= MAX_TIMER_MS);

export interface Deadline {
  signal: AbortSignal;
  release(): void;
}

/**
 * Creates a signal that aborts with the caller's reason, or with DEADLINE_EXCEEDED. Release it when the work is over.
 */
export function deadlineOf(
  what: string,
  { signal, timeoutMs }: { signal?: AbortSignal; timeoutMs?: number },
): Deadline {
  const controller = new AbortController();
  const follow = () => controller.abort(signal?.reason);
  const expire = () => controller.abort(callFailure(Status.DEADLINE_EXCEEDED, `${what} took over ${timeoutMs} ms`));
  const timer = isTimeLimit(timeoutMs) ? setTimeout(expire, timeoutMs) : undefined;
  if (signal?.aborted) follow();
  signal?.addEventListener("abort", follow);
  return {
    signal: controller.signal,
    release() {
      clearTimeout(timer);
      signal?.removeEventListener("abort", follow);
    },
  };
}

/** A stream that has stalled, such as a visitor's upload, must not outlast the call's signal or deadline. */
export async function whileReading<Result>(
  reading: Promise<Result>,
  options: { signal?: AbortSignal; timeoutMs?: number } | undefined,
): Promise<Result> {
  if (!options?.signal && !options?.timeoutMs) return reading;
  const { signal, release } = deadlineOf("reading the image", options);
  return new Promise<Result>((resolve, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener("abort", () => reject(signal.reason));
    reading.then(resolve, reject);
  }).finally(release);
}
