// The memory budget that all tasks share. A task reserves its estimate, and waits in order until that fits. Estimates
// miss things, so each task's real use is measured too. A task that alone uses more than the budget fails. When several
// do so together, the one that is furthest over its estimate is stopped, to be run again exclusively. So whether a task
// fails does not depend on what ran beside it.
//
// An idle task gets only memory that no other task waits for, and is preempted as soon as another needs it.

/**
 * A task may always use this much beyond its estimate, for the libraries that it loads, its files, and uncollected
 * garbage.
 */
export const HEADROOM_BYTES = 256 * 2 ** 20;

export type Overrun = { kind: "alone"; allowed: number; used: number } | { kind: "together" | "preempted" };

/** One task's part of the budget. */
export interface MemoryAccount {
  /** Replaces the task's reservation, and calls `grant` once the new one fits. */
  reserve(bytes: number, grant: () => void): void;
  /** Records how much the task's process has really grown. */
  measure(bytes: number): void;
  close(): void;
}

interface Entry {
  /** An exclusive task counts as the whole budget, so no other task is granted a reservation beside it. */
  isExclusive: boolean;
  isIdle: boolean;
  reserved: number;
  largestEstimate: number;
  used: number;
  /** Stops the task. The budget calls it at most once, and then unsets it. */
  stop: ((overrun: Overrun) => void) | undefined;
}

const excessOf = ({ used, largestEstimate }: Entry) => used - largestEstimate - HEADROOM_BYTES;
const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

export class MemoryBudget {
  private readonly entries = new Set<Entry>();
  private readonly waiting = new Map<Entry, { bytes: number; grant(): void }>();

  constructor(private readonly capacity: number) {}

  /** `stop` must end the task's process, and the account is closed when that has gone. */
  open(stop: (overrun: Overrun) => void, { isExclusive = false, isIdle = false } = {}): MemoryAccount {
    const entry: Entry = { isExclusive, isIdle, reserved: 0, largestEstimate: 0, used: 0, stop };
    this.entries.add(entry);
    return {
      reserve: (bytes, grant) => {
        entry.largestEstimate = Math.max(entry.largestEstimate, bytes);
        if (isExclusive && entry.reserved) return grant();
        entry.reserved = 0;
        this.waiting.set(entry, { bytes: isExclusive ? this.capacity : bytes, grant });
        this.grantWhatFits();
      },
      measure: (bytes) => {
        entry.used = bytes;
        this.enforce(entry);
        this.grantWhatFits();
      },
      close: () => {
        this.entries.delete(entry);
        this.waiting.delete(entry);
        this.grantWhatFits();
      },
    };
  }

  /** A reservation that is larger than the whole budget is granted when nothing else is held. */
  private grantWhatFits(): void {
    const idleLast = [...this.waiting].sort(([a], [b]) => Number(a.isIdle) - Number(b.isIdle));
    for (const [entry, { bytes, grant }] of idleLast) {
      const running = [...this.entries].filter((other) => !this.waiting.has(other));
      const held = sum(running.map((other) => Math.max(other.reserved, excessOf(other) > 0 ? other.used : 0)));
      if (held > 0 && held + bytes > this.capacity) {
        if (!entry.isIdle) this.preemptIdle(running);
        return;
      }
      this.waiting.delete(entry);
      entry.reserved = bytes;
      grant();
    }
  }

  private enforce(measured: Entry): void {
    const allowed = Math.max(this.capacity, measured.largestEstimate + HEADROOM_BYTES);
    if (measured.used > allowed) this.stop(measured, { kind: "alone", allowed, used: measured.used });

    const living = [...this.entries].filter(({ stop }) => stop);
    if (sum(living.map(({ used }) => used)) <= this.capacity) return;
    // A lone idle task that is within its estimate may pass the budget, like any other.
    if (living.length > 1 && this.preemptIdle(living)) return;
    const [worst] = living.filter(({ isExclusive }) => !isExclusive).sort((a, b) => excessOf(b) - excessOf(a));
    if (worst && excessOf(worst) > 0) this.stop(worst, { kind: "together" });
  }

  /** Stops the idle tasks among the entries, and returns whether there were any. */
  private preemptIdle(entries: Entry[]): boolean {
    const idle = entries.filter(({ isIdle }) => isIdle);
    for (const entry of idle) this.stop(entry, { kind: "preempted" });
    return idle.length > 0;
  }

  private stop(entry: Entry, overrun: Overrun): void {
    const { stop } = entry;
    entry.stop = undefined;
    stop?.(overrun);
  }
}
