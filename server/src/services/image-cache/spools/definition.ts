import { Spool, type SpoolCounters, type SpoolSource } from "#gen/image_spools.js";
import { checkIdentifier, checkRange, invalidField, required } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import type { SpoolRow } from "./tables.js";

const MiB = 2 ** 20;
/** A counter that starts here can still grow without losing precision. */
const MAX_COUNT = 2 ** 50;

export type SpoolDefinition = Spool & { source: SpoolSource };

export function withDefaults(given: Spool | undefined, limits: Limits): SpoolDefinition {
  const spool = required(given, "spool");
  checkIdentifier(spool.name, "spool.name");
  return {
    ...spool,
    source: required(spool.source, "spool.source"),
    maxRunImages: checkRange(spool.maxRunImages || 3, "spool.max_run_images", 1, 100),
    maxResults: checkRange(spool.maxResults || 50, "spool.max_results", 1, 1000),
    consume: spool.consume ?? true,
    maxAttempts: checkRange(spool.maxAttempts || 5, "spool.max_attempts", 1, 10),
    minWidth: checkRange(spool.minWidth ?? 160, "spool.min_width", 0, limits.side_pixels),
    minHeight: checkRange(spool.minHeight ?? 120, "spool.min_height", 0, limits.side_pixels),
    maxUsedBytes: checkRange(spool.maxUsedBytes || 100 * MiB, "spool.max_used_bytes", 1, 65_536 * MiB),
  };
}

/** Returns a stored definition without its source, which is sealed in a column of its own. */
export const settingsOf = (row: SpoolRow): Spool => Spool.decode(row.definition);

export function counterColumns({ runCount, addedCount, firstRunTime, lastRunTime }: SpoolCounters) {
  const [first, last] = [firstRunTime ?? lastRunTime ?? null, lastRunTime ?? firstRunTime ?? null];
  if (first && last && last < first) throw invalidField("counters.last_run_time", "must not be before first_run_time");
  return {
    run_count: checkRange(runCount, "counters.run_count", 0, MAX_COUNT),
    added_count: checkRange(addedCount, "counters.added_count", 0, MAX_COUNT),
    first_run_time: first,
    last_run_time: last,
  };
}
