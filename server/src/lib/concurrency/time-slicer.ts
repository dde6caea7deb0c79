const SLICE_MS = 3;

/** Gives all of its users together a few milliseconds of each event loop iteration, so that other calls are not starved. */
export class TimeSlicer {
  private sliceEnd: number | undefined;
  private readonly waiting: (() => void)[] = [];

  /** Returns a promise to wait for only if the current time slice is used up. */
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
