// The server's start and stop. Each part registers its own steps as it is built, and `app.ts` runs them: first the
// preparations, then the listeners, then the background work.
//
// A stop must fit PLINTH_SHUTDOWN_SECONDS. Running calls get most of it, and the rest is kept for closing the parts.
// Whatever was acknowledged has been committed, so a part that hangs can be left behind as safely as in a crash.
import { setTimeout as sleep } from "node:timers/promises";
import type { Log } from "./telemetry/log.js";

const CLOSING_SECONDS = 2;
/** The time that the process needs to exit, and that the listeners need to send their last statuses. */
const MARGIN_MS = 150;

/** Returns how long running calls and requests get to finish. */
export const drainSeconds = (shutdownSeconds: number): number =>
  shutdownSeconds - Math.min(CLOSING_SECONDS, shutdownSeconds / 2);

/**
 * Returns when the process must begin to exit. With a setting of 0, calls get no time, but closing still gets a second.
 */
export const exitAfterMs = (shutdownSeconds: number): number => Math.max(shutdownSeconds, 1) * 1000 - MARGIN_MS;

export class Lifecycle {
  private readonly preparations: (() => Promise<void>)[] = [];
  private readonly starts: (() => void)[] = [];
  private readonly stops: (() => Promise<void>)[] = [];

  constructor(
    private readonly shutdownSeconds: number,
    private readonly log: Log,
  ) {}

  /** Registers work that runs once every service is built and before the server listens, such as a rebuild. */
  onPrepare(work: () => Promise<void>): void {
    this.preparations.push(work);
  }

  /** Registers the start of background work, which happens once the server listens. */
  onStart(start: () => void): void {
    this.starts.push(start);
  }

  onStop(stop: () => Promise<void>): void {
    this.stops.push(stop);
  }

  async prepare(): Promise<void> {
    for (const work of this.preparations) await work();
  }

  start(): void {
    for (const start of this.starts) start();
  }

  /**
   * Stops the parts in the reverse order of their start, and returns in time whether or not they have stopped. A part
   * that fails or hangs does not block the others: once the drain is over, each gets half of the time that is left.
   */
  async stop(): Promise<void> {
    const { stops, shutdownSeconds, log } = this;
    const start = performance.now();
    const msUntil = (moment: number) => start + moment - performance.now();
    const drainEnd = drainSeconds(shutdownSeconds) * 1000 + MARGIN_MS;
    const end = exitAfterMs(shutdownSeconds);
    const stopping: Promise<void>[] = [];
    for (const stopPart of stops.toReversed()) {
      const stopped = stopPart().catch((err) => log.warn({ err }, "a part did not stop cleanly"));
      stopping.push(stopped);
      await waitAtMost(stopped, Math.max(msUntil(drainEnd), msUntil(end) / 2));
    }
    await waitAtMost(Promise.all(stopping), msUntil(end));
  }
}

async function waitAtMost(work: Promise<unknown>, ms: number): Promise<void> {
  const timer = new AbortController();
  await Promise.race([work, sleep(Math.max(ms, 0), undefined, timer)]);
  timer.abort();
}
