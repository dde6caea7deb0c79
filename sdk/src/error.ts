import { type Metadata, Status } from "nice-grpc-common";
import { ErrorInfo, RetryInfo } from "./gen/google/rpc/error_details.js";
import { Status as RpcStatus } from "./gen/google/rpc/status.js";
import type { ErrorReason } from "./gen/plinth/v1/errors.js";

type Unprefixed<Name> = Name extends `ERROR_REASON_${infer Rest}` ? Rest : never;

export interface ErrorDetails {
  reason?: ErrorReason;
  metadata?: Record<string, string>;
  retryAfterMs?: number;
  requestId?: string;
  neverStarted?: boolean;
}

/** How grpc-js says that it sent a call nowhere, or that HTTP/2 refused it, as a GOAWAY does. It has no other sign. */
const UNSENT =
  /^((\w+: )?No connection established|Name resolution failed|Stream refused by server|Failed to start HTTP\/2 stream)/;
/** How grpc-js says that the other side reset a stream or its connection. It reports these as INTERNAL or CANCELLED. */
const RESET = /^(Received RST_STREAM|Call cancelled)/;

/** Every failed call throws this, unless the caller's own AbortSignal ended it. */
export class PlinthError extends Error {
  override readonly name = "PlinthError";
  /** The gRPC status, such as "NOT_FOUND". */
  readonly status: keyof typeof Status;
  /** ERROR_REASON_UNSPECIFIED if the server was not reached. */
  readonly reason: ErrorReason;
  /** The particulars that errors.proto lists for the reason, such as `field`. */
  readonly metadata: Record<string, string>;
  /** How long to wait before trying again, if the server says. */
  readonly retryAfterMs: number | undefined;
  /** Finds the call in the server's log. */
  readonly requestId: string | undefined;
  /** It is certain that the server did not begin on the call, so it can be repeated. If false, it may have. */
  readonly neverStarted: boolean;

  constructor(
    readonly code: Status,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(message);
    this.status = Status[code] as keyof typeof Status;
    this.reason = details.reason ?? "ERROR_REASON_UNSPECIFIED";
    this.metadata = details.metadata ?? {};
    this.retryAfterMs = details.retryAfterMs;
    this.requestId = details.requestId;
    this.neverStarted = details.neverStarted ?? false;
  }
}

/** For a `catch`: `hasReason(error, "NOT_FOUND")`. */
export function hasReason<Reason extends Unprefixed<ErrorReason>>(
  error: unknown,
  reason: Reason,
): error is PlinthError & { reason: `ERROR_REASON_${Reason}` } {
  return error instanceof PlinthError && error.reason === `ERROR_REASON_${reason}`;
}

/** The error that the server would give for a wrong field. `problem` continues a sentence that starts with its name. */
export function invalidField(field: string, problem: string): PlinthError {
  const details = { reason: "ERROR_REASON_FIELD_INVALID", metadata: { field } } as const;
  return new PlinthError(Status.INVALID_ARGUMENT, `${field} ${problem}`, details);
}

export function callFailure(
  { code, details }: { code: number; details: string },
  trailer: Metadata | undefined,
): PlinthError {
  const requestId = trailer?.get("x-request-id");
  // The client's own timer may be the first to notice.
  const reason = code === Status.DEADLINE_EXCEEDED ? "ERROR_REASON_DEADLINE_EXCEEDED" : undefined;
  // Only the server's answers have a request id.
  const neverStarted = requestId ? trailer?.get("plinth-started") === "false" : UNSENT.test(details);
  const isConnectionFault = !requestId && (neverStarted || RESET.test(details));
  return new PlinthError(isConnectionFault ? Status.UNAVAILABLE : code, details, {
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
