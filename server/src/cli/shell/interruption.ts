import type { CliHost } from "./context.js";
import { CliError, EXIT } from "./failures.js";

const SIGNALS = ["SIGINT", "SIGTERM"];
const GRACE_MS = 5000;

/** Defers Ctrl-C until the batch in flight is confirmed, so that an import can say exactly what it stored. */
export class Interruption {
  private readonly controller = new AbortController();
  private readonly failure = new CliError("Interrupted.", EXIT.interrupted);
  private timer: NodeJS.Timeout | undefined;
  /** Calls take this signal. It aborts them if the server has not answered GRACE_MS after Ctrl-C. */
  readonly signal: AbortSignal = this.controller.signal;

  constructor(private readonly host: CliHost) {
    for (const name of SIGNALS) host.signals?.on(name, this.onSignal);
  }

  /** Throws if the command has been interrupted. Call it between batches. */
  check(): void {
    if (this.timer) throw this.failure;
  }

  release(): void {
    clearTimeout(this.timer);
    for (const name of SIGNALS) this.host.signals?.off(name, this.onSignal);
  }

  /** A second signal changes nothing: under npm, Ctrl-C arrives twice. */
  private readonly onSignal = () => {
    this.timer ??= setTimeout(() => this.controller.abort(this.failure), GRACE_MS);
  };
}
