import { type DestinationStream, type Logger, pino } from "pino";

export type Log = Logger;

const BATCH_MS = 20;

/** Creates a log that writes JSON lines to standard error. */
export function createLog(level: string): Log {
  return pino(
    {
      level,
      base: undefined,
      timestamp: isoTimes(),
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    // A log that nobody reads is dropped, so that it cannot fill the memory.
    inBatches(pino.destination({ dest: 2, sync: false, maxLength: 2 ** 24 })),
  );
}

/** Formatting a date is a third of a line's cost, so each second is formatted once. */
function isoTimes(): () => string {
  let [second, start] = [0, ""];
  return () => {
    const now = Date.now();
    const ms = now % 1000;
    if (now - ms !== second) [second, start] = [now - ms, new Date(now).toISOString().slice(0, -4)];
    return `,"time":"${start}${String(ms).padStart(3, "0")}Z"`;
  };
}

/** Lines are written in batches, as each write wakes a thread and the log's reader, which costs more than many lines. */
function inBatches(destination: DestinationStream): DestinationStream {
  let lines = "";
  function flush(): void {
    if (lines) destination.write(lines);
    lines = "";
  }
  // This must run before pino's listener, which writes what the destination still holds.
  process.prependListener("exit", flush);
  return {
    write(line) {
      if (!lines) setTimeout(flush, BATCH_MS);
      lines += line;
    },
  };
}

/**
 * Only these properties are logged, as a database error's others can hold the row, and a connection error's the
 * password.
 */
function describeError(error: unknown): unknown {
  if (!(error instanceof Error)) return String(error);
  const code = "code" in error ? error.code : undefined;
  return { message: error.message, code, stack: error.stack, cause: error.cause && describeError(error.cause) };
}
