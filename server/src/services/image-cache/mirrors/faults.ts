import type { Mirror, MirrorError } from "#gen/image_mirrors.js";
import { PlinthError, type Reason } from "../../../api/errors.js";
import { backoffMs } from "../../../lib/concurrency/backoff.js";
import type { Log } from "../../../platform/telemetry/log.js";

const PASSING: Reason[] = ["OVERLOADED", "STORAGE_UNAVAILABLE", "WORKER_FAILED", "INTERNAL"];
/** Neither is the source's fault: a job's time depends on how busy the machine is, and a full site can get room. */
const PASSING_LIMITS: unknown[] = ["job_seconds", "site_quota_bytes"];
const UNUSABLE = ["IMAGE_UNREADABLE", "FIELD_INVALID", "LIMIT_EXCEEDED"].map((reason) => `ERROR_REASON_${reason}`);
const BACKOFF = { firstMs: 30_000 };
const MAX_TRIES = 10;

/** An error as an item records it. */
export function toFault(error: unknown, log: Log): MirrorError {
  if (!(error instanceof PlinthError)) {
    log.error({ err: error }, "a mirror failed on an object");
    return toFault(new PlinthError("INTERNAL", "a fault in the server; its log has the cause"), log);
  }
  const { reason, message, metadata } = error;
  return {
    reason: `ERROR_REASON_${reason}`,
    message: message.replaceAll("\0", "").toWellFormed(),
    temporary: metadata.temporary === "true" || PASSING_LIMITS.includes(metadata.limit) || PASSING.includes(reason),
    httpStatus: Number(metadata.http_status ?? 0),
  };
}

/** Whether a source's fault takes its URLs out of the objects. */
export function clears({ clearOnError, clearOnMissing }: Mirror, { temporary, reason, httpStatus }: MirrorError) {
  if (temporary) return false;
  return httpStatus === 404 || httpStatus === 410 ? clearOnMissing : clearOnError && UNUSABLE.includes(reason);
}

/** The wait after so many temporary failures in a row. Undefined once it is left to the next run. */
export function retryMs(failures: number, askedMs?: number): number | undefined {
  if (failures >= MAX_TRIES) return undefined;
  return askedMs === undefined ? backoffMs(BACKOFF, failures) : Math.max(askedMs, 1000 * failures);
}
