import { overloaded } from "../../api/errors.js";

interface Waiter {
  key: string;
  start(): void;
}

/** Bounds the tasks that run at once, in all and for each key. A key at its bound holds up no other. */
export class Slots {
  private total = 0;
  private readonly running = new Map<string, number>();
  private readonly waiting = new Set<Waiter>();

  constructor(private readonly most: { total: number; forKey: number; waiting: number }) {}

  /** `signal` ends the wait, and not the task. */
  async run<T>(key: string, signal: AbortSignal, task: () => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    if (this.hasRoom(key)) this.count(key, 1);
    else await this.wait(key, signal);
    try {
      return await task();
    } finally {
      this.count(key, -1);
      for (const waiter of this.waiting) if (this.hasRoom(waiter.key)) waiter.start();
    }
  }

  private wait(key: string, signal: AbortSignal): Promise<void> {
    if (this.waiting.size >= this.most.waiting) throw overloaded("too many URLs are waiting to be fetched");
    return new Promise((resolve, reject) => {
      const leave = () => {
        this.waiting.delete(waiter);
        reject(signal.reason);
      };
      const start = () => {
        this.waiting.delete(waiter);
        signal.removeEventListener("abort", leave);
        this.count(key, 1);
        resolve();
      };
      const waiter = { key, start };
      this.waiting.add(waiter);
      signal.addEventListener("abort", leave, { once: true });
    });
  }

  private hasRoom(key: string): boolean {
    return this.total < this.most.total && (this.running.get(key) ?? 0) < this.most.forKey;
  }

  private count(key: string, change: number): void {
    this.total += change;
    const running = (this.running.get(key) ?? 0) + change;
    if (running) this.running.set(key, running);
    else this.running.delete(key);
  }
}
