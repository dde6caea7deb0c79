import { once } from "node:events";
import { access } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { backoffMs } from "../../../lib/concurrency/backoff.js";
import type { Log } from "../../telemetry/log.js";
import type { ThreadMessage, ThreadOptions } from "./thread-messages.js";

const REOPEN_BACKOFF = { firstMs: 500, maxMs: 4000 };

/** Keeps the database's thread running. PostgreSQL stops when it cannot write its log, and recovers at its next start. */
export class Supervisor {
  /** This is undefined while the database is being reopened. */
  thread: Worker | undefined;
  private reopening: Promise<void> | undefined;
  private readonly closing = new AbortController();

  constructor(
    private readonly options: ThreadOptions,
    private readonly log: Log,
  ) {}

  async open(): Promise<void> {
    const thread = new Worker(new URL("./thread.js", import.meta.url), { workerData: this.options });
    let cause: unknown = new Error("its thread ended");
    thread.on("error", (error) => {
      cause = error;
    });
    await new Promise<void>((resolve, reject) => {
      thread.on("message", (message: ThreadMessage) => {
        if (message.kind === "ready") {
          this.thread = thread;
          resolve();
        } else if (message.kind === "crashed") cause = new Error(message.cause);
        else if (message.kind === "maintained") this.log.debug({ vacuumed: message.vacuumed }, "database maintained");
        else if (message.kind === "maintenanceFailed")
          this.log.error({ err: message.error }, "database maintenance failed");
      });
      thread.on("exit", () => {
        if (this.thread !== thread) return reject(cause);
        this.thread = undefined;
        if (!this.closing.signal.aborted) this.reopening = this.reopen(cause);
      });
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.reopening;
    if (!this.thread) return;
    this.thread.postMessage("close");
    await once(this.thread, "exit");
  }

  private async reopen(cause: unknown): Promise<void> {
    this.log.error({ err: cause }, "the embedded database has stopped");
    const { signal } = this.closing;
    for (let attempt = 1; !signal.aborted; attempt++) {
      try {
        // If its disk has gone away, PGlite would make a new, empty database in its place.
        await access(join(this.options.folder, "PG_VERSION"));
        await this.open();
        return this.log.info("the embedded database is open again");
      } catch (err) {
        this.log.error({ err }, "the embedded database cannot be opened yet");
      }
      await sleep(backoffMs(REOPEN_BACKOFF, attempt), undefined, { signal }).catch(() => {});
    }
  }
}
