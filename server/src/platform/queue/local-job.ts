import { detached } from "../../api/call-scope.js";

/**
 * Recurring work that every replica does for itself, unlike a job of the `JobScheduler`, which one replica does for all.
 * It first runs after one interval. Runs never overlap, belong to no call, and do not keep the process alive.
 */
export class LocalJob {
  private readonly timer: NodeJS.Timeout;
  private running: Promise<unknown> | undefined;

  constructor(
    intervalMs: number,
    private readonly work: () => Promise<unknown>,
    private readonly onError: (error: unknown) => void,
  ) {
    this.timer = setInterval(() => this.run(), intervalMs).unref();
  }

  /** Starts a run unless one is under way, and resolves when that run has ended. */
  async run(): Promise<void> {
    this.running ??= detached(this.work)
      .catch(this.onError)
      .finally(() => {
        this.running = undefined;
      });
    await this.running;
  }

  /** Stops the timer at once, and resolves when the run that is under way has ended. */
  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.running;
  }
}
