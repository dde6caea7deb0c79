import type { ErrorReason } from "#gen/errors.js";
import { countCodePoints } from "../lib/text/code-points.js";

type Unprefixed<Name> = Name extends `ERROR_REASON_${infer Rest}` ? Rest : never;
export type Reason = Exclude<Unprefixed<ErrorReason>, "UNSPECIFIED">;

/** One broken rule. It reaches the caller in a google.rpc.BadRequest. */
export interface FieldViolation {
  /** This is the path in the request: "fields.steps[2].title". */
  field: string;
  /** The description continues a sentence that starts with the field's name: "is required". */
  description: string;
  /** The reason names the rule for programs: "REQUIRED". */
  reason: string;
}

/** A failure that the caller is told about. Any other exception is logged, and reaches the caller as INTERNAL. */
export class PlinthError extends Error {
  override readonly name = "PlinthError";
  readonly retryAfterMs: number | undefined;
  /** These are the rules that a write broke. `metadata.field` names the first one's field. */
  readonly violations: readonly FieldViolation[];

  constructor(
    readonly reason: Reason,
    message: string,
    readonly metadata: Record<string, string> = {},
    options: { cause?: unknown; retryAfterMs?: number; violations?: readonly FieldViolation[] } = {},
  ) {
    super(message, { cause: options.cause });
    this.retryAfterMs = options.retryAfterMs;
    this.violations = options.violations ?? [];
  }
}

/** A reason not to start that the operator can fix. It is printed without a stack. */
export class StartupError extends Error {}

/** Quotes a caller's value for a message, and truncates it. */
export function quote(value: unknown): string {
  const text = JSON.stringify(value) ?? String(value);
  return text.length > 120 ? `${text.slice(0, 120).toWellFormed()}…` : text;
}

/** `problem` continues a sentence that starts with the field's name. */
export function invalidField(field: string, problem: string): PlinthError {
  return new PlinthError("FIELD_INVALID", `${field} ${problem}`, { field });
}

export const MAX_VIOLATIONS_IN_MESSAGE = 3;

/** Reports one or more broken rules at once. `field` is the metadata of that name. */
export function invalidFields(violations: FieldViolation[], field = violations[0]?.field ?? ""): PlinthError {
  const count = violations.length;
  const told = violations.slice(0, MAX_VIOLATIONS_IN_MESSAGE);
  const sentences = told.map((one) => `${one.field} ${one.description}`);
  if (count > told.length) sentences.push(`and ${count - told.length} more`);
  return new PlinthError(
    "FIELD_INVALID",
    sentences.join("; "),
    { field, violation_count: String(count) },
    { violations },
  );
}

/**
 * Attributes an error to the part of a request at `path`, such as "writes[2]". `prefix` goes before its field's name.
 */
export function failureAt(error: PlinthError, path: string, prefix = path, extraMetadata = {}): PlinthError {
  const { reason, message, metadata } = error;
  const field: Record<string, string> = metadata.field === undefined ? {} : { field: `${prefix}.${metadata.field}` };
  const violations = error.violations.map((one) => ({ ...one, field: `${prefix}.${one.field}` }));
  const options = { cause: error.cause, retryAfterMs: error.retryAfterMs, violations };
  return new PlinthError(reason, `${path}: ${message}`, { ...metadata, ...field, ...extraMetadata }, options);
}

export function required<T>(value: T | undefined, field: string): T {
  if (value === undefined || value === "") throw invalidField(field, "is required");
  return value;
}

export function checkRange(value: number, field: string, min: number, max: number): number {
  if (value < min || value > max) throw invalidField(field, `must be from ${min} to ${max}, not ${value}`);
  return value;
}

export function checkCharacters(text: string, field: string, max: number): void {
  const count = countCodePoints(text);
  if (count > max) throw invalidField(field, `must have at most ${max} characters, not ${count}`);
}

/** Checks the name of a site or of a user type. */
export function checkIdentifier(name: string, field: string): void {
  if (/^[a-z][a-z0-9_]{0,62}$/.test(name)) return;
  throw invalidField(
    field,
    `must be a lowercase letter and up to 62 more, or digits or underscores, not ${quote(name)}`,
  );
}

export function notFound(kind: string, name: string): PlinthError {
  return new PlinthError("NOT_FOUND", `${kind} ${quote(name)} does not exist`, { kind, name });
}

export function alreadyExists(kind: string, name: string): PlinthError {
  return new PlinthError("ALREADY_EXISTS", `${kind} ${quote(name)} already exists`, { kind, name });
}

export function overloaded(cause: string): PlinthError {
  return new PlinthError("OVERLOADED", `the server is busy: ${cause}`, {}, { retryAfterMs: 1000 });
}

export function deadlinePassed(): PlinthError {
  return new PlinthError("DEADLINE_EXCEEDED", "the call's deadline passed");
}

export function shuttingDown(): PlinthError {
  return new PlinthError("SHUTTING_DOWN", "the server is shutting down");
}

/** Creates the error for a call that was admitted just before its site was deleted. */
export function siteDeleted(): PlinthError {
  return new PlinthError("NOT_FOUND", "the site has been deleted", { kind: "site", name: "" });
}

/** Background work tests its errors with this, as its site may be deleted at any moment. */
export const isSiteDeleted = (error: unknown): boolean =>
  error instanceof PlinthError && error.reason === "NOT_FOUND" && error.metadata.kind === "site";
