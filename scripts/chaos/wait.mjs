import { setTimeout as sleep } from "node:timers/promises";

/** The longest that a call may take. */
export const PATIENCE_MS = 30_000;

/** Whether the condition came true in time. */
export async function until(condition, maxMs = PATIENCE_MS) {
  for (const end = performance.now() + maxMs; !(await condition()); await sleep(25))
    if (performance.now() > end) return false;
  return true;
}
