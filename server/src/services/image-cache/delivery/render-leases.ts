import { setTimeout as sleep } from "node:timers/promises";
import { PlinthError } from "../../../api/errors.js";
import { backoffMs } from "../../../lib/concurrency/backoff.js";
import type { Sql } from "../../../platform/db/database.js";
import { deleteExpired, Lease } from "../../../platform/queue/lease.js";

/** The term is how long a killed replica holds up the images that it was rendering. */
const LEASES = { table: "render_leases", holderColumn: "holder", expiryColumn: "expire_time", seconds: 4 };
const POLL_BACKOFF = { firstMs: 20, maxMs: 250 };

export interface Rendering<Made> {
  siteId: number;
  key: string;
  /** The result, if it is cached. */
  find(): Promise<Made | undefined>;
  /** Makes the result, and caches it or has that `written` later. */
  make(): Promise<Made>;
  /** Ends the wait for another replica. */
  signal: AbortSignal;
}

/**
 * Lets one replica make a result while the others wait for it. A lease is a row, so no connection is held meanwhile.
 * It only saves work: two that make the same result do no harm.
 */
export class RenderLeases {
  constructor(private readonly sql: Sql) {}

  /** For a result that was not found just now. If its maker fails or dies, one of those who wait takes over. */
  async once<Made extends { written?: Promise<void> }>(rendering: Rendering<Made>): Promise<Made> {
    const { siteId, key, find, make, signal } = rendering;
    const lease = new Lease(this.sql, LEASES);
    for (let polls = 1; !(await lease.insert({ site_id: siteId, key }).catch(proceedIfUnwritable)); polls++) {
      await sleep(backoffMs(POLL_BACKOFF, polls));
      signal.throwIfAborted();
      const found = await find();
      if (found) return found;
    }

    lease.keepAlive();
    // A lease that cannot be deleted expires.
    const release = () => lease.delete().catch(() => {});
    // The last holder may have finished between the look and the claim.
    const result = find().then((found) => found ?? make());
    result.then(({ written }) => written).then(release, release);
    return result;
  }

  /** Those of dead replicas, whose pictures nobody has asked for since. */
  async deleteExpired(): Promise<void> {
    await deleteExpired(this.sql, LEASES);
  }
}

/** A database that takes no writes, as on a full disk, need not stop images from being rendered. */
function proceedIfUnwritable(error: unknown): true {
  if (error instanceof PlinthError && error.reason === "STORAGE_UNAVAILABLE") return true;
  throw error;
}
