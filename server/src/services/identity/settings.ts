import { availableParallelism } from "node:os";
import type { SettingsReader } from "../../platform/settings/reader.js";

export type IdentitySettings = ReturnType<typeof readIdentitySettings>;

export function readIdentitySettings(reader: SettingsReader) {
  return {
    passwordPeppers: reader.secrets("PLINTH_PASSWORD_PEPPERS"),
    // Node has four threads for hashing, files and zlib together.
    hashingThreads: reader.integer("PLINTH_HASHING_THREADS", Math.min(availableParallelism(), 3), 1),
    hashingQueue: reader.integer("PLINTH_HASHING_QUEUE", 100, 0),
    auditRetentionSeconds: reader.integer("PLINTH_AUDIT_RETENTION_SECONDS", 365 * 86_400, 1, 36_500 * 86_400),
  };
}
