import { Spool, type SpoolCounters, type SpoolSource } from "#gen/image_spools.js";
import { checkIdentifier, checkRange, invalidField, required } from "../../errors.js";
import type { SpoolRow } from "./tables.js";

const MiB = 2 ** 20;
/** Leaves room to count on. */
const MOST_COUNT = 2 ** 50;

export type Definition = Spool & { source: SpoolSource; consume: boolean; minWidth: number; minHeight: number };

export function withDefaults(given: Spool | undefined): Definition {
  const spool = required(given, "spool");
  checkIdentifier(spool.name, "spool.name");
  return {
    ...spool,
    source: required(spool.source, "spool.source"),
    limit: checkRange(spool.limit || 3, "spool.limit", 1, 100),
    searchLimit: checkRange(spool.searchLimit || 50, "spool.search_limit", 1, 1000),
    consume: spool.consume ?? true,
    retry: checkRange(spool.retry || 5, "spool.retry", 1, 10),
    minWidth: spool.minWidth ?? 160,
    minHeight: spool.minHeight ?? 120,
    maxBytes: checkRange(spool.maxBytes || 100 * MiB, "spool.max_bytes", 1, 65_536 * MiB),
  };
}

/** A stored definition, but for its source. */
export const settingsOf = (row: SpoolRow): Spool => Spool.decode(row.definition);

export function counterColumns({ runs, got, firstRunTime, lastRunTime }: SpoolCounters) {
  const [first, last] = [firstRunTime ?? lastRunTime ?? null, lastRunTime ?? firstRunTime ?? null];
  if (first && last && last < first) throw invalidField("counters.last_run_time", "must not be before first_run_time");
  return {
    runs: checkRange(runs, "counters.runs", 0, MOST_COUNT),
    got: checkRange(got, "counters.got", 0, MOST_COUNT),
    first_run_time: first,
    last_run_time: last,
  };
}
