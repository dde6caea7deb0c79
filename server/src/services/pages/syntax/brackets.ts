/** A pair that is closer than this is quicker to find again than to remember. */
const NEAR = 64;

/** Tests for a delimiter of one or two characters. A regular expression is ten times slower where there are many. */
export const isAt = (text: string, at: number, mark: string): boolean =>
  text.charCodeAt(at) === mark.charCodeAt(0) && (mark.length === 1 || text.charCodeAt(at + 1) === mark.charCodeAt(1));

/** Matches nested delimiters. It remembers the inner pairs, so that a value is not scanned again at each depth. */
export class Brackets {
  /** This maps the offset after each opener to the offset of its closer. */
  private readonly closers = new Map<number, number>();

  constructor(private readonly text: string) {}

  /** Returns the offset of the closer for the opener that ends at `start`, or -1 if it does not lie before `end`. */
  closing(start: number, end: number, opener: string, closer: string): number {
    const found = this.closers.get(start) ?? this.scan(start, end, opener, closer);
    return found + closer.length <= end ? found : -1;
  }

  private scan(start: number, end: number, opener: string, closer: string): number {
    const open: number[] = [];
    for (let at = start; at < end; at++) {
      if (isAt(this.text, at, opener)) {
        open.push(at + opener.length);
        at += opener.length - 1;
      } else if (isAt(this.text, at, closer)) {
        const inner = open.pop();
        if (inner === undefined) return at;
        if (at - inner > NEAR) this.closers.set(inner, at);
        at += closer.length - 1;
      }
    }
    return -1;
  }
}
