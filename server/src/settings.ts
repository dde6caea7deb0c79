import { availableParallelism, totalmem } from "node:os";
import { resolve } from "node:path";
import { quote, StartupError } from "./errors.js";
import { LIMITS, type Limits } from "./limits.js";

export interface Address {
  /** An IPv6 address keeps its brackets. */
  host: string;
  port: number;
}

export type Settings = ReturnType<typeof readSettings>;

const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"];

/** Reads every setting, and complains of all the wrong ones at once. An empty variable counts as unset. */
export function readSettings(env: NodeJS.ProcessEnv) {
  const reader = new Reader(env);
  const memory = Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY);
  const limits = Object.fromEntries(
    Object.entries<{ default: number; most?: number }>(LIMITS).map(([name, limit]) => [
      name,
      reader.integer(`PLINTH_MAX_${name.toUpperCase()}`, limit.default, 1, limit.most),
    ]),
  ) as Limits;
  const largestMessage = Math.max(limits.file_message_bytes, limits.message_bytes);

  const settings = {
    grpcAddress: reader.address("PLINTH_GRPC_ADDRESS", "127.0.0.1:50051"),
    httpAddress: reader.address("PLINTH_HTTP_ADDRESS", "127.0.0.1:8080"),
    dataDir: resolve(reader.text("PLINTH_DATA_DIR") ?? "plinth-data"),
    databaseUrl: reader.databaseUrl("PLINTH_DATABASE_URL"),
    databaseConnections: reader.integer("PLINTH_DATABASE_CONNECTIONS", 10, 1),
    maintenanceSeconds: reader.integer("PLINTH_MAINTENANCE_SECONDS", 60, 1, 86_400),
    changeRetentionSeconds: reader.integer("PLINTH_CHANGE_RETENTION_SECONDS", 7 * 86_400, 1, 3650 * 86_400),
    blobGraceSeconds: reader.integer("PLINTH_BLOB_GRACE_SECONDS", 3600, 1, 365 * 86_400),
    openExports: reader.integer("PLINTH_OPEN_EXPORTS", 4, 1),
    rootKey: reader.secret("PLINTH_ROOT_KEY"),
    secret: reader.secret("PLINTH_SECRET"),
    passwordPeppers: reader.secrets("PLINTH_PASSWORD_PEPPERS"),
    // Node has four threads for hashing, files and zlib together.
    hashingThreads: reader.integer("PLINTH_HASHING_THREADS", Math.min(availableParallelism(), 3), 1),
    hashingQueue: reader.integer("PLINTH_HASHING_QUEUE", 100, 0),
    auditRetentionSeconds: reader.integer("PLINTH_AUDIT_RETENTION_SECONDS", 365 * 86_400, 1, 36_500 * 86_400),
    logLevel: reader.choice("PLINTH_LOG_LEVEL", "info", LOG_LEVELS),
    shutdownSeconds: reader.integer("PLINTH_SHUTDOWN_SECONDS", 20, 0, 86_400),
    inFlightBytes: reader.integer("PLINTH_IN_FLIGHT_BYTES", 8 * largestMessage, largestMessage),
    scratchBytes: reader.integer("PLINTH_SCRATCH_BYTES", 16 * limits.stream_bytes, 2 * limits.stream_bytes),
    // One more than the cores, which it keeps busy while the others hand their jobs over.
    workers: reader.integer("PLINTH_WORKERS", availableParallelism() + 1, 1),
    workerQueue: reader.integer("PLINTH_WORKER_QUEUE", 256, 0),
    workerMemoryBytes: reader.integer("PLINTH_WORKER_MEMORY_BYTES", Math.floor(memory / 2), 1),
    limits,
  };
  if (reader.problems.length) throw new StartupError(reader.problems.join("\n"));
  // Not an error: Kubernetes sets PLINTH_PORT and the like for a service named "plinth".
  const unknownVariables = Object.keys(env).filter((name) => name.startsWith("PLINTH_") && !reader.known.has(name));
  return { ...settings, unknownVariables };
}

/** What is wrong with a root key or secret, if anything. */
export function secretProblem(value: string): string | undefined {
  if (value.length < 16) return `must have at least 16 characters, not ${value.length}`;
  return /^[!-~]+$/.test(value) ? undefined : "must be printable ASCII without spaces";
}

class Reader {
  readonly problems: string[] = [];
  readonly known = new Set<string>();

  constructor(private readonly env: NodeJS.ProcessEnv) {}

  text(name: string): string | undefined {
    this.known.add(name);
    return this.env[name]?.trim() || undefined;
  }

  integer(name: string, fallback: number, least: number, most = Number.MAX_SAFE_INTEGER): number {
    const text = this.text(name);
    if (text === undefined) return fallback;
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
    this.problems.push(`${name} must be a whole number ${range}, not ${quote(text)}`);
    return fallback;
  }

  choice(name: string, fallback: string, choices: string[]): string {
    const text = this.text(name) ?? fallback;
    if (!choices.includes(text)) this.problems.push(`${name} must be one of ${choices.join(", ")}, not ${quote(text)}`);
    return text;
  }

  address(name: string, fallback: string): Address {
    const text = this.text(name) ?? fallback;
    const [, host = "", port = ""] = /^(\[[\da-f:.]+\]|[\w.-]+):(\d{1,5})$/i.exec(text) ?? [];
    if (!host || Number(port) > 65_535) {
      this.problems.push(`${name} must be host:port, such as ${fallback}, not ${quote(text)}`);
    }
    return { host, port: Number(port) };
  }

  // This and the next never repeat the value, which is or holds a secret.
  databaseUrl(name: string): string | undefined {
    const text = this.text(name);
    if (text && !/^postgres(ql)?:\/\//.test(text)) this.problems.push(`${name} must start with postgres://`);
    return text;
  }

  secret(name: string): string | undefined {
    const text = this.text(name);
    const problem = text && secretProblem(text);
    if (problem) this.problems.push(`${name} ${problem}`);
    return text;
  }

  secrets(name: string): string[] {
    const values = this.text(name)?.split(/\s*,\s*/) ?? [];
    for (const problem of values.map(secretProblem)) if (problem) this.problems.push(`each of ${name} ${problem}`);
    return values;
  }
}
