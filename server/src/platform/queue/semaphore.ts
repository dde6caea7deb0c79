// A counting semaphore that is fair between keys, which are mostly site ids.
//
// Each key has its own queue. A released permit goes to the waiting key that holds the fewest, and keys that hold equally
// many are served round-robin. One key may use the whole of `maxWaiting`, but then loses its newest waiter to each new
// waiter of another key, until their queues are equally long. A limit that refuses at once is a `FairShareQuota`.
import { overloaded } from "../../api/errors.js";

/** The key of work that belongs to no site. Site ids start at 1. */
export const NO_SITE = 0;
/** The key of API key look-ups and the readiness probe, which no site's load may crowd out. */
export const GATEKEEPING = -1;

export interface SemaphoreOptions {
  permits: number;
  /** One key holds at most this many permits, even while others are free. */
  permitsPerKey?: number;
  /** So many permits are reserved for sites that hold none. If there are several, one is kept for work of no site. */
  reservedPermits?: number;
  maxWaiting?: number;
  maxWaitMs?: number;
  /** Names what waits, in the plural, for the message of an OVERLOADED error. */
  what: string;
}

type Key = number | string;

interface Waiter {
  grant(): void;
  reject(error: unknown): void;
}

interface Queue {
  held: number;
  waiters: Waiter[];
}

export class Semaphore {
  /** Has the keys that hold a permit or wait for one. A key moves to the end when it releases a permit. */
  private readonly queues = new Map<Key, Queue>();
  private held = 0;
  private waiting = 0;

  constructor(private readonly options: SemaphoreOptions) {}

  /** Waits for a permit, and returns the function that releases it. The signal ends the wait. */
  async acquire(key: Key, signal?: AbortSignal): Promise<() => void> {
    signal?.throwIfAborted();
    const queue = this.queues.get(key) ?? { held: 0, waiters: [] };
    if (this.canGrant(key, queue)) this.grant(key, queue);
    else await this.wait(key, queue, signal);
    let isHeld = true;
    return () => {
      if (isHeld) this.release(key, queue);
      isHeld = false;
    };
  }

  /** Holds a permit while `work` runs. The signal ends the wait, but not the work. */
  async run<T>(key: Key, work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    const release = await this.acquire(key, signal);
    try {
      return await work();
    } finally {
      release();
    }
  }

  rejectWaiters(error: unknown): void {
    for (const { waiters } of this.queues.values()) while (waiters.length) waiters.at(-1)?.reject(error);
  }

  private canGrant(key: Key, queue: Queue): boolean {
    const { permits, permitsPerKey = permits, reservedPermits = 0 } = this.options;
    const isSite = typeof key === "number" && key > NO_SITE;
    const reserved = queue.held ? reservedPermits : Number(reservedPermits > 1);
    return this.held < permits - (isSite ? reserved : 0) && queue.held < permitsPerKey;
  }

  private grant(key: Key, queue: Queue): void {
    this.queues.set(key, queue);
    queue.held++;
    this.held++;
  }

  private release(key: Key, queue: Queue): void {
    queue.held--;
    this.held--;
    this.queues.delete(key);
    if (queue.held || queue.waiters.length) this.queues.set(key, queue);
    if (!this.waiting) return;
    let next: Queue | undefined;
    for (const [otherKey, other] of this.queues) {
      if (other.waiters.length && this.canGrant(otherKey, other) && (!next || other.held < next.held)) next = other;
    }
    next?.waiters[0]?.grant();
  }

  private wait(key: Key, queue: Queue, signal: AbortSignal | undefined): Promise<void> {
    const { maxWaiting = Number.POSITIVE_INFINITY, maxWaitMs, what } = this.options;
    if (this.waiting >= maxWaiting) this.shedWaiterFor(queue);
    return new Promise((resolve, reject) => {
      const dequeue = () => {
        queue.waiters.splice(queue.waiters.indexOf(waiter), 1);
        this.waiting--;
        clearTimeout(timer);
        signal?.removeEventListener("abort", abort);
      };
      const waiter: Waiter = {
        grant: () => {
          dequeue();
          this.grant(key, queue);
          resolve();
        },
        reject: (error) => {
          dequeue();
          if (!queue.held && !queue.waiters.length) this.queues.delete(key);
          reject(error);
        },
      };
      const abort = () => waiter.reject(signal?.reason);
      const timeOut = () => waiter.reject(overloaded(`${what} have waited too long`));
      const timer = maxWaitMs === undefined ? undefined : setTimeout(timeOut, maxWaitMs);
      signal?.addEventListener("abort", abort);
      this.queues.set(key, queue);
      queue.waiters.push(waiter);
      this.waiting++;
    });
  }

  /** Rejects the newest waiter of the longest queue, or throws if `queue` is about as long. */
  private shedWaiterFor(queue: Queue): void {
    const full = overloaded(`its queue of ${this.options.maxWaiting} ${this.options.what} is full`);
    let longest = queue;
    for (const other of this.queues.values()) if (other.waiters.length > longest.waiters.length) longest = other;
    if (longest.waiters.length <= queue.waiters.length + 1) throw full;
    longest.waiters.at(-1)?.reject(full);
  }
}
