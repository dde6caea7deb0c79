import { type Logger, pino } from "pino";

export type Log = Logger;

/** JSON lines on standard error. */
export function createLog(level: string): Log {
  return pino(
    {
      level,
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    // A log that nobody reads is dropped, rather than fill the memory.
    pino.destination({ dest: 2, sync: false, maxLength: 2 ** 24 }),
  );
}

/** Only these properties: a database error's others can hold the row, and a connection error's the password. */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return String(error);
  const code = "code" in error ? error.code : undefined;
  return { message: error.message, code, stack: error.stack, cause: error.cause && describeError(error.cause) };
}
