import { Status } from "nice-grpc-common";
import type { ErrorReason } from "./gen/plinth/v1/errors.js";

type Unprefixed<Name> = Name extends `ERROR_REASON_${infer Rest}` ? Rest : never;

/** One rule that a write broke. */
export interface FieldViolation {
  /** The path in the request, such as "fields.steps[2].title". */
  field: string;
  /** The rest of a sentence that starts with the field's name, such as "is required". */
  description: string;
  /** The rule, such as "REQUIRED". */
  reason: string;
}

export interface ErrorDetails {
  violations?: FieldViolation[];
  reason?: ErrorReason;
  metadata?: Record<string, string>;
  retryAfterMs?: number;
  requestId?: string;
  neverStarted?: boolean;
  /** The runtime's own error, if the connection failed. */
  cause?: Error;
}

/** Every failed call throws this, unless the caller's own AbortSignal ended it. */
export class PlinthError extends Error {
  override readonly name = "PlinthError";
  /** The gRPC status, such as "NOT_FOUND". */
  readonly status: keyof typeof Status;
  /** The reason is ERROR_REASON_UNSPECIFIED if the server was not reached. */
  readonly reason: ErrorReason;
  /** The values that errors.proto lists for the reason, such as `field`. */
  readonly metadata: Record<string, string>;
  /** The rules of a definition that a write broke. It is empty for other errors. */
  readonly violations: FieldViolation[];
  /** How long to wait before trying again, if the server says. */
  readonly retryAfterMs: number | undefined;
  /** The id that finds the call in the server's log. */
  readonly requestId: string | undefined;
  /** If true, the server certainly did not start the call, so it can be repeated. If false, the call may have run. */
  readonly neverStarted: boolean;

  constructor(
    readonly code: Status,
    message: string,
    details: ErrorDetails = {},
  ) {
    super(message, details.cause && { cause: details.cause });
    this.status = Status[code] as keyof typeof Status;
    this.reason = details.reason ?? "ERROR_REASON_UNSPECIFIED";
    this.metadata = details.metadata ?? {};
    this.violations = details.violations ?? [];
    this.retryAfterMs = details.retryAfterMs;
    this.requestId = details.requestId;
    this.neverStarted = details.neverStarted ?? false;
  }
}

/** Tests a caught error, as in `hasReason(error, "NOT_FOUND")`. */
export function hasReason<Reason extends Unprefixed<ErrorReason>>(
  error: unknown,
  reason: Reason,
): error is PlinthError & { reason: `ERROR_REASON_${Reason}` } {
  // The error may come from another copy of the SDK, such as a test server's, so `instanceof` would miss it.
  const { name, reason: actual }: Partial<PlinthError> = Object(error);
  return name === "PlinthError" && actual === `ERROR_REASON_${reason}`;
}

/**
 * Creates the error that the server would give for a wrong field. `problem` continues a sentence that starts with its
 * name.
 */
export function invalidField(field: string, problem: string): PlinthError {
  const details = { reason: "ERROR_REASON_FIELD_INVALID", metadata: { field } } as const;
  return new PlinthError(Status.INVALID_ARGUMENT, `${field} ${problem}`, details);
}
