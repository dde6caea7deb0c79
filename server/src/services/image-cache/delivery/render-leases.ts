import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { PlinthError } from "../../../api/errors.js";
import type { Sql } from "../../../platform/db/database.js";

/** How long a killed replica holds up the pictures that it was making. */
const TERM = sql`interval '4 seconds'`;
const RENEW_MS = 1000;
const FIRST_PAUSE_MS = 20;
const LONGEST_PAUSE_MS = 250;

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
    const holder = randomUUID();
    for (let ms = FIRST_PAUSE_MS; !(await this.claim(siteId, key, holder)); ms = Math.min(2 * ms, LONGEST_PAUSE_MS)) {
      await sleep(ms);
      signal.throwIfAborted();
      const found = await find();
      if (found) return found;
    }

    const isOurs = sql`site_id = ${siteId} and key = ${key} and holder = ${holder}`;
    const renew = sql`update render_leases set expire_time = now() + ${TERM} where ${isOurs}`;
    const renewal = setInterval(() => renew.execute(this.sql).catch(() => {}), RENEW_MS);
    const release = () => {
      clearInterval(renewal);
      // A lease that is not released runs out.
      sql`delete from render_leases where ${isOurs}`.execute(this.sql).catch(() => {});
    };
    // The last holder may have finished between the look and the claim.
    const result = find().then((found) => found ?? make());
    result.then(({ written }) => written).then(release, release);
    return result;
  }

  /** Those of dead replicas, whose pictures nobody has asked for since. */
  async forgetExpired(): Promise<void> {
    await sql`delete from render_leases where expire_time < now()`.execute(this.sql);
  }

  private async claim(siteId: number, key: string, holder: string): Promise<boolean> {
    try {
      const { numAffectedRows } = await sql`
        insert into render_leases as held values (${siteId}, ${key}, ${holder}, now() + ${TERM})
        on conflict (site_id, key) do update set holder = excluded.holder, expire_time = excluded.expire_time
        where held.expire_time < now()
      `.execute(this.sql);
      return Boolean(numAffectedRows);
    } catch (error) {
      // A database that takes no writes, as on a full disk, need not stop pictures being made.
      if (error instanceof PlinthError && error.reason === "STORAGE_UNAVAILABLE") return true;
      throw error;
    }
  }
}
