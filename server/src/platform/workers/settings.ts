import { availableParallelism, totalmem } from "node:os";
import type { CommonSettings } from "../settings/common.js";
import type { SettingsReader } from "../settings/reader.js";

export type WorkerSettings = CommonSettings & ReturnType<typeof readWorkerSettings>;

export function readWorkerSettings(reader: SettingsReader) {
  const memory = Math.min(totalmem(), process.constrainedMemory?.() || Number.POSITIVE_INFINITY);
  return {
    // The extra worker keeps the cores busy while another hands its task over.
    workers: reader.integer("PLINTH_WORKERS", availableParallelism() + 1, 1),
    workerQueue: reader.integer("PLINTH_WORKER_QUEUE", 256, 0),
    workerMemoryBytes: reader.integer("PLINTH_WORKER_MEMORY_BYTES", Math.floor(memory / 2), 1),
    workerNiceness: reader.integer("PLINTH_WORKER_NICENESS", 10, 0, 19),
    refusesHeic: reader.choice("PLINTH_HEIC", "on", ["on", "off"]) === "off",
  };
}
