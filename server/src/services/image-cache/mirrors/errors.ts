import type { Mirror, MirrorError } from "#gen/image_mirrors.js";
import { PlinthError, type Reason } from "../../../api/errors.js";
import { backoffMs } from "../../../lib/concurrency/backoff.js";
import type { Log } from "../../../platform/telemetry/log.js";

const TEMPORARY_REASONS: Reason[] = ["OVERLOADED", "STORAGE_UNAVAILABLE", "WORKER_FAILED", "INTERNAL"];
/** Neither limit is the source's fault: a task's time depends on the load, and a site's quota can be freed. */
const TEMPORARY_LIMITS: unknown[] = ["job_seconds", "site_quota_bytes"];
const UNUSABLE = ["IMAGE_UNREADABLE", "FIELD_INVALID", "LIMIT_EXCEEDED"].map((reason) => `ERROR_REASON_${reason}`);
const BACKOFF = { firstMs: 30_000 };
const MAX_TRIES = 10;

/** Converts an error to the form in which an item records it. */
export function toMirrorError(error: unknown, log: Log): MirrorError {
  if (!(error instanceof PlinthError)) {
    log.error({ err: error }, "a mirror failed on an object");
    return toMirrorError(new PlinthError("INTERNAL", "an error in the server; its log has the cause"), log);
  }
  const { reason, message, metadata } = error;
  return {
    reason: `ERROR_REASON_${reason}`,
    message: message.replaceAll("\0", "").toWellFormed(),
    temporary:
      metadata.temporary === "true" || TEMPORARY_LIMITS.includes(metadata.limit) || TEMPORARY_REASONS.includes(reason),
    httpStatus: Number(metadata.http_status ?? 0),
  };
}

/** Returns whether a source's error removes its URLs from the objects. */
export function clears({ clearOnError, clearOnMissing }: Mirror, { temporary, reason, httpStatus }: MirrorError) {
  if (temporary) return false;
  return httpStatus === 404 || httpStatus === 410 ? clearOnMissing : clearOnError && UNUSABLE.includes(reason);
}

/** Returns the back-off after this many temporary failures in a row, or undefined to leave the item to the next run. */
export function retryMs(failures: number, askedMs?: number): number | undefined {
  if (failures >= MAX_TRIES) return undefined;
  return askedMs === undefined ? backoffMs(BACKOFF, failures) : Math.max(askedMs, 1000 * failures);
}
