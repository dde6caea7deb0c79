import type { Writable } from "node:stream";
import { printable } from "./terminal.js";

const BAR_CELLS = 24;
const REDRAW_MS = 80;
const ERASE_LINE = "\r\x1b[K";

/** Draws a bar on one line of a terminal, or a count while the total is unknown. Without a terminal it draws nothing. */
export class Progress {
  private done = 0;
  /** This time is undefined while the bar is not on the screen. */
  private drawnAt: number | undefined;

  constructor(
    private readonly terminal: (Writable & { columns?: number }) | undefined,
    private readonly label: string,
    private total?: number,
  ) {
    this.set(0);
  }

  advance(count = 1): void {
    this.set(this.done + count);
  }

  set(done: number, total = this.total): void {
    this.done = done;
    this.total = total;
    if (!this.terminal || (done !== total && Date.now() - (this.drawnAt ?? 0) < REDRAW_MS)) return;
    const filled = Math.floor(BAR_CELLS * Math.min(1, done / (total || 1)));
    const state = total ? `[${"#".repeat(filled).padEnd(BAR_CELLS, "-")}] ${done}/${total}` : done;
    // A line that wraps could not be erased.
    this.terminal.write(ERASE_LINE + `${printable(this.label)} ${state}`.slice(0, (this.terminal.columns || 80) - 1));
    this.drawnAt = Date.now();
  }

  /** Takes the bar off the screen, until it next moves. */
  clear(): void {
    if (this.drawnAt !== undefined) this.terminal?.write(ERASE_LINE);
    this.drawnAt = undefined;
  }
}
