// A call ends with a google.rpc.Status, whose codes and details gRPC and the Connect protocol have in common.
import { Status as Code } from "nice-grpc-common";
import { ErrorInfo, RetryInfo } from "#google/rpc/error_details.js";
import type { Status } from "#google/rpc/status.js";
import { toDuration } from "../../api/duration.js";
import type { PlinthError, Reason } from "../../api/errors.js";

export { Code };

export const OK: Status = { code: Code.OK, message: "OK", details: [] };
export const CANCELLED: Status = { code: Code.CANCELLED, message: "", details: [] };

const CODES: Record<Reason, Code> = {
  API_KEY_INVALID: Code.UNAUTHENTICATED,
  SCOPE_MISSING: Code.PERMISSION_DENIED,
  FIELD_INVALID: Code.INVALID_ARGUMENT,
  LIMIT_EXCEEDED: Code.INVALID_ARGUMENT,
  NOT_FOUND: Code.NOT_FOUND,
  ALREADY_EXISTS: Code.ALREADY_EXISTS,
  ETAG_MISMATCH: Code.ABORTED,
  OVERLOADED: Code.RESOURCE_EXHAUSTED,
  STORAGE_UNAVAILABLE: Code.UNAVAILABLE,
  IMAGE_UNREADABLE: Code.INVALID_ARGUMENT,
  FETCH_FORBIDDEN: Code.PERMISSION_DENIED,
  FETCH_FAILED: Code.FAILED_PRECONDITION,
  LOGIN_FAILED: Code.PERMISSION_DENIED,
  LOGIN_LOCKED: Code.PERMISSION_DENIED,
  SECOND_FACTOR_REQUIRED: Code.PERMISSION_DENIED,
  TEMPLATE_INVALID: Code.INVALID_ARGUMENT,
  PASSWORD_WEAK: Code.INVALID_ARGUMENT,
  WOULD_LOSE_DATA: Code.FAILED_PRECONDITION,
  DEFINITION_CONFLICT: Code.FAILED_PRECONDITION,
  INTERNAL: Code.INTERNAL,
  WORKER_FAILED: Code.UNAVAILABLE,
  SHUTTING_DOWN: Code.UNAVAILABLE,
  DEADLINE_EXCEEDED: Code.DEADLINE_EXCEEDED,
  REQUEST_MALFORMED: Code.INVALID_ARGUMENT,
  SESSION_INSUFFICIENT: Code.PERMISSION_DENIED,
  TOKEN_INVALID: Code.PERMISSION_DENIED,
  RESUME_TOKEN_EXPIRED: Code.OUT_OF_RANGE,
  MAIL_NOT_CONFIGURED: Code.FAILED_PRECONDITION,
};

export function toStatus(error: PlinthError): Status {
  // gRPC clients drop a reply whose trailers pass 8 KiB, and a message travels twice, percent-encoded and in base64.
  const message = truncate(error.message, 900);
  const info = {
    reason: `ERROR_REASON_${error.reason}`,
    domain: "plinth",
    metadata: Object.fromEntries(Object.entries(error.metadata).map(([key, value]) => [key, truncate(value, 600)])),
  };
  const details = [{ typeUrl: "type.googleapis.com/google.rpc.ErrorInfo", value: ErrorInfo.encode(info).finish() }];
  if (error.retryAfterMs !== undefined) {
    const retryDelay = toDuration(Math.ceil(error.retryAfterMs));
    details.push({
      typeUrl: "type.googleapis.com/google.rpc.RetryInfo",
      value: RetryInfo.encode({ retryDelay }).finish(),
    });
  }
  return { code: CODES[error.reason], message, details };
}

function truncate(text: string, maxBytes: number): string {
  const bytes = Buffer.from(text);
  return bytes.length > maxBytes ? `${bytes.toString("utf8", 0, maxBytes)}…` : text.toWellFormed();
}
