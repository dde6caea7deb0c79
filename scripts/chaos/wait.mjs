import { setTimeout as sleep } from "node:timers/promises";

/** A call that takes longer than this counts as hung. */
export const CALL_TIMEOUT_MS = 30_000;

/** Polls the condition, and returns whether it came true in time. */
export async function until(condition, maxMs = CALL_TIMEOUT_MS) {
  for (const end = performance.now() + maxMs; !(await condition()); await sleep(25))
    if (performance.now() > end) return false;
  return true;
}
