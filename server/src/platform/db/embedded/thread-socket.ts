import type { Worker } from "node:worker_threads";
import { PgSocket } from "../postgres/pg-internals.js";
import type { SharedFlags } from "./shared-flags.js";
import type { ThreadMessage } from "./thread-messages.js";

/** Connects a pg client to the database's thread. */
export class ThreadSocket extends PgSocket {
  constructor(
    private readonly thread: Worker | undefined,
    private readonly flags: SharedFlags,
  ) {
    super();
    thread?.on("message", this.receive).on("exit", this.fail);
  }

  connect(): void {
    process.nextTick(() => (this.thread ? this.emit("connect") : this.fail()));
  }

  protected send(messages: Buffer): void {
    // A copy that owns its memory can be transferred, whereas a Buffer would take its whole pool along.
    const bytes = new Uint8Array(messages);
    this.flags.set("cancelRequested", false);
    this.thread?.postMessage(bytes, [bytes.buffer]);
  }

  override _final(done: () => void): void {
    done();
    this.destroy();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.thread?.off("message", this.receive).off("exit", this.fail);
    done(error);
  }

  private readonly fail = () => this.destroy(new Error("the embedded database has stopped, and is being opened again"));

  private readonly receive = (message: ThreadMessage) => {
    if (message.kind === "reply") this.push(message.bytes);
  };
}
