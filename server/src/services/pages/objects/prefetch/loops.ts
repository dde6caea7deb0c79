// Prefetching avoids one call for each row of a list. When a tag's argument holds a value of the current row, the later
// rows will probably put their own values there, so their reads can be predicted and made early.
import type { Render } from "../../run/render.js";
import type { Text } from "../../text/text.js";

/** Prefetching skips a text with more pieces than this, as it is unlikely to be a name or a row's value. */
const MAX_PIECES = 100;

export interface Loop {
  /** Each row has its values in the same order. */
  rows: string[][];
  at: number;
  /** This counts the predictions, each of which goes through all the rows. */
  predictions: number;
}

/** Returns the loops that are running, the innermost first. */
export const loopsOf = (render: Render): Loop[] => render.once(loopsOf, () => []);

export async function eachRow(render: Render, rows: string[][], show: (at: number) => Promise<void>): Promise<void> {
  const loop = { rows, at: 0, predictions: 0 };
  const loops = loopsOf(render);
  loops.unshift(loop);
  try {
    for (; loop.at < rows.length; loop.at++) {
      const waiting = render.pause();
      if (waiting) await waiting;
      await show(loop.at);
    }
  } finally {
    loops.shift();
  }
}

/** Returns each piece's index among the current row's values, or -1. Returns undefined if no piece is among them. */
export function columnsOf({ rows, at }: Loop, text: Text): number[] | undefined {
  if (text.length > MAX_PIECES) return undefined;
  const values = rows[at] ?? [];
  const columns = text.map((piece) => (piece.outside && piece.text ? values.indexOf(piece.text) : -1));
  return columns.some((column) => column >= 0) ? columns : undefined;
}

/** Returns the text as another row will have it. */
export const filledIn = (text: Text, columns: number[], row: string[]): Text =>
  text.map((piece, at) => ({ ...piece, text: row[columns[at] ?? -1] ?? piece.text }));
