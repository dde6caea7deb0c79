import { shuttingDown } from "../../api/errors.js";
import { Semaphore } from "../queue/semaphore.js";
import { Child, type ChildOptions, Evicted, type Task } from "./child.js";
import type { TaskOwner } from "./site-tasks.js";

/** A bounded queue that is fair between sites, in front of child processes that start when they are first needed. */
export class WorkerLane {
  private readonly queue: Semaphore;
  /** Maps each child to the function that releases its last task's permit. */
  private readonly children = new Map<Child, () => void>();
  private stopped = false;

  constructor(
    size: number,
    maxQueued: number,
    private readonly options: ChildOptions,
  ) {
    this.queue = new Semaphore({ permits: size, maxWaiting: maxQueued, what: "tasks" });
  }

  run(name: string, input: unknown, owner: TaskOwner): Promise<unknown> {
    return this.attempt({ name, input, isExclusive: false }, owner).catch((error) => {
      if (!(error instanceof Evicted)) throw error;
      return this.attempt({ name, input, isExclusive: true }, owner);
    });
  }

  private async attempt(work: Omit<Task, "answer" | "resolve" | "reject">, owner: TaskOwner): Promise<unknown> {
    const { signal } = owner;
    const release = await this.queue.acquire(owner.caller.site.id, signal);
    let abort = () => {};
    try {
      return await new Promise((resolve, reject) => {
        // An abandoned task runs on for a moment, but its owner has already cleaned up.
        const answer = async (question: unknown) =>
          signal.aborted ? signal.throwIfAborted() : owner.answer?.(question);
        const task = { ...work, answer, resolve, reject };
        const child = this.start(task, signal, release);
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

  private start(task: Task, signal: AbortSignal, release: () => void): Child {
    try {
      signal.throwIfAborted();
      if (this.stopped) throw shuttingDown();
      const child = [...this.children.keys()].find(({ alive, task }) => alive && !task) ?? this.spawn();
      this.children.set(child, release);
      child.run(task);
      return child;
    } catch (error) {
      release();
      throw error;
    }
  }

  /** A killed child keeps its permit and its task until the process has exited, as it uses memory until then. */
  private spawn(): Child {
    const child = new Child(this.options, () => {
      this.children.get(child)?.();
      if (!child.alive) this.children.delete(child);
    });
    return child;
  }
}
