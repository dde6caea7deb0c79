import type { Host } from "./context.js";
import { CliError, EXIT } from "./failures.js";

const SIGNALS = ["SIGINT", "SIGTERM"];
const GRACE_MS = 5000;

/** Puts Ctrl-C off until the batch under way is confirmed, so that an import can say exactly what it stored. */
export class Interruption {
  private readonly controller = new AbortController();
  private readonly failure = new CliError("Interrupted.", EXIT.interrupted);
  private timer: NodeJS.Timeout | undefined;
  /** For the calls. It gives up on a server that does not answer. */
  readonly signal: AbortSignal = this.controller.signal;

  constructor(private readonly host: Host) {
    for (const name of SIGNALS) host.signals?.on(name, this.heard);
  }

  /** Call it between batches. */
  check(): void {
    if (this.timer) throw this.failure;
  }

  release(): void {
    clearTimeout(this.timer);
    for (const name of SIGNALS) this.host.signals?.off(name, this.heard);
  }

  /** A second one changes nothing: under npm, Ctrl-C arrives twice. */
  private readonly heard = () => {
    this.timer ??= setTimeout(() => this.controller.abort(this.failure), GRACE_MS);
  };
}
