// A call ends with a google.rpc.Status, whose codes and details gRPC and the Connect protocol have in common.
import { Status as Code } from "nice-grpc-common";
import { BadRequest, ErrorInfo, RetryInfo } from "#google/rpc/error_details.js";
import { Status } from "#google/rpc/status.js";
import { toDuration } from "../../api/duration.js";
import type { FieldViolation, PlinthError } from "../../api/errors.js";
import { STATUS_CODES } from "../../api/status-codes.js";

export { Code };

export const OK: Status = { code: Code.OK, message: "OK", details: [] };
export const CANCELLED: Status = { code: Code.CANCELLED, message: "", details: [] };

/** The message and the details may take this much of the 8 KiB of trailers. Names and other trailers need the rest. */
const MAX_STATUS_BYTES = 7000;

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
  const status = { code: STATUS_CODES[error.reason], message, details };
  const fieldViolations = fitting(error.violations, status);
  if (fieldViolations.length) {
    const value = BadRequest.encode({ fieldViolations }).finish();
    details.push({ typeUrl: "type.googleapis.com/google.rpc.BadRequest", value });
  }
  return status;
}

/** Returns the first violations, as many as fit in the trailers beside the rest of a status. */
function fitting(violations: readonly FieldViolation[], status: Status): FieldViolation[] {
  if (!violations.length) return [];
  let room = ((MAX_STATUS_BYTES - encodeURI(status.message).length) * 3) / 4 - Status.encode(status).finish().length;
  const kept: FieldViolation[] = [];
  for (const { field, description, reason } of violations) {
    const short = { field: truncate(field, 300), description: truncate(description, 300), reason };
    room -= BadRequest.encode({ fieldViolations: [short] }).finish().length;
    if (room < 0) break;
    kept.push(short);
  }
  return kept;
}

function truncate(text: string, maxBytes: number): string {
  const bytes = Buffer.from(text);
  return bytes.length > maxBytes ? `${bytes.toString("utf8", 0, maxBytes)}…` : text.toWellFormed();
}
