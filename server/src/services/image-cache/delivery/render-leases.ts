import { setTimeout as sleep } from "node:timers/promises";
import { PlinthError } from "../../../api/errors.js";
import { backoffMs } from "../../../lib/concurrency/backoff.js";
import type { Sql } from "../../../platform/db/database.js";
import { Lease } from "../../../platform/queue/lease.js";

/** The term is how long a killed replica holds up the images that it was rendering. */
export const RENDER_LEASES = {
  table: "render_leases",
  holderColumn: "holder",
  expiryColumn: "expire_time",
  seconds: 4,
};
const POLL_BACKOFF = { firstMs: 20, maxMs: 250 };

interface Rendering<Result> {
  siteId: number;
  key: string;
  /** Returns the result if it is cached. */
  find(): Promise<Result | undefined>;
  /** Renders the result and caches it, either at once or by the time that its `written` resolves. */
  make(): Promise<Result>;
  /** Aborts the wait for another replica. */
  signal: AbortSignal;
}

/**
 * Lets one replica render a result while the others poll for it. A lease is a row, so no connection is held meanwhile.
 * It only saves work: if two replicas render the same result, no harm is done.
 *
 * Call this after a cache miss. If the rendering replica fails or dies, one of those that wait takes over.
 */
export async function renderOnce<Result extends { written?: Promise<void> }>(
  sql: Sql,
  { siteId, key, find, make, signal }: Rendering<Result>,
): Promise<Result> {
  const lease = new Lease(sql, RENDER_LEASES);
  for (let polls = 1; !(await lease.insert({ site_id: siteId, key }).catch(proceedIfUnwritable)); polls++) {
    await sleep(backoffMs(POLL_BACKOFF, polls));
    signal.throwIfAborted();
    const found = await find();
    if (found) return found;
  }

  lease.keepAlive();
  // A lease that cannot be deleted expires.
  const release = () => lease.delete().catch(() => {});
  // The last holder may have finished between the cache miss and the claim.
  const result = find().then((found) => found ?? make());
  result.then(({ written }) => written).then(release, release);
  return result;
}

/** A database that takes no writes, as on a full disk, need not stop images from being rendered. */
function proceedIfUnwritable(error: unknown): true {
  if (error instanceof PlinthError && error.reason === "STORAGE_UNAVAILABLE") return true;
  throw error;
}
