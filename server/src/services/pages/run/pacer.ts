const SLICE_MS = 3;

/** Gives all the renders together a few milliseconds in each turn of the event loop, so that other calls go on. */
export class Pacer {
  private sliceEnd: number | undefined;
  private readonly waiting: (() => void)[] = [];

  /** Gives something to wait for only if this turn's time is used up. */
  pause(now: number): Promise<void> | undefined {
    if (this.sliceEnd === undefined) this.startSlice();
    else if (now > this.sliceEnd) return new Promise((resolve) => this.waiting.push(resolve));
    return undefined;
  }

  private startSlice(): void {
    this.sliceEnd = performance.now() + SLICE_MS;
    setImmediate(() => {
      this.sliceEnd = undefined;
      if (!this.waiting.length) return;
      this.startSlice();
      this.waiting.shift()?.();
    });
  }
}
