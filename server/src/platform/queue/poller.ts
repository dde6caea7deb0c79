import { detached } from "../../api/call-scope.js";

/** Polls for due work at once when it is woken, and again when the last poll says. Polls never overlap. */
export abstract class Poller {
  protected isStopped = false;
  private timer: NodeJS.Timeout | undefined;
  private polling: Promise<void> | undefined;
  private pollsAgain = false;

  /** Starts the work that is due, and returns the milliseconds until the next poll. */
  protected abstract poll(): Promise<number>;

  /** Reports a failed poll, and returns the milliseconds until the next one. */
  protected abstract onPollFailed(error: unknown): number;

  wake(): void {
    // A poll that is under way may have missed the new work.
    this.pollsAgain = Boolean(this.polling);
    if (this.polling || this.isStopped) return;
    clearTimeout(this.timer);
    this.polling = detached(() => this.poll())
      .catch((error) => this.onPollFailed(error))
      .then((ms) => {
        this.polling = undefined;
        this.timer = setTimeout(() => this.wake(), this.pollsAgain ? 0 : ms);
      });
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    await this.polling;
    clearTimeout(this.timer);
  }
}
