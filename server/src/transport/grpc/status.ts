import { Metadata, type StatusObject, status } from "@grpc/grpc-js";
import { ErrorInfo, RetryInfo } from "#google/rpc/error_details.js";
import { Status } from "#google/rpc/status.js";
import { toDuration } from "../../api/duration.js";
import type { PlinthError, Reason } from "../../api/errors.js";

const CODES: Record<Reason, status> = {
  API_KEY_INVALID: status.UNAUTHENTICATED,
  SCOPE_MISSING: status.PERMISSION_DENIED,
  FIELD_INVALID: status.INVALID_ARGUMENT,
  LIMIT_EXCEEDED: status.INVALID_ARGUMENT,
  NOT_FOUND: status.NOT_FOUND,
  ALREADY_EXISTS: status.ALREADY_EXISTS,
  ETAG_MISMATCH: status.ABORTED,
  OVERLOADED: status.RESOURCE_EXHAUSTED,
  STORAGE_UNAVAILABLE: status.UNAVAILABLE,
  IMAGE_UNREADABLE: status.INVALID_ARGUMENT,
  FETCH_FORBIDDEN: status.PERMISSION_DENIED,
  FETCH_FAILED: status.FAILED_PRECONDITION,
  LOGIN_FAILED: status.PERMISSION_DENIED,
  LOGIN_LOCKED: status.PERMISSION_DENIED,
  SECOND_FACTOR_REQUIRED: status.PERMISSION_DENIED,
  TEMPLATE_INVALID: status.INVALID_ARGUMENT,
  PASSWORD_WEAK: status.INVALID_ARGUMENT,
  WOULD_LOSE_DATA: status.FAILED_PRECONDITION,
  DEFINITION_CONFLICT: status.FAILED_PRECONDITION,
  INTERNAL: status.INTERNAL,
  WORKER_FAILED: status.UNAVAILABLE,
  SHUTTING_DOWN: status.UNAVAILABLE,
  DEADLINE_EXCEEDED: status.DEADLINE_EXCEEDED,
  REQUEST_MALFORMED: status.INVALID_ARGUMENT,
  SESSION_INSUFFICIENT: status.PERMISSION_DENIED,
  TOKEN_INVALID: status.PERMISSION_DENIED,
  RESUME_TOKEN_EXPIRED: status.OUT_OF_RANGE,
  MAIL_NOT_CONFIGURED: status.FAILED_PRECONDITION,
};

export function toStatus(error: PlinthError): StatusObject {
  const code = CODES[error.reason];
  // Clients drop a reply whose trailers pass 8 KiB, and a message travels twice, percent-encoded and in base64.
  const message = shorten(error.message, 900);
  const info = {
    reason: `ERROR_REASON_${error.reason}`,
    domain: "plinth",
    metadata: Object.fromEntries(Object.entries(error.metadata).map(([key, value]) => [key, shorten(value, 600)])),
  };
  const details = [{ typeUrl: "type.googleapis.com/google.rpc.ErrorInfo", value: ErrorInfo.encode(info).finish() }];
  if (error.retryAfterMs !== undefined) {
    const retryDelay = toDuration(Math.ceil(error.retryAfterMs));
    details.push({
      typeUrl: "type.googleapis.com/google.rpc.RetryInfo",
      value: RetryInfo.encode({ retryDelay }).finish(),
    });
  }
  const metadata = new Metadata();
  metadata.set("grpc-status-details-bin", Buffer.from(Status.encode({ code, message, details }).finish()));
  return { code, details: message, metadata };
}

function shorten(text: string, maxBytes: number): string {
  const bytes = Buffer.from(text);
  return bytes.length > maxBytes ? `${bytes.toString("utf8", 0, maxBytes)}…` : text.toWellFormed();
}
