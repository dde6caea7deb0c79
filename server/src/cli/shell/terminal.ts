// Text from a server or a file must not move the cursor, set a title or reorder a line.
const CONTROLS = /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

const escaped = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Makes text safe to print on one line, by escaping each control character as JSON would. */
export const printable = (text: string): string => text.replace(CONTROLS, escaped);

/** Works like `printable`, but keeps the line breaks. */
export const printableLines = (text: string): string => text.split("\n").map(printable).join("\n");

/** Returns JSON that is safe on a terminal: `JSON.stringify` alone lets DEL and the C1 controls through. */
export const toJson = (value: unknown, indent?: number): string => printableLines(JSON.stringify(value, null, indent));

/** Formats rows as lines of aligned columns. */
export function table(rows: unknown[][]): string {
  const cells = rows.map((row) => row.map((cell) => printable(cellText(cell))));
  const widths: number[] = [];
  for (const row of cells) for (const [at, cell] of row.entries()) widths[at] = Math.max(widths[at] ?? 0, cell.length);
  // One long cell does not widen every row.
  const pad = (cell: string, at: number) => cell.padEnd(Math.min(widths[at] ?? 0, 60));
  return cells.map((row) => `${row.map(pad).join("  ").trimEnd()}\n`).join("");
}

function cellText(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString();
  return typeof cell === "object" && cell ? JSON.stringify(cell) : String(cell ?? "");
}

/** Formats a count with its noun, as in "1 file" and "2 files". */
export const counted = (count: number, noun: string, plural = `${noun}s`): string =>
  `${count} ${count === 1 ? noun : plural}`;
