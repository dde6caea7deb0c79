/** One statement of long work should take about this long, beyond its fixed cost. */
const SLICE_MS = 60;
const MAX_ITEMS = 5000;
const MAX_GROWTH = 4;

/** Finds how many items one statement can take and stay short, from the times of the statements before it. */
export class AdaptiveSliceSize {
  items: number;
  /** The shortest time so far stands for the fixed cost: planning a large filter takes as long for one item as for many. */
  private fixedMs: number | undefined;

  constructor(firstItems = 16) {
    this.items = firstItems;
  }

  get targetMs(): number {
    return SLICE_MS + 2 * (this.fixedMs ?? 0);
  }

  /** Runs a statement on `items` items, and adjusts that number. */
  async measure<T>(statement: () => Promise<T>): Promise<T> {
    const start = performance.now();
    const result = await statement();
    this.adjust(performance.now() - start);
    return result;
  }

  adjust(elapsedMs: number): void {
    this.fixedMs = Math.min(this.fixedMs ?? SLICE_MS, elapsedMs);
    this.items = Math.min(Math.ceil(this.items * Math.min(MAX_GROWTH, this.targetMs / elapsedMs)), MAX_ITEMS);
  }

  /** Call this after a statement was stopped for taking too long. */
  shrink(): void {
    this.items = Math.ceil(this.items / MAX_GROWTH ** 2);
  }
}
