// Turns the status and trailers of a failed call into a PlinthError.
import { type Metadata, Status } from "nice-grpc-common";
import { type ErrorDetails, PlinthError } from "../error.js";
import { ErrorInfo, RetryInfo } from "../gen/google/rpc/error_details.js";
import { Status as RpcStatus } from "../gen/google/rpc/status.js";
import type { ErrorReason } from "../gen/plinth/v1/errors.js";
import { RESET_MESSAGE, UNSENT_MESSAGE } from "./grpc-internals.js";

export function callFailure(
  { code, details }: { code: number; details: string },
  trailer: Metadata | undefined,
): PlinthError {
  const requestId = trailer?.get("x-request-id");
  // The client's own timer may be the first to notice.
  const reason = code === Status.DEADLINE_EXCEEDED ? "ERROR_REASON_DEADLINE_EXCEEDED" : undefined;
  // Only the server's responses have a request id.
  const neverStarted = requestId ? trailer?.get("plinth-started") === "false" : UNSENT_MESSAGE.test(details);
  const isConnectionError = !requestId && (neverStarted || RESET_MESSAGE.test(details));
  return new PlinthError(isConnectionError ? Status.UNAVAILABLE : code, details, {
    reason,
    ...decodeDetails(trailer?.get("grpc-status-details-bin")),
    requestId,
    neverStarted,
  });
}

function decodeDetails(trailer: Uint8Array | undefined): ErrorDetails {
  const details: ErrorDetails = {};
  for (const { typeUrl, value } of trailer ? RpcStatus.decode(trailer).details : []) {
    if (typeUrl.endsWith("/google.rpc.ErrorInfo")) {
      const info = ErrorInfo.decode(value);
      details.reason = info.reason as ErrorReason;
      details.metadata = info.metadata;
    } else if (typeUrl.endsWith("/google.rpc.RetryInfo")) {
      const { seconds = 0, nanos = 0 } = RetryInfo.decode(value).retryDelay ?? {};
      details.retryAfterMs = seconds * 1000 + nanos / 1e6;
    }
  }
  return details;
}
