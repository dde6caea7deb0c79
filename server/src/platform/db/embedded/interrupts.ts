// Makes `statement_timeout` and cancellation work in PGlite.
//
// PostgreSQL learns of both through signals, which nothing can deliver while its WebAssembly is running. But whenever it
// reads the clock it calls out to JavaScript, so that is where a due alarm or a cancellation is delivered. With
// `track_io_timing`, it reads the clock for every page that it loads. A statement that may compute for long without
// loading a page must read the clock itself, by testing `INTERRUPTIBLE` (platform/db/sql/fragments.ts) for each row.
import type { ClockHooks } from "./pglite-internals.js";

/** PostgreSQL ignores a cancellation that arrives between the messages of one statement, so it is repeated. */
const CANCEL_INTERVAL_MS = 20;

export class Interrupts implements ClockHooks {
  private alarm: { time: number; fire(): void } | undefined;
  /** This is undefined unless a client's statement is running. */
  private nextCancelTime: number | undefined;

  constructor(private readonly cancelIfRequested: () => void) {}

  /** Only a statement that runs here is interrupted, so start-up and maintenance have no time limit. */
  async during(statement: () => Promise<void>): Promise<void> {
    this.nextCancelTime = Date.now() + CANCEL_INTERVAL_MS;
    try {
      await statement();
    } finally {
      this.nextCancelTime = undefined;
    }
  }

  onSetTimer(delayMs: number, fire: () => void): void {
    this.alarm = delayMs ? { time: Date.now() + delayMs, fire } : undefined;
  }

  onClockRead(now: number): void {
    if (this.nextCancelTime === undefined) return;
    const { alarm } = this;
    if (alarm && now >= alarm.time) {
      this.alarm = undefined;
      alarm.fire();
    }
    if (now >= this.nextCancelTime) {
      this.nextCancelTime = now + CANCEL_INTERVAL_MS;
      this.cancelIfRequested();
    }
  }
}
