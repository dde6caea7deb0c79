import { PlinthError } from "../error.js";

export const DEFAULT_RETRIES = 5;

/** An exponential back-off. Each delay is multiplied by a random factor within `jitter`, so that clients spread out. */
export interface Backoff {
  initialMs: number;
  maxMs: number;
  jitter: [min: number, max: number];
}

const CALL_BACKOFF: Backoff = { initialMs: 100, maxMs: 5000, jitter: [1, 1.5] };

/** A call is retried if the server is unavailable or busy, and the call is either safe to repeat or never started. */
export function isRetryable(error: unknown, isSafeToRepeat: boolean): error is PlinthError {
  // An image that has killed a worker would kill the next one too.
  if (!(error instanceof PlinthError) || error.reason === "ERROR_REASON_WORKER_FAILED") return false;
  if (!isSafeToRepeat && !error.neverStarted) return false;
  return error.status === "UNAVAILABLE" || error.reason === "ERROR_REASON_OVERLOADED";
}

/** Makes an attempt's failure that of the whole call, which counts as never started only if no attempt has started. */
export function afterAttempts(earlier: PlinthError | undefined, failure: PlinthError): PlinthError {
  return earlier && !earlier.neverStarted ? Object.assign(failure, { neverStarted: false }) : failure;
}

/** Returns the delay before the next attempt. It doubles with each retry, and follows the server's `retryAfterMs`. */
export function backoffMs(retries: number, error?: PlinthError, backoff = CALL_BACKOFF): number {
  const [min, max] = backoff.jitter;
  const ms = Math.max(Math.min(backoff.initialMs * 2 ** retries, backoff.maxMs), error?.retryAfterMs ?? 0);
  return ms * (min + Math.random() * (max - min));
}

/** Waits for `ms`. If the signal aborts, it throws the signal's own reason, as a call does. */
export async function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  signal?.throwIfAborted();
  await new Promise<void>((resolve) => {
    const wake = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", wake);
      resolve();
    };
    const timer = setTimeout(wake, ms);
    signal?.addEventListener("abort", wake);
  });
  signal?.throwIfAborted();
}
