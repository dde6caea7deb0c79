import { Duplex } from "node:stream";
import type { Worker } from "node:worker_threads";
import type { Switches } from "./switches.js";
import type { FromThread } from "./thread.js";

/** As much of a socket as pg needs, leading to the database's thread. */
export class ThreadSocket extends Duplex {
  constructor(
    private readonly thread: Worker | undefined,
    private readonly switches: Switches,
  ) {
    super();
    thread?.on("message", this.receive).on("exit", this.fail);
  }

  connect(): void {
    process.nextTick(() => (this.thread ? this.emit("connect") : this.fail()));
  }

  setNoDelay(): void {}

  ref(): void {}

  override _read(): void {}

  /** pg corks the messages of one query, so they travel, and run, as one. */
  override _writev(chunks: { chunk: Buffer }[], done: () => void): void {
    // A copy that owns its memory can be handed over; a Buffer would drag its whole pool along.
    const bytes = new Uint8Array(Buffer.concat(chunks.map(({ chunk }) => chunk)));
    this.switches.resetCancellation();
    this.thread?.postMessage(bytes, [bytes.buffer]);
    done();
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

  private readonly receive = (message: FromThread) => {
    if (message.kind === "reply") this.push(message.bytes);
  };
}
