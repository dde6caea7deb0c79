import { sql } from "kysely";
import { milliseconds } from "../../../api/duration.js";
import { PlinthError, quote } from "../../../api/errors.js";
import type { Sql } from "../../../platform/db/database.js";
import type { Plan } from "./plan.js";

/** A longer pause is not waited for: the objects fail for now, and are due again at its end. */
const WAITED_MS = 5000;
const LONGEST_PAUSE_MS = 86_400_000;

interface Waiter {
  plan: Plan;
  resolve(): void;
  reject(error: unknown): void;
}

export interface Turn {
  /** Ends the wait, and not the request. */
  signal: AbortSignal;
  /** It goes ahead of those who are waiting. */
  isFirst: boolean;
}

interface Line {
  origin: string;
  running: number;
  /** When the delay after the last start ends, and when the origin's own pause does. */
  nextStart: number;
  pauseEnd: number;
  waiting: Set<Waiter>;
  timer?: NodeJS.Timeout;
}

/** An origin has asked to be left alone, so no request was sent. */
export class Paused extends PlinthError {
  constructor(origin: string, retryAfterMs: number) {
    const message = `${quote(origin)} has asked for no requests for another ${Math.ceil(retryAfterMs / 1000)} s`;
    super("FETCH_FAILED", message, { temporary: "true" }, { retryAfterMs });
  }
}

/** Spaces the requests of a site's mirrors to each origin. Sites are kept apart, so that none can stall another. */
export class OriginThrottle {
  private readonly lines = new Map<string, Line>();

  constructor(private readonly database: Sql) {}

  /** Learns of the pauses that were asked of other replicas, or before a restart. */
  async recall(siteId: number): Promise<void> {
    const { rows } = await sql<{ origin: string; ms: number }>`
      with ended as (delete from mirror_pauses where site_id = ${siteId} and end_time <= now())
      select origin, (extract(epoch from end_time - now()) * 1000)::bigint as ms from mirror_pauses
      where site_id = ${siteId} and end_time > now()
    `.execute(this.database);
    for (const { origin, ms } of rows) {
      const line = this.lineOf(siteId, origin);
      line.pauseEnd = Math.max(line.pauseEnd, Date.now() + ms);
      this.advance(siteId, line);
    }
  }

  async ask<T>(plan: Plan, origin: string, { signal, isFirst }: Turn, request: () => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    const line = this.lineOf(plan.siteId, origin);
    let leave = () => {};
    await new Promise<void>((resolve, reject) => {
      const waiter = { plan, resolve, reject };
      leave = () => line.waiting.delete(waiter) && reject(signal.reason);
      signal.addEventListener("abort", leave);
      line.waiting = isFirst ? new Set([waiter, ...line.waiting]) : line.waiting.add(waiter);
      this.advance(plan.siteId, line);
    }).finally(() => signal.removeEventListener("abort", leave));
    try {
      return await request();
    } catch (error) {
      if (error instanceof PlinthError && error.reason === "FETCH_FAILED" && error.retryAfterMs)
        await this.pause(plan.siteId, line, Math.min(error.retryAfterMs, LONGEST_PAUSE_MS));
      throw error;
    } finally {
      line.running--;
      this.advance(plan.siteId, line);
    }
  }

  private async pause(siteId: number, line: Line, ms: number): Promise<void> {
    line.pauseEnd = Math.max(line.pauseEnd, Date.now() + ms);
    await sql`
      insert into mirror_pauses as pause values (${siteId}, ${line.origin}, now() + make_interval(secs => ${ms / 1000}))
      on conflict (site_id, origin) do update set end_time = greatest(pause.end_time, excluded.end_time)
    `.execute(this.database);
  }

  private lineOf(siteId: number, origin: string): Line {
    const key = `${siteId} ${origin}`;
    const line = this.lines.get(key) ?? { origin, running: 0, nextStart: 0, pauseEnd: 0, waiting: new Set() };
    this.lines.set(key, line);
    return line;
  }

  /** Lets in those whose time has come, and forgets a line with nothing left to remember. */
  private advance(siteId: number, line: Line): void {
    clearTimeout(line.timer);
    const now = Date.now();
    const wait = () => Math.max(line.nextStart, line.pauseEnd) - now;
    for (const waiter of line.waiting) {
      const { maxOriginConnections, originDelay } = waiter.plan.mirror;
      if (line.pauseEnd - now > WAITED_MS) waiter.reject(new Paused(line.origin, line.pauseEnd - now));
      else if (wait() > 0 || line.running >= maxOriginConnections) break;
      else {
        line.running++;
        line.nextStart = now + milliseconds(originDelay);
        waiter.resolve();
      }
      line.waiting.delete(waiter);
    }
    if (wait() > 0) line.timer = setTimeout(() => this.advance(siteId, line), wait()).unref();
    else if (!line.running) this.lines.delete(`${siteId} ${line.origin}`);
  }
}
