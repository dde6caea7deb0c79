import { backoffMs, retry } from "../../lib/concurrency/backoff.js";
import { NO_SITE, Semaphore } from "../queue/semaphore.js";
import { S3Error } from "./s3-client.js";

const MAX_ATTEMPTS = 4;
const MAX_THROTTLED_ATTEMPTS = 10;
const MAX_TIMEOUTS = 2;
/** The delays average 100 ms at first, and 1.5 seconds at most. */
const BACKOFF = { firstMs: 150, maxMs: 2250, jitter: 2 / 3 };

const isOutage = (error: unknown): error is S3Error =>
  error instanceof S3Error && (error.kind === "temporary" || error.kind === "timeout");

/**
 * Runs a bounded number of requests at once, in order, and retries those that fail temporarily. A request keeps its
 * permit while it backs off, so the whole queue slows down when S3 throttles.
 */
export class S3RequestQueue {
  private readonly semaphore: Semaphore;
  private succeededAt = 0;

  /** A throttled request is not repeated once it has seen no request succeed for `throttledMs`. */
  constructor(
    permits: number,
    private readonly throttledMs: number,
  ) {
    this.semaphore = new Semaphore({ permits, what: "S3 requests" });
  }

  async run<T>(request: () => Promise<T>): Promise<T> {
    const queuedAt = performance.now();
    const release = await this.semaphore.acquire(NO_SITE);
    const startedAt = performance.now();
    try {
      const result = await this.withRetries(request, queuedAt);
      this.succeededAt = performance.now();
      return result;
    } catch (error) {
      // Nothing has succeeded meanwhile, so S3 is down. If each waiter found that out by itself, the last would wait
      // for minutes.
      if (isOutage(error) && this.succeededAt < startedAt) this.semaphore.rejectWaiters(error);
      throw error;
    } finally {
      release();
    }
  }

  private withRetries<T>(request: () => Promise<T>, queuedAt: number): Promise<T> {
    let timeouts = 0;
    const isRetryable = ({ kind }: S3Error, failures: number) => {
      if (kind === "refused" || (kind === "timeout" && ++timeouts === MAX_TIMEOUTS)) return false;
      if (kind !== "throttled") return failures < MAX_ATTEMPTS;
      const stalledMs = performance.now() - Math.max(queuedAt, this.succeededAt);
      return failures < MAX_THROTTLED_ATTEMPTS && stalledMs <= this.throttledMs;
    };
    return retry(request, (error, failures) =>
      error instanceof S3Error && isRetryable(error, failures) ? backoffMs(BACKOFF, failures) : undefined,
    );
  }
}
