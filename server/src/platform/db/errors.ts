// Translates the errors of PostgreSQL and its driver into the errors that callers get.
import pg from "pg";
import { PlinthError, siteDeleted } from "../../api/errors.js";
import { limitExceeded } from "../../api/limits.js";

/** How long one query may run, unless its transaction has called `liftTimeLimit`. */
export const QUERY_TIME_LIMIT_MS = 30_000;

/** These codes mean a lost connection, no resources, an operator's action, a system error, a standby or a session time-out. */
const UNAVAILABLE = /^(080|53|57P|58|25006|25P03)/;
/** These source files of PostgreSQL access the disk. They identify a disk quota or a read-only disk, which have no code. */
const FILE_ACCESS = /^(md|fd|buffile|slru|xlog)\.c$/;
const STATEMENT_TIMED_OUT = "57014";
const DISK_FULL = "53100";
const FOREIGN_KEY_VIOLATION = "23503";
/** `check_storage_quota` raises this, with the quota and the bytes wanted as its detail. */
const QUOTA_EXCEEDED = "PLQ01";

const isDiskError = ({ code, file = "" }: pg.DatabaseError) => code === DISK_FULL || FILE_ACCESS.test(file);

export function unavailable(cause: unknown): PlinthError {
  const isDisk = cause instanceof pg.DatabaseError && isDiskError(cause);
  const message = isDisk ? "the database's disk failed or is full" : "the database cannot be reached";
  return new PlinthError("STORAGE_UNAVAILABLE", message, {}, { cause, retryAfterMs: 1000 });
}

/** The SDK does not repeat such a call, as the same query would take as long again. */
export function queryTimedOut(): PlinthError {
  const limit = `the time limit of ${QUERY_TIME_LIMIT_MS / 1000} seconds`;
  return new PlinthError(
    "DEADLINE_EXCEEDED",
    `a database query was stopped at ${limit}; ask for less, or add an index`,
  );
}

export const isTimeout = (error: unknown): boolean =>
  error instanceof PlinthError && error.reason === "DEADLINE_EXCEEDED";

/** Turns a failure that is not a bug into an error for the caller, and returns any other unchanged. */
export function translateError(error: unknown): unknown {
  // Whatever else the driver throws is about its socket.
  if (!(error instanceof pg.DatabaseError)) return error instanceof TypeError ? error : unavailable(error);
  if (UNAVAILABLE.test(error.code ?? "") || isDiskError(error)) return unavailable(error);
  if (error.code === STATEMENT_TIMED_OUT) return queryTimedOut();
  if (error.code === QUOTA_EXCEEDED) {
    const [quota = 0, wanted = 0] = String(error.detail).split(" ").map(Number);
    return limitExceeded("site_quota_bytes", quota, wanted, "the site's storage in bytes with this write");
  }
  if (error.code === FOREIGN_KEY_VIOLATION && error.constraint?.endsWith("_site_id_fkey")) return siteDeleted();
  return error;
}

/** Tells whether the error is a deadlock or a serialization failure, after which the transaction can be retried. */
export function isRetryable(error: unknown): boolean {
  return error instanceof pg.DatabaseError && (error.code === "40P01" || error.code === "40001");
}
