// Classifies single cells by their appearance. A cell's type is decided by its whole column, in column.ts.
import { type DateReadings, readDate } from "./dates.js";
import { isAmbiguousNumber, isCode, type NumberReadings, readNumber } from "./numbers.js";
import type { ReadOptions } from "./types.js";

/** Spreadsheets write booleans in the user's language. */
const TRUE = /^(true|wahr|vrai|verdadero|verdadeiro|vero|waar|prawda|tosi|igaz|истина)$/i;
const FALSE = /^(false|falsch|faux|falso|onwaar|fałsz|epätosi|hamis|ложь)$/i;

export type CellShape =
  | { kind: "text" | "code" | "boolean" }
  | { kind: "number"; readings: NumberReadings }
  | { kind: "date"; readings: DateReadings };

export function shapeOf(cell: string, { firstYear, dateOrder }: ReadOptions = {}): CellShape {
  if (!/[\d０-９]/.test(cell)) return { kind: TRUE.test(cell) || FALSE.test(cell) ? "boolean" : "text" };
  if (isCode(cell)) return { kind: "code" };
  const number = isAmbiguousNumber(cell) ? undefined : readNumber(cell);
  if (number) return { kind: "number", readings: number };
  const date = readDate(cell, firstYear, dateOrder);
  return date ? { kind: "date", readings: date } : { kind: "text" };
}

/** Reads a cell of a column that is known to hold booleans. In other columns, "NO" may be Norway. */
export function readBoolean(cell: string): boolean | undefined {
  if (TRUE.test(cell) || /^(1|t|y|yes|on|x|ja|oui|s[ií])$/i.test(cell)) return true;
  return FALSE.test(cell) || /^(0|f|n|no|off|nein|nee|non)$/i.test(cell) ? false : undefined;
}

/** Trims a cell, and normalizes it to NFC, as macOS may have decomposed its accents. */
export function cleanCell(cell: string): string {
  const text = cell.trim();
  return /[\p{M}\u1160-\u11ff]/u.test(text) ? text.normalize() : text;
}

/** In a workbook, this stands for a formula that was saved without its result. */
export const NO_RESULT = "#UNCALCULATED!";

/** In an export, this starts a cell or header that is text exactly as it stands. */
export const TEXT_MARK = "'";

/** In an export, this starts a cell or header that is text written as a JSON string. No JSON value starts so. */
export const ESCAPED_MARK = "[text]";

/** Returns whether a cell of an export is JSON, whose type does not depend on its column. */
export const isJsonCell = (cell: string): boolean => /^([[{]|(null|true|false)$)/.test(cell);
