import { backoffMs, retry } from "../../lib/concurrency/backoff.js";
import { FetchFailure } from "./failure.js";

const BACKOFF = { firstMs: 200, maxMs: 5000, jitter: 0.5 };

/** Returns the back-off plus the origin's Retry-After, or undefined if the origin asks for too long a wait. */
export function retryDelayMs(failures: number, retryAfterMs = 0): number | undefined {
  return retryAfterMs > BACKOFF.maxMs ? undefined : retryAfterMs + backoffMs(BACKOFF, failures);
}

/**
 * Repeats `attempt` up to `retries` times after temporary failures. If a delay would outlast `timeoutMs`, it throws the
 * failure, which says more than a time-out would.
 */
export function withRetries<T>(retries: number, timeoutMs: number, signal: AbortSignal, attempt: () => Promise<T>) {
  const deadline = performance.now() + timeoutMs;
  const delayMs = (error: unknown, failures: number) => {
    if (!(error instanceof FetchFailure && error.temporary) || failures > retries) return undefined;
    const ms = retryDelayMs(failures, error.details.retryAfterMs);
    return ms !== undefined && performance.now() + ms < deadline ? ms : undefined;
  };
  return retry(attempt, delayMs, signal);
}
