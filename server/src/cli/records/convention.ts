import { quote } from "../../api/errors.js";

export interface Cell {
  at: number;
  text: string;
  /** This is set only in a workbook. `number` is the cell's value if it is stored as a number. */
  stored?: { number: number | undefined };
}

/** Detects which of two conventions a column follows: a decimal point or comma, or the day or the month first. */
export class ConventionDetector<Convention extends string> {
  /** This map holds, for each convention, the first cell that can only be read by it. */
  readonly proofs = new Map<Convention, Cell>();
  private ambiguity: { cell: Cell; readings: unknown[] } | undefined;

  constructor(private readonly conventions: readonly [Convention, Convention]) {}

  observe(cell: Cell, readings: Partial<Record<Convention, unknown>>): void {
    const [first, second] = this.conventions.map((convention) => readings[convention]);
    if (first === second) return;
    if (first !== undefined && second !== undefined) this.ambiguity ??= { cell, readings: [first, second] };
    else {
      const convention = this.conventions[first === undefined ? 1 : 0];
      if (!this.proofs.has(convention)) this.proofs.set(convention, cell);
    }
  }

  settle(flag: string, elsewhere: Convention | undefined, error: (cell: Cell, problem: string) => Error): Convention {
    const [proof, contrary] = this.proofs;
    if (proof && contrary) {
      const [convention, { at, text }] = proof;
      const other = `${quote(text)} in row ${at} needs ${flag} ${convention}`;
      throw error(contrary[1], `needs ${flag} ${contrary[0]}, but ${other}. Fix one of them`);
    }
    const convention = proof?.[0] ?? elsewhere;
    if (convention || !this.ambiguity) return convention ?? this.conventions[0];
    const choices = this.ambiguity.readings.map((reading, index) => `${reading} (${flag} ${this.conventions[index]})`);
    throw error(this.ambiguity.cell, `may be ${choices.join(" or ")}. Pass the flag that is right`);
  }
}

/** Returns the convention that some columns prove and none contradicts. */
export function agreedConvention<Convention extends string>(
  spellings: ConventionDetector<Convention>[],
): Convention | undefined {
  const [convention, other] = new Set(spellings.flatMap(({ proofs }) => [...proofs.keys()]));
  return other ? undefined : convention;
}
