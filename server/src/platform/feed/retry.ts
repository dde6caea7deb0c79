import { PlinthError } from "../../api/errors.js";
import { retry } from "../../lib/concurrency/backoff.js";

const RETRY_MS = 500;

/** Tells whether the database was busy or unreachable, so that the same query can succeed later. */
export const isTransient = (error: unknown): boolean =>
  error instanceof PlinthError && (error.reason === "OVERLOADED" || error.reason === "STORAGE_UNAVAILABLE");

/** Repeats `work` after each transient failure, until the signal is aborted. */
export const retrying = <T>(work: () => T | Promise<T>, signal: AbortSignal): Promise<T> =>
  retry(work, (error) => (isTransient(error) ? RETRY_MS : undefined), signal);
