import type { RateLimit } from "#gen/sites.js";
import { PlinthError } from "../../api/errors.js";
import { prepared, type Sql } from "../../platform/db/database.js";
import type { Log } from "../../platform/telemetry/log.js";

const SHARE_EVERY_MS = 250;

/** This replica's view of one rate limit. Times are `performance.now()`'s. */
interface Allowance {
  siteId: number;
  limit: RateLimit;
  /** When the whole burst is there again. Each call moves it on by its share of a second. */
  fullAt: number;
  /** The calls that the database has not been told of, and the time of their first. */
  unshared: number;
  unsharedSince: number;
  /** All replicas' calls, as last heard. */
  sharedCalls: number;
  /** Whether a call has asked since then. */
  isWanted: boolean;
}

// Rows are locked in one order by all replicas. The keys of a site that is being deleted are left out.
const report = prepared<{ place: number; calls: number; ahead_ms: number }>(
  "share_allowances",
  `with given as (
    select place::int, site_id, key_id collate "C", calls, cost_ms * interval '1 ms' as cost, now() - age_ms * interval '1 ms' as since
    from unnest($1::int[], $2::text[], $3::bigint[], $4::float8[], $5::float8[])
      with ordinality as given (site_id, key_id, calls, cost_ms, age_ms, place),
      lateral (select from api_keys k where k.site_id = given.site_id and k.id = given.key_id for key share skip locked) kept
  ), shared as (
    insert into key_allowances as a select site_id, key_id, calls, since + cost from given order by site_id, key_id
    on conflict (site_id, key_id) do update set calls = a.calls + excluded.calls, full_time = greatest(
      excluded.full_time, a.full_time + (select cost from given g where g.site_id = a.site_id and g.key_id = a.key_id))
    returning *
  )
  select place, shared.calls, (extract(epoch from full_time - now()) * 1000)::float8 as ahead_ms
  from shared join given using (site_id, key_id)`,
);

const msPerCall = (limit: RateLimit) => 1000 / limit.callsPerSecond;

/**
 * Enforces rate limits from memory. A few times a second, one query adds this replica's calls to the others' and
 * brings back the sum, so what the replicas let through unaware of each other is owed, and paid by waiting.
 */
export class Allowances {
  private readonly byKey = new Map<string, Allowance>();
  private readonly timer: NodeJS.Timeout;
  private sharing: Promise<void> | undefined;

  constructor(
    private readonly sql: Sql,
    private readonly log: Log,
  ) {
    this.timer = setInterval(() => this.byKey.size && this.share(), SHARE_EVERY_MS);
  }

  /** Counts a call against all of these, or throws and counts it against none. */
  spend(siteId: number, limits: readonly RateLimit[]): void {
    const now = performance.now();
    const allowances = limits.map((limit) => this.allowanceOf(siteId, limit));
    const waits = allowances.map(({ fullAt, limit }) => fullAt - now - (limit.burst - 1) * msPerCall(limit));
    const longest = Math.max(...waits);
    if (longest > 0) throw overRate(limits[waits.indexOf(longest)] as RateLimit, longest);
    for (const allowance of allowances) {
      allowance.fullAt = Math.max(allowance.fullAt, now) + msPerCall(allowance.limit);
      if (!allowance.unshared++) allowance.unsharedSince = now;
    }
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.sharing;
    await this.share();
  }

  private allowanceOf(siteId: number, limit: RateLimit): Allowance {
    const name = `${siteId} ${limit.apiKeyId}`;
    let allowance = this.byKey.get(name);
    if (!allowance) {
      allowance = { siteId, limit, fullAt: 0, unshared: 0, unsharedSince: 0, sharedCalls: 0, isWanted: true };
      this.byKey.set(name, allowance);
    }
    allowance.isWanted = true;
    return allowance;
  }

  private share(): Promise<void> {
    this.sharing ??= this.exchange()
      // Each replica goes on limiting by itself, and reports those calls later.
      .catch((err) => this.log.debug({ err }, "rate limits could not be shared"))
      .finally(() => {
        this.sharing = undefined;
      });
    return this.sharing;
  }

  private async exchange(): Promise<void> {
    const now = performance.now();
    const sent: { allowance: Allowance; calls: number }[] = [];
    for (const [name, allowance] of this.byKey) {
      if (allowance.isWanted || allowance.unshared) sent.push({ allowance, calls: allowance.unshared });
      else if (allowance.fullAt <= now) this.byKey.delete(name);
      allowance.isWanted = false;
    }
    if (!sent.length) return;
    const rows = await report(this.sql, [
      sent.map(({ allowance }) => allowance.siteId),
      sent.map(({ allowance }) => allowance.limit.apiKeyId),
      sent.map(({ calls }) => calls),
      sent.map(({ allowance, calls }) => calls * msPerCall(allowance.limit)),
      sent.map(({ allowance }) => now - allowance.unsharedSince),
    ]);
    for (const { allowance, calls } of sent) {
      allowance.unshared -= calls;
      allowance.unsharedSince = now;
    }
    for (const row of rows) {
      const { allowance, calls } = sent[row.place - 1] as (typeof sent)[number];
      // With no other replica's calls, this one's own time is exact, and the query's delay would only blur it.
      if (row.calls !== allowance.sharedCalls + calls) {
        const fullAt = now + row.ahead_ms + allowance.unshared * msPerCall(allowance.limit);
        allowance.fullAt = Math.max(allowance.fullAt, fullAt);
      }
      allowance.sharedCalls = row.calls;
    }
  }
}

function overRate({ apiKeyId, callsPerSecond, burst }: RateLimit, retryAfterMs: number): PlinthError {
  return new PlinthError(
    "OVERLOADED",
    `the rate limit of the key ${apiKeyId} is used up: ${callsPerSecond} calls a second, ${burst} at once`,
    { api_key_id: apiKeyId, calls_per_second: String(callsPerSecond), burst: String(burst) },
    { retryAfterMs },
  );
}
