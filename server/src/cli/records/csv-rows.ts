import { pipeline, Readable } from "node:stream";
import { CsvError, parse } from "csv-parse";
import { parse as parseWhole } from "csv-parse/sync";
import { quote } from "../../api/errors.js";
import type { FileText } from "./encoding.js";
import { FileError } from "./file-error.js";
import { MAX_RECORD_BYTES } from "./types.js";

export interface Row {
  /** Rows are numbered from 1, as in a spreadsheet: empty rows count, and a row of several lines counts once. */
  at: number;
  cells: string[];
  /** This is the row's text in the file. */
  raw?: string;
  /** In a workbook, these are the values of the cells that are stored as numbers. */
  numbers?: (number | undefined)[];
}

export const isFilled = (cell: string | undefined): cell is string => !!cell && /\S/.test(cell);
export const countFilled = ({ cells }: Row): number => cells.filter(isFilled).length;
export const showRow = ({ at, cells }: Row): string => `row ${at} (${quote(cells.filter(isFilled).join(" | "))})`;

const QUOTE_ADVICE = 'A cell that starts with " ends with one, and each " inside it is doubled';

const DIALECT = {
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  // This allows a quote within a cell, as in: 5" disk.
  relax_quotes: true,
  max_record_size: MAX_RECORD_BYTES,
};

/** Returns the row's cells with their leading and trailing spaces. Spaces outside a cell's quotes are not part of it. */
export function untrimmed({ cells, raw }: Row, delimiter: string): string[] {
  if (raw === undefined) return cells;
  const [whole = []] = parseWhole(raw, { ...DIALECT, delimiter, skip_records_with_error: true });
  return cells.map((cell, at) => (whole[at]?.trim() === cell.trim() ? whole[at] : cell));
}

/** Yields the rows that are not empty. */
export async function* readRows(text: FileText, delimiter: string): AsyncIterable<Row> {
  const parser = parse({ ...DIALECT, delimiter, trim: true, raw: true });
  let at = 0;
  try {
    for await (const { record, raw } of pipeline(Readable.from(text()), parser, () => {})) {
      const row: Row = { at: ++at, cells: record, raw };
      if (row.cells.some((cell) => hasSwallowed(cell, raw, delimiter)))
        throw new FileError(`row ${at}: a quote is not closed. ${QUOTE_ADVICE}`);
      const isFence = record.length === 1 && /^```\w*$/.test(record[0]);
      if (row.cells.some(isFilled) && !isFence) yield row;
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const problem =
      error.code === "CSV_MAX_RECORD_SIZE"
        ? `it is longer than ${MAX_RECORD_BYTES} bytes`
        : `a quote is not closed where its cell ends. ${QUOTE_ADVICE}`;
    throw new FileError(`row ${Number(error.records) + 1}: ${problem}`);
  }
}

/** With relaxed quotes, an unclosed quote swallows the cells and rows up to the next quote. */
function hasSwallowed(cell: string, raw: string, delimiter: string): boolean {
  if (!cell.startsWith('"') || !(cell.includes(delimiter) || /[\r\n]/.test(cell))) return false;
  return !raw.includes(`"${cell.replaceAll('"', '""')}"`);
}
