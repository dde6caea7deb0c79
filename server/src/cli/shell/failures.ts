import { CommanderError } from "commander";
import { hasReason, PlinthError } from "#sdk";
import { whyUnreachable } from "#sdk/transport/unreachable.js";
import { type FieldViolation, MAX_VIOLATIONS_IN_MESSAGE, PlinthError as RuleError } from "../../api/errors.js";

export const EXIT = { failed: 1, usage: 2, unreachable: 3, denied: 4, notFound: 5, interrupted: 130 } as const;

export const EXIT_CODES_HELP = `
Exit codes:
  0 done, 1 failed in whole or in part, 2 wrong usage, 3 the server is unavailable, 4 the key is refused, 5 not found,
  130 interrupted`;

const TLS_FLAGS = { useTls: "--tls", authority: "--tls-ca", clientCertificate: "--tls-cert and --tls-key" };

/** This error's message is written for the user. With --json, `details` are printed beside it. */
export class CliError extends Error {
  constructor(
    message: string,
    readonly exitCode: number = EXIT.failed,
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

/** The command line itself is wrong. */
export class UsageError extends CliError {
  constructor(message: string) {
    super(message, EXIT.usage);
  }
}

/** This error's message only introduces its violations, each of which gets a line. */
export class ViolationsError extends CliError {}

/** Reporting a failure needs this much of a command's context. */
interface Reporter {
  address: string | undefined;
  usesTls: boolean;
  note(text: string | string[], value?: unknown): void;
}

/** Converts any exception to a CliError. The message names `server` if it could not be reached. */
export function explain(error: unknown, server?: Reporter): CliError {
  if (error instanceof CliError) return error;
  if (error instanceof CommanderError) {
    const message = error.message.replace(/^error: /, "").replace("\n(Did you mean", " (did you mean");
    return new UsageError(message.replace(/^./, (first) => first.toUpperCase()));
  }
  // An import checks its records before it sends them, and its error then has the broken rules as its cause.
  if (error instanceof Error && error.cause instanceof RuleError && error.cause.violations.length)
    return new CliError(error.message, EXIT.failed, { violations: error.cause.violations });
  if (!(error instanceof PlinthError)) return new CliError(error instanceof Error ? error.message : String(error));
  const { status, reason, metadata, requestId, violations, cause } = error;
  const where = server?.address ? ` at ${server.address}` : "";
  const message =
    cause instanceof Error
      ? `Cannot reach Plinth${where}. ${whyUnreachable(cause, Boolean(server?.usesTls), TLS_FLAGS)}`
      : error.message;
  const details = { status, reason, metadata, requestId, ...(violations.length && { violations }) };
  return new CliError(message.trim(), exitCodeOf(error), details);
}

/**
 * Awaits a call that the server may refuse as WOULD_LOSE_DATA. The refusal keeps its exit code and details, and gets the
 * message from `advise`, which names the command's flags.
 */
export function withAdvice<Response>(call: Promise<Response>, advise: (error: PlinthError) => string) {
  return call.catch((error: unknown) => {
    if (!hasReason(error, "WOULD_LOSE_DATA")) throw error;
    const { exitCode, details } = explain(error);
    throw new CliError(advise(error), exitCode, details);
  });
}

function exitCodeOf({ status, reason }: PlinthError): number {
  if (status === "UNAVAILABLE" && reason !== "ERROR_REASON_WORKER_FAILED") return EXIT.unreachable;
  if (status === "UNAUTHENTICATED" || reason === "ERROR_REASON_SCOPE_MISSING") return EXIT.denied;
  return status === "NOT_FOUND" ? EXIT.notFound : EXIT.failed;
}

/** Returns whether the next file or row would fail in the same way, so that the command should stop. */
export function isFatal(error: unknown): boolean {
  const { exitCode } = explain(error);
  const isSiteMissing = error instanceof PlinthError && error.metadata.kind === "site";
  return isSiteMissing || exitCode === EXIT.unreachable || exitCode === EXIT.denied || exitCode === EXIT.usage;
}

/** Prints a failure, and returns its exit code. `subject` is the file or row that it concerns. */
export function reportFailure(cli: Reporter, error: unknown, subject?: string): number {
  // Commander has printed the help or the version.
  if (error instanceof CommanderError && /^commander\.(help|version)/.test(error.code))
    return error.exitCode ? EXIT.usage : 0;
  const { message, exitCode, details } = explain(error, cli);
  // A server's message tells only the first few broken rules, so the others each get a line.
  const told = error instanceof ViolationsError ? 0 : MAX_VIOLATIONS_IN_MESSAGE;
  const untold = ((details.violations ?? []) as FieldViolation[]).slice(told);
  const lines = untold.map(({ field, description }) => `  ${field} ${description}`);
  cli.note([`plinth: ${subject ? `${subject}: ` : ""}${message}`, ...lines], {
    error: { subject, message, ...details },
  });
  return exitCode;
}
