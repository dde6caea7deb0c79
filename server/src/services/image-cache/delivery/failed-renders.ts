import { LRUCache } from "lru-cache";
import { PlinthError } from "../../../api/errors.js";

/** The limits that kill a worker, with how long each failure is cached. A time-out may be due to temporary load. */
const TTL_MS: Record<string, number> = { worker_memory_bytes: 3_600_000, job_seconds: 60_000 };

/** A negative cache of the renders that killed a worker, so that visitors cannot kill one with each request. */
export class FailedRenders {
  private readonly failures = new LRUCache<string, PlinthError>({ max: 10_000 });

  /** Renders, unless the same render failed recently. `key` must change with the request and its sources. */
  async attempt<Result>(key: string, render: () => Promise<Result>): Promise<Result> {
    const known = this.failures.get(key);
    if (known) throw known;
    try {
      return await render();
    } catch (error) {
      if (error instanceof PlinthError) {
        const ttl = TTL_MS[error.metadata.limit ?? ""];
        if (ttl) this.failures.set(key, error, { ttl });
      }
      throw error;
    }
  }
}
