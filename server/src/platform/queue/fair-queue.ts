import { overloaded } from "../../api/errors.js";

/** Stands for work that is no one site's. Sites' ids start at 1. */
export const NO_SITE = 0;
/** Stands for the look-ups of keys and the readiness probe, which no site's flood may crowd out. */
export const GATEKEEPING = -1;

export interface QueueSize {
  places: number;
  /** The most that one site holds, even while others are free. */
  placesForSite?: number;
  /** These are kept for sites that hold none, however many are busy. Of two or more, the last is for work of no site. */
  reservedPlaces?: number;
  maxWaiting?: number;
  maxWaitMs?: number;
  /** What waits, in the plural, for a refusal's message. */
  what: string;
}

interface Waiter {
  enter(): void;
  refuse(error: unknown): void;
}

interface Line {
  held: number;
  waiters: Waiter[];
}

/**
 * Hands out places in turn by site: a free one goes to the waiting site that holds the fewest. A lone site may fill
 * the queue, but then loses its newest waiter to each of another site's, until their lines are equally long.
 */
export class FairQueue {
  /** The sites that hold or wait. Of those that hold equally many, the first goes next. */
  private readonly lines = new Map<number, Line>();
  private held = 0;
  private waiting = 0;

  constructor(private readonly size: QueueSize) {}

  /** Gives the function that frees the place. The owner's signal ends the wait, and is read only if there is one. */
  async take(siteId: number, owner?: { signal: AbortSignal }): Promise<() => void> {
    const line = this.lines.get(siteId) ?? { held: 0, waiters: [] };
    if (this.hasRoom(siteId, line)) this.hold(siteId, line);
    else await this.wait(siteId, line, owner?.signal);
    let isHeld = true;
    return () => {
      if (isHeld) this.free(siteId, line);
      isHeld = false;
    };
  }

  async run<T>(siteId: number, work: () => Promise<T>, owner?: { signal: AbortSignal }): Promise<T> {
    const leave = await this.take(siteId, owner);
    try {
      return await work();
    } finally {
      leave();
    }
  }

  refuseWaiters(error: unknown): void {
    for (const { waiters } of this.lines.values()) while (waiters.length) waiters.at(-1)?.refuse(error);
  }

  private hasRoom(siteId: number, line: Line): boolean {
    const { places, placesForSite = places, reservedPlaces = 0 } = this.size;
    const keptFromSite = line.held ? reservedPlaces : Number(reservedPlaces > 1);
    return this.held < places - (siteId > NO_SITE ? keptFromSite : 0) && line.held < placesForSite;
  }

  private hold(siteId: number, line: Line): void {
    this.lines.set(siteId, line);
    line.held++;
    this.held++;
  }

  private free(siteId: number, line: Line): void {
    line.held--;
    this.held--;
    this.lines.delete(siteId);
    if (line.held || line.waiters.length) this.lines.set(siteId, line);
    if (!this.waiting) return;
    let next: Line | undefined;
    for (const [otherId, other] of this.lines) {
      if (other.waiters.length && this.hasRoom(otherId, other) && (!next || other.held < next.held)) next = other;
    }
    next?.waiters[0]?.enter();
  }

  private wait(siteId: number, line: Line, signal: AbortSignal | undefined): Promise<void> {
    const { maxWaiting = Number.POSITIVE_INFINITY, maxWaitMs, what } = this.size;
    signal?.throwIfAborted();
    if (this.waiting >= maxWaiting) this.makeRoomFor(line);
    return new Promise((resolve, reject) => {
      const leaveLine = () => {
        line.waiters.splice(line.waiters.indexOf(waiter), 1);
        this.waiting--;
        clearTimeout(timer);
        signal?.removeEventListener("abort", abort);
      };
      const waiter: Waiter = {
        enter: () => {
          leaveLine();
          this.hold(siteId, line);
          resolve();
        },
        refuse: (error) => {
          leaveLine();
          if (!line.held && !line.waiters.length) this.lines.delete(siteId);
          reject(error);
        },
      };
      const abort = () => waiter.refuse(signal?.reason);
      const giveUp = () => waiter.refuse(overloaded(`${what} have waited too long`));
      const timer = maxWaitMs === undefined ? undefined : setTimeout(giveUp, maxWaitMs);
      signal?.addEventListener("abort", abort);
      this.lines.set(siteId, line);
      line.waiters.push(waiter);
      this.waiting++;
    });
  }

  private makeRoomFor(line: Line): void {
    const full = overloaded(`its queue of ${this.size.maxWaiting} ${this.size.what} is full`);
    let longest = line;
    for (const other of this.lines.values()) if (other.waiters.length > longest.waiters.length) longest = other;
    if (longest.waiters.length <= line.waiters.length + 1) throw full;
    longest.waiters.at(-1)?.refuse(full);
  }
}
