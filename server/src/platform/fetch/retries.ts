import { setTimeout as sleep } from "node:timers/promises";
import { Failure } from "./failure.js";

const FIRST_PAUSE_MS = 200;
const LONGEST_PAUSE_MS = 5000;

/** The pause after a failure that follows `retried` retries. Undefined if the origin asks for too long a one. */
export function pauseMs(retried: number, retryAfterMs = 0, random = Math.random()): number | undefined {
  if (retryAfterMs > LONGEST_PAUSE_MS) return undefined;
  return retryAfterMs + (Math.min(FIRST_PAUSE_MS * 2 ** retried, LONGEST_PAUSE_MS) * (1 + random)) / 2;
}

/** Tries again after temporary failures. With too little time left, the failure tells more than a time-out would. */
export async function withRetries<T>(retries: number, ms: number, signal: AbortSignal, attempt: () => Promise<T>) {
  const deadline = performance.now() + ms;
  for (let retried = 0; ; retried++) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof Failure && error.temporary) || retried >= retries) throw error;
      const pause = pauseMs(retried, error.details.retryAfterMs);
      if (pause === undefined || performance.now() + pause >= deadline) throw error;
      await sleep(pause, undefined, { signal });
    }
  }
}
