// When one row of a list reads something by one of its own values, the other rows will read theirs.
import type { Render } from "../../run/render.js";
import type { Text } from "../../text/text.js";

/** A text of more is no name or value that a row has filled in. */
const MAX_PIECES = 100;

export interface Loop {
  /** Each row's values, in the same order. */
  rows: string[][];
  at: number;
  /** How often all its rows have been gone through. */
  guesses: number;
}

/** The loops that are running, the innermost first. */
export const loopsOf = (render: Render): Loop[] => render.once(loopsOf, () => []);

export async function eachRow(render: Render, rows: string[][], show: (at: number) => Promise<void>): Promise<void> {
  const loop = { rows, at: 0, guesses: 0 };
  const loops = loopsOf(render);
  loops.unshift(loop);
  try {
    for (; loop.at < rows.length; loop.at++) {
      await render.pause();
      await show(loop.at);
    }
  } finally {
    loops.shift();
  }
}

/** For each piece, which of the present row's values it is, or -1. Undefined if none is one. */
export function columnsOf({ rows, at }: Loop, text: Text): number[] | undefined {
  if (text.length > MAX_PIECES) return undefined;
  const values = rows[at] ?? [];
  const columns = text.map((piece) => (piece.outside && piece.text ? values.indexOf(piece.text) : -1));
  return columns.some((column) => column >= 0) ? columns : undefined;
}

/** The text as another row will have it. */
export const filledIn = (text: Text, columns: number[], row: string[]): Text =>
  text.map((piece, at) => ({ ...piece, text: row[columns[at] ?? -1] ?? piece.text }));
