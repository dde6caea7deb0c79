import type { Brush } from "../mask.js";

/** Anything smaller is a rounding error. */
const EPSILON = 1e-6;

/** Holds one row's coverage as differences between pixels, so that only the pixels on an edge cost time. */
export class CoverageRow {
  private readonly changes: Float64Array;
  private readonly isListed: Uint8Array;
  private readonly columns: Int32Array;
  private count = 0;

  constructor(readonly width: number) {
    this.changes = new Float64Array(width);
    this.isListed = new Uint8Array(width);
    this.columns = new Int32Array(width);
  }

  /** Adds `height` to all that lies right of an edge which runs from `left` to `right`. */
  addEdge(left: number, right: number, height: number): void {
    if (right - left < EPSILON) {
      this.addVertical(Math.max(left, 0), height);
      return;
    }
    const slope = height / (right - left);
    if (left < 0) this.addVertical(0, (Math.min(right, 0) - left) * slope);
    const end = Math.min(right, this.width);
    for (let x = Math.max(left, 0); x < end; ) {
      const next = Math.min(Math.floor(x) + 1, end);
      this.addVertical((x + next) / 2, (next - x) * slope);
      x = next;
    }
  }

  /** Paints the row, and empties it. */
  flush(y: number, brush: Brush): void {
    const { changes, columns, count } = this;
    this.sortColumns();
    let coverage = 0;
    for (let index = 0; index < count; index++) {
      const x = columns[index] as number;
      coverage += changes[x] as number;
      changes[x] = 0;
      this.isListed[x] = 0;
      const end = index + 1 < count ? (columns[index + 1] as number) : this.width;
      if (coverage > EPSILON) brush(y, x, end, coverage > 1 - EPSILON ? 1 : coverage);
    }
    this.count = 0;
  }

  private addVertical(x: number, height: number): void {
    if (x >= this.width) return;
    const column = x | 0;
    this.change(column, height * (column + 1 - x));
    if (x > column && column + 1 < this.width) this.change(column + 1, height * (x - column));
  }

  private change(column: number, amount: number): void {
    this.changes[column] = (this.changes[column] as number) + amount;
    if (this.isListed[column]) return;
    this.isListed[column] = 1;
    this.columns[this.count++] = column;
  }

  /** The columns usually arrive in order, so that is checked first. */
  private sortColumns(): void {
    const { columns, count } = this;
    for (let index = 1; index < count; index++) {
      if ((columns[index - 1] as number) < (columns[index] as number)) continue;
      columns.subarray(0, count).sort();
      return;
    }
  }
}
