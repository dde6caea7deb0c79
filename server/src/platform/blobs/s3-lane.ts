import { setTimeout as sleep } from "node:timers/promises";
import { S3Error } from "./s3-client.js";

const ATTEMPTS = 4;
const THROTTLED_ATTEMPTS = 10;
const TIMEOUTS = 2;
const FIRST_PAUSE_MS = 100;
const MAX_PAUSE_MS = 1500;

const isOutage = (error: unknown): error is S3Error =>
  error instanceof S3Error && (error.kind === "temporary" || error.kind === "timeout");

/**
 * Runs a bounded number of requests at once, in order, and repeats those that fail for a passing reason. A request keeps
 * its permit while it pauses, so the whole queue slows down when S3 throttles.
 */
export class S3Lane {
  private readonly waiting: { resolve(): void; reject(error: unknown): void }[] = [];
  private succeededAt = 0;

  /** A throttled request is not repeated once it has seen no request succeed for `throttledMs`. */
  constructor(
    private free: number,
    private readonly throttledMs: number,
  ) {}

  async run<T>(request: () => Promise<T>): Promise<T> {
    const queuedAt = performance.now();
    if (this.free) this.free--;
    else await new Promise<void>((resolve, reject) => this.waiting.push({ resolve, reject }));
    const startedAt = performance.now();
    try {
      const result = await this.withRetries(request, queuedAt);
      this.succeededAt = performance.now();
      return result;
    } catch (error) {
      // Nothing has succeeded meanwhile, so S3 is away. If each found that out in its turn, the last would wait for minutes.
      if (isOutage(error) && this.succeededAt < startedAt)
        for (const waiter of this.waiting.splice(0)) waiter.reject(error);
      throw error;
    } finally {
      const next = this.waiting.shift();
      if (next) next.resolve();
      else this.free++;
    }
  }

  private async withRetries<T>(request: () => Promise<T>, queuedAt: number): Promise<T> {
    for (let attempt = 1, timeouts = 0; ; attempt++) {
      try {
        return await request();
      } catch (error) {
        if (!(error instanceof S3Error) || error.kind === "refused") throw error;
        if (error.kind === "timeout" && ++timeouts === TIMEOUTS) throw error;
        if (error.kind === "throttled") {
          const stalledMs = performance.now() - Math.max(queuedAt, this.succeededAt);
          if (attempt >= THROTTLED_ATTEMPTS || stalledMs > this.throttledMs) throw error;
        } else if (attempt >= ATTEMPTS) throw error;
      }
      await sleep(Math.min(FIRST_PAUSE_MS * 2 ** (attempt - 1), MAX_PAUSE_MS) * (0.5 + Math.random()));
    }
  }
}
