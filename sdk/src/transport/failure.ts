// Turns the status and trailers of a failed call into a PlinthError.
import { type Metadata, Status } from "nice-grpc-common";
import { type ErrorDetails, PlinthError } from "../error.js";
import type { Any } from "../gen/google/protobuf/any.js";
import { BadRequest, ErrorInfo, RetryInfo } from "../gen/google/rpc/error_details.js";
import type { ErrorReason } from "../gen/plinth/v1/errors.js";

export function callFailure(code: Status, message: string, details: Any[] = [], trailer?: Metadata): PlinthError {
  const requestId = trailer?.get("x-request-id");
  return new PlinthError(code, message, {
    // The client's own timer may be the first to notice.
    reason: code === Status.DEADLINE_EXCEEDED ? "ERROR_REASON_DEADLINE_EXCEEDED" : undefined,
    ...decodeDetails(details),
    requestId,
    neverStarted: trailer?.get("plinth-started") === "false",
  });
}

function decodeDetails(encoded: Any[]): ErrorDetails {
  const details: ErrorDetails = {};
  for (const { typeUrl, value } of encoded) {
    const type = typeUrl.split("/").at(-1);
    if (type === "google.rpc.ErrorInfo") {
      const info = ErrorInfo.decode(value);
      details.reason = info.reason as ErrorReason;
      details.metadata = info.metadata;
    } else if (type === "google.rpc.BadRequest") {
      details.violations = BadRequest.decode(value).fieldViolations;
    } else if (type === "google.rpc.RetryInfo") {
      const { seconds = 0, nanos = 0 } = RetryInfo.decode(value).retryDelay ?? {};
      details.retryAfterMs = seconds * 1000 + nanos / 1e6;
    }
  }
  return details;
}
