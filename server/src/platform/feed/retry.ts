import { setTimeout as sleep } from "node:timers/promises";
import { PlinthError } from "../../api/errors.js";

const RETRY_MS = 500;

/** Whether the database was busy or away, so that the same query can succeed later. */
export const isTransient = (error: unknown): boolean =>
  error instanceof PlinthError && (error.reason === "OVERLOADED" || error.reason === "STORAGE_UNAVAILABLE");

/** Repeats `work` after each transient failure, until the signal is aborted. */
export async function retrying<T>(work: () => T | Promise<T>, signal: AbortSignal): Promise<T> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (!isTransient(error)) throw error;
    }
    await sleep(RETRY_MS, undefined, { signal });
  }
}
