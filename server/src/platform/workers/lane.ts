import { shuttingDown } from "../../api/errors.js";
import { Semaphore } from "../queue/semaphore.js";
import { Child, type ChildOptions, Evicted, type Task } from "./child.js";
import type { TaskOwner } from "./site-tasks.js";

/** A bounded queue, taken in turn by site, in front of some child processes, which start when they are first needed. */
export class WorkerLane {
  private readonly queue: Semaphore;
  /** Each with the function that frees its last job's place. */
  private readonly children = new Map<Child, () => void>();
  private stopped = false;

  constructor(
    size: number,
    maxQueued: number,
    private readonly options: ChildOptions,
  ) {
    this.queue = new Semaphore({ permits: size, maxWaiting: maxQueued, what: "jobs" });
  }

  run(name: string, input: unknown, owner: TaskOwner): Promise<unknown> {
    return this.attempt({ name, input, isExclusive: false }, owner).catch((error) => {
      if (!(error instanceof Evicted)) throw error;
      return this.attempt({ name, input, isExclusive: true }, owner);
    });
  }

  private async attempt(work: Omit<Task, "resolve" | "reject">, owner: TaskOwner): Promise<unknown> {
    const { signal } = owner;
    const leave = await this.queue.acquire(owner.caller.site.id, signal);
    let abort = () => {};
    try {
      return await new Promise((resolve, reject) => {
        const task = { ...work, resolve, reject };
        const child = this.start(task, signal, leave);
        abort = () => {
          reject(signal.reason);
          if (child.task === task) child.abandon();
        };
        signal.addEventListener("abort", abort);
      });
    } finally {
      signal.removeEventListener("abort", abort);
    }
  }

  async stop(): Promise<void> {
    this.stopped = true;
    this.queue.rejectWaiters(shuttingDown());
    const children = [...this.children.keys()];
    for (const child of children) child.kill();
    await Promise.all(children.map((child) => child.exited));
  }

  private start(task: Task, signal: AbortSignal, leave: () => void): Child {
    try {
      signal.throwIfAborted();
      if (this.stopped) throw shuttingDown();
      const child = [...this.children.keys()].find(({ alive, task }) => alive && !task) ?? this.spawn();
      this.children.set(child, leave);
      child.run(task);
      return child;
    } catch (error) {
      leave();
      throw error;
    }
  }

  /** A killed child keeps its place, and its job, until it has really gone. */
  private spawn(): Child {
    const child = new Child(this.options, () => {
      this.children.get(child)?.();
      if (!child.alive) this.children.delete(child);
    });
    return child;
  }
}
