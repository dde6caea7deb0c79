import { overloaded, shuttingDown } from "../errors.js";
import { Child, type ChildOptions, type Job } from "./child.js";

/** A bounded queue in front of some child processes, which start when they are first needed. */
export class Lane {
  private readonly queue = new Set<Job>();
  private children: Child[] = [];
  private stopped = false;

  constructor(
    private readonly size: number,
    private readonly mostQueued: number,
    private readonly options: ChildOptions,
  ) {}

  async run(name: string, input: unknown, signal: AbortSignal): Promise<unknown> {
    signal.throwIfAborted();
    if (this.stopped) throw shuttingDown();
    let abort = () => {};
    try {
      return await new Promise((resolve, reject) => {
        const job = { name, input, resolve, reject };
        abort = () => {
          reject(signal.reason);
          if (!this.queue.delete(job)) this.children.find((child) => child.job === job)?.abandon();
        };
        signal.addEventListener("abort", abort);
        this.queue.add(job);
        this.dispatch();
        if (this.queue.size > this.mostQueued) {
          this.queue.delete(job);
          reject(overloaded(`its queue of ${this.mostQueued} jobs is full`));
        }
      });
    } finally {
      signal.removeEventListener("abort", abort);
    }
  }

  async stop(): Promise<void> {
    this.stopped = true;
    for (const job of this.queue) job.reject(shuttingDown());
    this.queue.clear();
    for (const child of this.children) child.kill();
    await Promise.all(this.children.map((child) => child.exited));
  }

  private dispatch(): void {
    // A killed child keeps its place, and its job, until it has really gone.
    this.children = this.children.filter((child) => child.alive || child.job);
    for (const job of this.queue) {
      const child = this.children.find((candidate) => !candidate.job) ?? this.spawn();
      if (!child) return;
      this.queue.delete(job);
      child.run(job);
    }
  }

  private spawn(): Child | undefined {
    if (this.children.length >= this.size) return undefined;
    const child = new Child(this.options, () => this.dispatch());
    this.children.push(child);
    return child;
  }
}
