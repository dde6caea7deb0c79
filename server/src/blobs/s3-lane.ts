import { setTimeout as sleep } from "node:timers/promises";
import { S3Error } from "./s3-client.js";

const ATTEMPTS = 4;
const TIMEOUTS = 2;
const FIRST_PAUSE_MS = 100;

const isTemporary = (error: unknown): error is S3Error => error instanceof S3Error && error.kind !== "refused";

/** Runs a bounded number of requests at once, in order, and repeats those that fail for a passing reason. */
export class Lane {
  private readonly waiting: { resolve(): void; reject(error: unknown): void }[] = [];

  constructor(private free: number) {}

  async run<T>(request: () => Promise<T>): Promise<T> {
    if (this.free) this.free--;
    else await new Promise<void>((resolve, reject) => this.waiting.push({ resolve, reject }));
    try {
      return await withRetries(request);
    } catch (error) {
      // S3 is away. If each found that out in its turn, the last would wait for minutes.
      if (isTemporary(error)) for (const waiter of this.waiting.splice(0)) waiter.reject(error);
      throw error;
    } finally {
      const next = this.waiting.shift();
      if (next) next.resolve();
      else this.free++;
    }
  }
}

async function withRetries<T>(request: () => Promise<T>): Promise<T> {
  for (let attempt = 1, timeouts = 0; ; attempt++) {
    try {
      return await request();
    } catch (error) {
      if (!isTemporary(error) || attempt === ATTEMPTS) throw error;
      if (error.kind === "timeout" && ++timeouts === TIMEOUTS) throw error;
    }
    await sleep(FIRST_PAUSE_MS * 2 ** (attempt - 1) * (0.5 + Math.random()));
  }
}
