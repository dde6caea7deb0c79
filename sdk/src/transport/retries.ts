import { setTimeout as sleep } from "node:timers/promises";
import type { TsProtoServiceDefinition } from "nice-grpc";
import { PlinthError } from "../error.js";

export const DEFAULT_RETRIES = 5;
const FIRST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;

export const isIdempotent = ({ options }: TsProtoServiceDefinition["methods"][string]): boolean =>
  Boolean((options as { idempotencyLevel?: string }).idempotencyLevel);

/** The server is away or busy, and the call either does no harm twice, or has not been run once. */
export function mayRepeat(error: unknown, isHarmless: boolean): error is PlinthError {
  // A picture that has killed a worker would kill the next one too.
  if (!(error instanceof PlinthError) || error.reason === "ERROR_REASON_WORKER_FAILED") return false;
  if (!isHarmless && !error.neverStarted) return false;
  return error.status === "UNAVAILABLE" || error.reason === "ERROR_REASON_OVERLOADED";
}

/** An attempt's failure, as the whole call's: that has never started only if none of its attempts has. */
export function following(earlier: PlinthError | undefined, failure: PlinthError): PlinthError {
  return earlier && !earlier.neverStarted ? Object.assign(failure, { neverStarted: false }) : failure;
}

/** Doubles with each failure, and varies, so that clients do not all come back at once. */
export function pauseAfter(failures: number, { retryAfterMs = 0 }: { retryAfterMs?: number | undefined } = {}): number {
  return Math.max(Math.min(FIRST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS), retryAfterMs) * (1 + Math.random() / 2);
}

/** Throws the signal's own reason, as a call does. */
export async function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());
}
