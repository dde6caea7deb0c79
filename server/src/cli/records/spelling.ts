import { quote } from "../../api/errors.js";

export interface Cell {
  at: number;
  text: string;
  /** Only in a workbook: whether it stores the cell as a number, and then its value. */
  stored?: { number: number | undefined };
}

/** Which of two conventions a column follows: a decimal point or comma, or the day or the month first. */
export class Spelling<Way extends string> {
  /** For each way, the first cell that can be read in that way alone. */
  readonly proofs = new Map<Way, Cell>();
  private doubt: { cell: Cell; readings: unknown[] } | undefined;

  constructor(private readonly ways: readonly [Way, Way]) {}

  see(cell: Cell, readings: Partial<Record<Way, unknown>>): void {
    const [first, second] = this.ways.map((way) => readings[way]);
    if (first === second) return;
    if (first !== undefined && second !== undefined) this.doubt ??= { cell, readings: [first, second] };
    else {
      const way = this.ways[first === undefined ? 1 : 0];
      if (!this.proofs.has(way)) this.proofs.set(way, cell);
    }
  }

  settle(flag: string, elsewhere: Way | undefined, fault: (cell: Cell, problem: string) => Error): Way {
    const [proof, contrary] = this.proofs;
    if (proof && contrary) {
      const [way, { at, text }] = proof;
      const other = `${quote(text)} in row ${at} needs ${flag} ${way}`;
      throw fault(contrary[1], `needs ${flag} ${contrary[0]}, but ${other}. Mend one of them`);
    }
    const way = proof?.[0] ?? elsewhere;
    if (way || !this.doubt) return way ?? this.ways[0];
    const choices = this.doubt.readings.map((reading, index) => `${reading} (${flag} ${this.ways[index]})`);
    throw fault(this.doubt.cell, `may be ${choices.join(" or ")}. Pass the flag that is right`);
  }
}

/** The way that some columns prove and none contradicts. */
export function agreedWay<Way extends string>(spellings: Spelling<Way>[]): Way | undefined {
  const [way, other] = new Set(spellings.flatMap(({ proofs }) => [...proofs.keys()]));
  return other ? undefined : way;
}
