// The rate limiter decides from memory, with a token bucket for each limit that is stored as the time when it is full
// again (GCRA). A few times a second, one query adds this replica's calls to the others' and brings back the sum. If the
// replicas together admitted too many calls in between, the key is refused until it has earned them back.
import type { RateLimit } from "#gen/sites.js";
import { PlinthError } from "../../api/errors.js";
import { prepared, type Sql } from "../../platform/db/database.js";
import { LocalJob } from "../../platform/queue/local-job.js";
import type { Log } from "../../platform/telemetry/log.js";

const SYNC_INTERVAL_MS = 250;

/** This replica's view of one rate limit. Its times come from `performance.now()`. */
interface Bucket {
  siteId: number;
  limit: RateLimit;
  /** The time at which the full burst is available again. Each call delays it by its share of a second. */
  fullAt: number;
  /** The number of calls that have not been reported to the database, and the time of the first. */
  unreported: number;
  unreportedSince: number;
  /** The number of all replicas' calls at the last sync. */
  syncedCalls: number;
  /** Whether a call has been checked against the limit since the last sync. */
  isActive: boolean;
}

// Rows are locked in one order by all replicas. The keys of a site that is being deleted are left out.
const report = prepared<{ ordinal: number; calls: number; ahead_ms: number }>(
  "sync_rate_limits",
  `with reported as (
    select ordinal::int, site_id, key_id collate "C", calls, cost_ms * interval '1 ms' as cost, now() - age_ms * interval '1 ms' as since
    from unnest($1::int[], $2::text[], $3::bigint[], $4::float8[], $5::float8[])
      with ordinality as reported (site_id, key_id, calls, cost_ms, age_ms, ordinal),
      lateral (select from api_keys k where k.site_id = reported.site_id and k.id = reported.key_id for key share skip locked) locked
  ), shared as (
    insert into key_allowances as a select site_id, key_id, calls, since + cost from reported order by site_id, key_id
    on conflict (site_id, key_id) do update set calls = a.calls + excluded.calls, full_time = greatest(
      excluded.full_time, a.full_time + (select cost from reported g where g.site_id = a.site_id and g.key_id = a.key_id))
    returning *
  )
  select ordinal, shared.calls, (extract(epoch from full_time - now()) * 1000)::float8 as ahead_ms
  from shared join reported using (site_id, key_id)`,
);

const msPerCall = (limit: RateLimit) => 1000 / limit.callsPerSecond;

export class RateLimiter {
  private readonly byKey = new Map<string, Bucket>();
  private readonly syncJob: LocalJob;

  constructor(
    private readonly sql: Sql,
    log: Log,
  ) {
    // After a failure, each replica goes on limiting by itself, and reports those calls later.
    const onError = (err: unknown) => log.debug({ err }, "rate limits could not be shared");
    this.syncJob = new LocalJob(SYNC_INTERVAL_MS, () => this.exchange(), onError);
  }

  /** Counts a call against all of these limits, or throws and counts it against none. */
  consume(siteId: number, limits: readonly RateLimit[]): void {
    const now = performance.now();
    const buckets = limits.map((limit) => this.bucketOf(siteId, limit));
    const waits = buckets.map(({ fullAt, limit }) => fullAt - now - (limit.burst - 1) * msPerCall(limit));
    const longest = Math.max(...waits);
    if (longest > 0) throw rateLimitExceeded(limits[waits.indexOf(longest)] as RateLimit, longest);
    for (const bucket of buckets) {
      bucket.fullAt = Math.max(bucket.fullAt, now) + msPerCall(bucket.limit);
      if (!bucket.unreported++) bucket.unreportedSince = now;
    }
  }

  async stop(): Promise<void> {
    await this.syncJob.stop();
    await this.syncJob.run();
  }

  private bucketOf(siteId: number, limit: RateLimit): Bucket {
    const name = `${siteId} ${limit.apiKeyId}`;
    let bucket = this.byKey.get(name);
    if (!bucket) {
      bucket = { siteId, limit, fullAt: 0, unreported: 0, unreportedSince: 0, syncedCalls: 0, isActive: true };
      this.byKey.set(name, bucket);
    }
    bucket.isActive = true;
    return bucket;
  }

  private async exchange(): Promise<void> {
    const now = performance.now();
    const sent: { bucket: Bucket; calls: number }[] = [];
    for (const [name, bucket] of this.byKey) {
      if (bucket.isActive || bucket.unreported) sent.push({ bucket, calls: bucket.unreported });
      else if (bucket.fullAt <= now) this.byKey.delete(name);
      bucket.isActive = false;
    }
    if (!sent.length) return;
    const rows = await report(this.sql, [
      sent.map(({ bucket }) => bucket.siteId),
      sent.map(({ bucket }) => bucket.limit.apiKeyId),
      sent.map(({ calls }) => calls),
      sent.map(({ bucket, calls }) => calls * msPerCall(bucket.limit)),
      sent.map(({ bucket }) => now - bucket.unreportedSince),
    ]);
    for (const { bucket, calls } of sent) {
      bucket.unreported -= calls;
      bucket.unreportedSince = now;
    }
    for (const row of rows) {
      const { bucket, calls } = sent[row.ordinal - 1] as (typeof sent)[number];
      // If no other replica added calls, the local time is exact, whereas the row's time includes the query's delay.
      if (row.calls !== bucket.syncedCalls + calls) {
        const fullAt = now + row.ahead_ms + bucket.unreported * msPerCall(bucket.limit);
        bucket.fullAt = Math.max(bucket.fullAt, fullAt);
      }
      bucket.syncedCalls = row.calls;
    }
  }
}

function rateLimitExceeded({ apiKeyId, callsPerSecond, burst }: RateLimit, retryAfterMs: number): PlinthError {
  return new PlinthError(
    "OVERLOADED",
    `the rate limit of the key ${apiKeyId} is used up: ${callsPerSecond} calls a second, ${burst} at once`,
    { api_key_id: apiKeyId, calls_per_second: String(callsPerSecond), burst: String(burst) },
    { retryAfterMs },
  );
}
