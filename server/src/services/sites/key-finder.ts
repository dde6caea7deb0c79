import type { Sql } from "../../platform/db/database.js";
import { findApiKeys, type KeyCaller } from "./api-keys.js";

/**
 * Returns a function that looks up a key by its digest. Only one query runs at a time, with all the digests that have
 * arrived since the last began. Anyone can send made-up keys, so their number must not decide how many connections are used.
 */
export function keyFinder(sql: Sql, defaultRate: number): (digest: string) => Promise<KeyCaller | undefined> {
  const pending: string[] = [];
  let latest = Promise.resolve(new Map<string, KeyCaller>());
  const query = () => findApiKeys(sql, pending.splice(0), defaultRate);
  return async (digest) => {
    if (pending.push(digest) === 1) latest = latest.then(query, query);
    return (await latest).get(digest);
  };
}
