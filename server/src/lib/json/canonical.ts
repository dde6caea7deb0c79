import { isRecord } from "./is-record.js";

/** Writes JSON with sorted keys, because clients send the entries of a map in any order. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, inner) =>
    isRecord(inner) ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1))) : inner,
  );
}
