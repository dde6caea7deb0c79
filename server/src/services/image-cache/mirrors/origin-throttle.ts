import { sql } from "kysely";
import { milliseconds } from "../../../api/duration.js";
import { PlinthError, quote } from "../../../api/errors.js";
import type { Sql } from "../../../platform/db/database.js";
import type { MirrorPlan } from "./plan.js";

/** Requests do not wait out a longer pause than this. Their objects fail for now, and are due again at its end. */
const MAX_WAIT_MS = 5000;
const MAX_PAUSE_MS = 86_400_000;

interface Waiter {
  plan: MirrorPlan;
  resolve(): void;
  reject(error: unknown): void;
}

export interface QueueOptions {
  /** Aborts the wait in the queue, but not the request. */
  signal: AbortSignal;
  /** Whether the request goes ahead of those that are waiting. */
  isFirst: boolean;
}

interface OriginQueue {
  origin: string;
  running: number;
  /** The end of the mirror's `origin_delay` after the last request started. */
  nextStart: number;
  /** The end of the pause that the origin asked for. */
  pauseEnd: number;
  waiting: Set<Waiter>;
  timer?: NodeJS.Timeout;
}

/** No request was sent, because the origin's Retry-After has not passed. */
export class OriginPaused extends PlinthError {
  constructor(origin: string, retryAfterMs: number) {
    const message = `${quote(origin)} has asked for no requests for another ${Math.ceil(retryAfterMs / 1000)} s`;
    super("FETCH_FAILED", message, { temporary: "true" }, { retryAfterMs });
  }
}

/**
 * Limits and spaces the requests of a site's mirrors to each origin. Each site has its own queues, so none can stall
 * another.
 */
export class OriginThrottle {
  private readonly queues = new Map<string, OriginQueue>();

  constructor(private readonly database: Sql) {}

  /** Loads the pauses that origins asked of other replicas, or before a restart. */
  async loadPauses(siteId: number): Promise<void> {
    const { rows } = await sql<{ origin: string; ms: number }>`
      with ended as (delete from mirror_pauses where site_id = ${siteId} and end_time <= now())
      select origin, (extract(epoch from end_time - now()) * 1000)::bigint as ms from mirror_pauses
      where site_id = ${siteId} and end_time > now()
    `.execute(this.database);
    for (const { origin, ms } of rows) {
      const queue = this.queueOf(siteId, origin);
      queue.pauseEnd = Math.max(queue.pauseEnd, Date.now() + ms);
      this.advance(siteId, queue);
    }
  }

  async run<T>(
    plan: MirrorPlan,
    origin: string,
    { signal, isFirst }: QueueOptions,
    request: () => Promise<T>,
  ): Promise<T> {
    signal.throwIfAborted();
    const queue = this.queueOf(plan.siteId, origin);
    let leave = () => {};
    await new Promise<void>((resolve, reject) => {
      const waiter = { plan, resolve, reject };
      leave = () => queue.waiting.delete(waiter) && reject(signal.reason);
      signal.addEventListener("abort", leave);
      queue.waiting = isFirst ? new Set([waiter, ...queue.waiting]) : queue.waiting.add(waiter);
      this.advance(plan.siteId, queue);
    }).finally(() => signal.removeEventListener("abort", leave));
    try {
      return await request();
    } catch (error) {
      if (error instanceof PlinthError && error.reason === "FETCH_FAILED" && error.retryAfterMs)
        await this.pause(plan.siteId, queue, Math.min(error.retryAfterMs, MAX_PAUSE_MS));
      throw error;
    } finally {
      queue.running--;
      this.advance(plan.siteId, queue);
    }
  }

  private async pause(siteId: number, queue: OriginQueue, ms: number): Promise<void> {
    queue.pauseEnd = Math.max(queue.pauseEnd, Date.now() + ms);
    await sql`
      insert into mirror_pauses as pause values (${siteId}, ${queue.origin}, now() + make_interval(secs => ${ms / 1000}))
      on conflict (site_id, origin) do update set end_time = greatest(pause.end_time, excluded.end_time)
    `.execute(this.database);
  }

  private queueOf(siteId: number, origin: string): OriginQueue {
    const key = `${siteId} ${origin}`;
    const queue = this.queues.get(key) ?? { origin, running: 0, nextStart: 0, pauseEnd: 0, waiting: new Set() };
    this.queues.set(key, queue);
    return queue;
  }

  /** Starts the requests that may start now, and deletes the queue once it holds no state. */
  private advance(siteId: number, queue: OriginQueue): void {
    clearTimeout(queue.timer);
    const now = Date.now();
    const wait = () => Math.max(queue.nextStart, queue.pauseEnd) - now;
    for (const waiter of queue.waiting) {
      const { maxOriginConnections, originDelay } = waiter.plan.mirror;
      if (queue.pauseEnd - now > MAX_WAIT_MS) waiter.reject(new OriginPaused(queue.origin, queue.pauseEnd - now));
      else if (wait() > 0 || queue.running >= maxOriginConnections) break;
      else {
        queue.running++;
        queue.nextStart = now + milliseconds(originDelay);
        waiter.resolve();
      }
      queue.waiting.delete(waiter);
    }
    if (wait() > 0) queue.timer = setTimeout(() => this.advance(siteId, queue), wait()).unref();
    else if (!queue.running) this.queues.delete(`${siteId} ${queue.origin}`);
  }
}
