// A call ends with a google.rpc.Status, whose codes and details gRPC and the Connect protocol have in common.
import { Status as Code } from "nice-grpc-common";
import { ErrorInfo, RetryInfo } from "#google/rpc/error_details.js";
import type { Status } from "#google/rpc/status.js";
import { toDuration } from "../../api/duration.js";
import type { PlinthError } from "../../api/errors.js";
import { STATUS_CODES } from "../../api/status-codes.js";

export { Code };

export const OK: Status = { code: Code.OK, message: "OK", details: [] };
export const CANCELLED: Status = { code: Code.CANCELLED, message: "", details: [] };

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
  return { code: STATUS_CODES[error.reason], message, details };
}

function truncate(text: string, maxBytes: number): string {
  const bytes = Buffer.from(text);
  return bytes.length > maxBytes ? `${bytes.toString("utf8", 0, maxBytes)}…` : text.toWellFormed();
}
