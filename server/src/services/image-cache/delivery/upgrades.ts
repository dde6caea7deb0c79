// A first view is answered in a format that is quick to encode, and cached as provisional if the browser accepts a
// smaller one. When a provisional result is asked for again, it is queued here, rendered in the smaller format in the
// workers' idle lane, and replaced in the cache. So an image that is seen only once never costs an AVIF encoding.
//
// The queue is in memory. Whatever it drops, or loses in a restart, is queued again by the result's next request.
import { LRUCache } from "lru-cache";
import type { ImageFormat } from "#gen/image_files.js";
import { detached } from "../../../api/call-scope.js";
import { notFound, PlinthError, shuttingDown } from "../../../api/errors.js";
import { Lease } from "../../../platform/queue/lease.js";
import { LocalJob } from "../../../platform/queue/local-job.js";
import { Semaphore } from "../../../platform/queue/semaphore.js";
import { type DeliveryParts, findInputs } from "./inputs.js";
import { RENDER_LEASES } from "./render-leases.js";
import type { Renders, ResultDetails } from "./renders.js";

const MAX_QUEUED = 1000;
/** A running upgrade checks this often that its result has not been purged, or deleted with its image or site. */
const CHECK_MS = 1000;
/** A result is not queued again for so long after another replica was found to have it, and after a failure. */
const PAUSE_MS = { elsewhere: 3000, failed: 600_000 };

export interface Upgrade {
  siteId: number;
  /** The cache key of the provisional result. */
  key: string;
  /** The URL's token, which is smaller to hold than its transform spec. */
  token: string;
  accepted: ImageFormat[];
}

export class Upgrades {
  private readonly queue = new Semaphore({ permits: 1, maxWaiting: MAX_QUEUED, what: "upgrades" });
  private readonly pending = new Map<string, Promise<void>>();
  private readonly paused = new LRUCache<string, true>({ max: 10_000 });
  private running: AbortController | undefined;
  private isStopped = false;

  constructor(
    private readonly parts: DeliveryParts,
    private readonly renders: Renders,
  ) {}

  /** Queues an upgrade, unless it is queued already. `onReplaced` is called once the cache has the final result. */
  request(upgrade: Upgrade, onReplaced: () => void): void {
    const { siteId, key } = upgrade;
    const id = `${siteId} ${key}`;
    if (this.isStopped || this.pending.has(id) || this.paused.has(id)) return;
    const work = async () => {
      if (this.isStopped) return;
      const outcome = await this.attempt(upgrade);
      if (outcome === "settled") onReplaced();
      else this.paused.set(id, true, { ttl: PAUSE_MS[outcome] });
    };
    // The queue rejects only when it is full or stopped.
    const done = detached(() => this.queue.run(siteId, work)).catch(() => {});
    this.pending.set(
      id,
      done.finally(() => this.pending.delete(id)),
    );
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    this.queue.rejectWaiters(shuttingDown());
    this.running?.abort(shuttingDown());
    await Promise.all(this.pending.values());
  }

  private async attempt(upgrade: Upgrade): Promise<"settled" | keyof typeof PAUSE_MS> {
    const { siteId, key } = upgrade;
    const { database, log } = this.parts;
    const running = new AbortController();
    this.running = running;
    // The embedded database has no other replica. The key is not that of a visitor's render, which must not wait.
    const lease = database.isEmbedded ? undefined : new Lease(database.sql, RENDER_LEASES);
    try {
      if (lease && !(await lease.insert({ site_id: siteId, key: `upgrade ${key}` }))) return "elsewhere";
      lease?.keepAlive();
      await this.replace(upgrade, running).finally(() => lease?.delete());
      return "settled";
    } catch (err) {
      if (this.isStopped || (err instanceof PlinthError && err.reason === "NOT_FOUND")) return "settled";
      log.warn({ err, siteId }, "an image could not be made in a smaller format");
      return "failed";
    }
  }

  private async replace({ siteId, key, token, accepted }: Upgrade, running: AbortController): Promise<void> {
    const { cache, specs } = this.parts;
    const { signal } = running;
    const findProvisional = async () => {
      const entry = await cache.find<ResultDetails>(siteId, key);
      return entry?.details.isProvisional ? entry : undefined;
    };
    const entry = await findProvisional();
    const spec = entry && (await specs.open(token))?.spec;
    if (!spec) return;
    const inputs = await findInputs(spec, this.parts, signal);
    if (!key.startsWith(inputs.version)) return;

    async function checkWanted(): Promise<void> {
      if (!(await findProvisional())) throw notFound("result", key);
    }
    const checks = new LocalJob(CHECK_MS, checkWanted, (error) => running.abort(error));
    try {
      await this.renders.replace({ spec, inputs, accepted, goal: "smallest" }, key, signal, checkWanted);
    } catch (error) {
      if (isPermanent(error)) await cache.setDetails(entry, { mimeType: entry.details.mimeType });
      throw error;
    } finally {
      await checks.stop();
    }
  }
}

/** Another attempt would fail too, so the quick format becomes the final one. A time-out may be due to other work. */
const isPermanent = (error: unknown): boolean =>
  error instanceof PlinthError &&
  ["FIELD_INVALID", "LIMIT_EXCEEDED"].includes(error.reason) &&
  error.metadata.limit !== "job_seconds";
