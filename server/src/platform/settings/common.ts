import { resolve } from "node:path";
import { LIMITS, type Limits } from "../../api/limits.js";
import type { SettingsReader } from "./reader.js";

/** A count must fit into 32 bits, as a page size in a request and the limit of `String.split` do. */
const MAX_COUNT = 1_000_000_000;

export type CommonSettings = ReturnType<typeof readCommonSettings>;

/** Reads the settings that belong to no single part of the server. */
export function readCommonSettings(reader: SettingsReader) {
  return {
    limits: readLimits(reader),
    dataDir: resolve(reader.text("PLINTH_DATA_DIR") ?? "plinth-data"),
    maintenanceSeconds: reader.integer("PLINTH_MAINTENANCE_SECONDS", 60, 1, 86_400),
    shutdownSeconds: reader.integer("PLINTH_SHUTDOWN_SECONDS", 20, 0, 86_400),
    openCalls: reader.integer("PLINTH_OPEN_CALLS", 2000, 1),
  };
}

function readLimits(reader: SettingsReader): Limits {
  const values = Object.entries<{ default: number; max?: number }>(LIMITS).map(([name, limit]) => {
    const max = limit.max ?? (name.endsWith("_bytes") ? undefined : MAX_COUNT);
    return [name, reader.integer(`PLINTH_MAX_${name.toUpperCase()}`, limit.default, 1, max)];
  });
  return Object.fromEntries(values);
}
