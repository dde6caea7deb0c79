import type { SourceLocation } from "../text/text.js";

/** This character stands for a piece of guarded text, which is never parsed. No template holds one itself. */
export const HOLE = "\0";

/** A parser throws this, as it knows offsets but not which template it reads. */
export class ParseError extends Error {
  constructor(
    readonly offset: number,
    problem: string,
  ) {
    super(problem);
  }
}

function lineStarts(text: string): number[] {
  const starts = [0];
  for (let at = 0; at < text.length; at++)
    if (text[at] === "\n" || (text[at] === "\r" && text[at + 1] !== "\n")) starts.push(at + 1);
  return starts;
}

/** Converts offsets in a template's text to lines and columns. */
export class LineIndex {
  private starts: number[] | undefined;

  constructor(private readonly text: string) {}

  /** `origin` is where the text itself starts. */
  locationOf(offset: number, origin: SourceLocation): SourceLocation {
    this.starts ??= lineStarts(this.text);
    let [line, end] = [0, this.starts.length];
    while (end - line > 1) {
      const middle = (line + end) >> 1;
      if ((this.starts[middle] as number) <= offset) line = middle;
      else end = middle;
    }
    const column = offset - (this.starts[line] as number) + (line ? 1 : origin.column);
    return { path: origin.path, line: origin.line + line, column };
  }
}
