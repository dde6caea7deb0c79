// Exponential back-off: the first failure is followed by a short delay, and each further one doubles it, up to a maximum.
// Jitter takes a random share off each delay, so that callers who failed together do not all come back together.
import { setTimeout as sleep } from "node:timers/promises";

export interface Backoff {
  firstMs: number;
  maxMs?: number;
  /** The largest share of a delay that is taken off at random, from 0 (the default) to 1. */
  jitter?: number;
}

/** Returns the delay after so many failures in a row, counted from 1. */
export function backoffMs(
  { firstMs, maxMs = Number.POSITIVE_INFINITY, jitter = 0 }: Backoff,
  failures: number,
): number {
  return Math.min(firstMs * 2 ** (failures - 1), maxMs) * (1 - jitter * Math.random());
}

/**
 * Repeats `attempt` until it succeeds. After each failure, `delayMs` returns the time to wait, or undefined to throw
 * the error. The signal ends a wait, but not an attempt.
 *
 *     await retry(send, (_, failures) => (failures < 5 ? backoffMs({ firstMs: 100 }, failures) : undefined));
 */
export async function retry<T>(
  attempt: () => T | Promise<T>,
  delayMs: (error: unknown, failures: number) => number | undefined,
  signal?: AbortSignal,
): Promise<T> {
  for (let failures = 1; ; failures++) {
    try {
      return await attempt();
    } catch (error) {
      const ms = delayMs(error, failures);
      if (ms === undefined) throw error;
      await sleep(ms, undefined, { signal });
    }
  }
}
