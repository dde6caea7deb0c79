import { availableParallelism, totalmem } from "node:os";
import { resolve } from "node:path";
import { StartupError } from "../api/errors.js";
import { LIMITS, type Limits } from "../api/limits.js";
import { readS3Settings } from "../platform/blobs/s3-settings.js";
import { readFetchSettings } from "../platform/fetch/settings.js";
import { readOverloadSettings } from "../platform/queue/settings.js";
import { SettingsReader } from "../platform/settings-reader.js";
import { readTracing } from "../platform/telemetry/settings.js";
import { readMailSettings } from "../services/mail/settings.js";
import { readSiteDefaults } from "../services/sites/settings.js";
import { readTlsSettings } from "../transport/tls/settings.js";

export type Settings = ReturnType<typeof readSettings>;

const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"];
/** A count must fit into 32 bits, as a page size in a request does, and the limit of `String.split`. */
const MAX_COUNT = 1_000_000_000;

/** Reads every setting, and complains of all the wrong ones at once. An empty variable counts as unset. */
export function readSettings(env: NodeJS.ProcessEnv) {
  const reader = new SettingsReader(env);
  const memory = Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY);
  const limits = Object.fromEntries(
    Object.entries<{ default: number; most?: number }>(LIMITS).map(([name, limit]) => [
      name,
      reader.integer(
        `PLINTH_MAX_${name.toUpperCase()}`,
        limit.default,
        1,
        limit.most ?? (name.endsWith("_bytes") ? undefined : MAX_COUNT),
      ),
    ]),
  ) as Limits;
  const largestMessage = Math.max(limits.file_message_bytes, limits.message_bytes);

  const settings = {
    grpcAddress: reader.address("PLINTH_GRPC_ADDRESS", "127.0.0.1:50051"),
    httpAddress: reader.address("PLINTH_HTTP_ADDRESS", "127.0.0.1:8080"),
    metricsAddress: reader.text("PLINTH_METRICS_ADDRESS")
      ? reader.address("PLINTH_METRICS_ADDRESS", "127.0.0.1:9464")
      : undefined,
    tls: readTlsSettings(reader),
    isTraced: readTracing(reader),
    publicUrl: reader.baseUrl("PLINTH_PUBLIC_URL"),
    dataDir: resolve(reader.text("PLINTH_DATA_DIR") ?? "plinth-data"),
    databaseUrl: reader.databaseUrl("PLINTH_DATABASE_URL"),
    databaseSchema: reader.schemaName("PLINTH_DATABASE_SCHEMA"),
    databaseConnections: reader.integer("PLINTH_DATABASE_CONNECTIONS", 10, 1),
    databaseTimeoutSeconds: reader.integer("PLINTH_DATABASE_TIMEOUT_SECONDS", 10, 1, 3600),
    maintenanceSeconds: reader.integer("PLINTH_MAINTENANCE_SECONDS", 60, 1, 86_400),
    changeRetention: {
      seconds: reader.integer("PLINTH_CHANGE_RETENTION_SECONDS", 7 * 86_400, 1, 3650 * 86_400),
      bytes: reader.integer("PLINTH_CHANGE_RETENTION_BYTES", 256 * 2 ** 20, 1),
      graceSeconds: reader.integer("PLINTH_CHANGE_GRACE_SECONDS", 60, 1, 86_400),
    },
    blobGraceSeconds: reader.integer("PLINTH_BLOB_GRACE_SECONDS", 3600, 1, 365 * 86_400),
    s3: readS3Settings(reader),
    fetch: readFetchSettings(reader),
    mail: readMailSettings(reader),
    overload: readOverloadSettings(reader),
    siteDefaults: readSiteDefaults(reader),
    cacheBytes: reader.integer("PLINTH_CACHE_BYTES", 10 * 2 ** 30, 1),
    cacheMaxAgeSeconds: reader.integer("PLINTH_CACHE_MAX_AGE_SECONDS", 86_400, 0, 365 * 86_400),
    cdnHonorsVary: reader.choice("PLINTH_CDN_VARY", "ignored", ["ignored", "honored"]) === "honored",
    openExports: reader.integer("PLINTH_OPEN_EXPORTS", 4, 1),
    rootKey: reader.secret("PLINTH_ROOT_KEY"),
    secret: reader.secret("PLINTH_SECRET"),
    otherSecrets: reader.secrets("PLINTH_OTHER_SECRETS"),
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
    refusesHeic: reader.choice("PLINTH_HEIC", "on", ["on", "off"]) === "off",
    limits,
  };
  if (settings.tls.metrics && !settings.metricsAddress)
    reader.problems.push("PLINTH_METRICS_TLS_CERT needs PLINTH_METRICS_ADDRESS");
  if (reader.problems.length) throw new StartupError(reader.problems.join("\n"));
  // The command line's own, which a shell may well hold too.
  reader.known.add("PLINTH_KEY").add("PLINTH_SITE");
  // Not an error: Kubernetes sets PLINTH_PORT and the like for a service named "plinth".
  const unknownVariables = Object.keys(env).filter((name) => name.startsWith("PLINTH_") && !reader.known.has(name));
  return { ...settings, unknownVariables };
}
