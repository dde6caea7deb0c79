// Finds the delimiter and the header from the top of a file.
import { quote } from "../../api/errors.js";
import { shapeOf } from "./cells.js";
import { countFilled, isFilled, type Row, readRows, showRow } from "./csv-rows.js";
import type { FileText } from "./encoding.js";
import { FileError } from "./file-error.js";
import type { ReadOptions } from "./types.js";

export const DELIMITERS = { comma: ",", semicolon: ";", tab: "\t", pipe: "|" };
/** This character stands in as the delimiter of a workbook, or of a file with one column. */
const NO_DELIMITER = "\x1f";
/** Excel states the delimiter in a first line such as "sep=;". */
const DELIMITER_LINE = /^"?sep=([^\r\n"])"?[,;\t ]*[\r\n]/i;
const SAMPLE_ROWS = 100;
const SAMPLE_CHARACTERS = 4 * 2 ** 20;

export interface TableLayout {
  delimiter: string;
  /** The header's row number is 0 if the file has no header. */
  header: Row;
  /** These rows, such as titles, come before the header. */
  above: Row[];
}

export async function findLayout(text: FileText, start: string, options: ReadOptions): Promise<TableLayout> {
  const stated = DELIMITER_LINE.exec(start)?.[1];
  const sampleWith = (delimiter: string) => sample(text, delimiter, (row) => mayBeHeader(row, options, stated ? 2 : 1));
  const delimiter = options.delimiter ?? stated ?? (await findDelimiter(sampleWith, options));
  const { rows, error } = await sampleWith(delimiter);
  if (error) throw error;
  return layoutOf(rows, delimiter, options);
}

export function findSheetLayout(rows: Row[], options: ReadOptions): TableLayout {
  return layoutOf(rows.filter((row) => mayBeHeader(row, options, 1)).slice(0, SAMPLE_ROWS), NO_DELIMITER, options);
}

const mayBeHeader = ({ at }: Row, { headerRow, skipRows }: ReadOptions, firstRow: number) =>
  at >= (headerRow ?? firstRow) && !skipRows?.includes(at);

function layoutOf(rows: Row[], delimiter: string, options: ReadOptions): TableLayout {
  if (options.columns) return { delimiter, header: { at: options.headerRow ?? 0, cells: options.columns }, above: [] };
  const [first] = rows;
  if (options.headerRow && first?.at !== options.headerRow)
    throw new FileError(`row ${options.headerRow}, which --header-row names, is empty`);
  if (!first) throw new FileError("it is empty");
  const header = options.headerRow || isExport(first) ? first : findHeader(rows);
  return { delimiter, header, above: rows.slice(0, rows.indexOf(header)) };
}

export const isExport = ({ cells }: Row): boolean => cells.some((cell) => cell.trim() === "#path");

type Sample = { rows: Row[]; error?: FileError };

async function sample(text: FileText, delimiter: string, isWanted: (row: Row) => boolean): Promise<Sample> {
  const rows: Row[] = [];
  let size = 0;
  try {
    for await (const row of readRows(text, delimiter)) {
      if (!isWanted(row)) continue;
      rows.push(row);
      size += row.cells.reduce((sum, cell) => sum + cell.length + 1, 0);
      if (rows.length === SAMPLE_ROWS || size > SAMPLE_CHARACTERS) break;
    }
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    return { rows, error };
  }
  return { rows };
}

/** Picks the delimiter that splits the most rows. A tie goes to the one that splits them most evenly. */
async function findDelimiter(sampleWith: (delimiter: string) => Promise<Sample>, options: ReadOptions) {
  if (options.columns?.length === 1) return NO_DELIMITER;
  const candidates = [];
  let firstError: FileError | undefined;
  for (const [name, delimiter] of Object.entries(DELIMITERS)) {
    const { rows, error } = await sampleWith(delimiter);
    firstError ??= error;
    const split = rows.filter(({ cells }) => cells.length > 1);
    const [first] = split;
    if (!first || (options.headerRow && first !== rows[0])) continue;
    if (isExport(first)) return delimiter;
    const even = Math.max(...split.map((row) => split.filter((to) => to.cells.length === row.cells.length).length));
    const share = split.length / rows.length;
    if (share >= 0.25 || first === rows[0]) candidates.push({ name, delimiter, first, score: share + even / 1e6 });
  }
  const [best, next] = candidates.sort((a, b) => b.score - a.score);
  if (!best && firstError) throw firstError;
  if (best && best.score === next?.score) {
    throw new FileError(
      `row ${best.first.at}: the cells may be separated by ${quote(best.delimiter)} or by ${quote(next.delimiter)}. Pass --delimiter ${best.name} or --delimiter ${next.name}`,
    );
  }
  return best?.delimiter ?? NO_DELIMITER;
}

/** Finds the first row that has a name for each column that most rows fill. */
function findHeader(rows: Row[]): Row {
  const widest = rows.reduce((best, row) => (countFilled(row) > countFilled(best) ? row : best));
  const isCommon = (column: number) => rows.filter(({ cells }) => isFilled(cells[column])).length > rows.length / 2;
  // The first column is often a count without a name.
  const common = [...widest.cells.keys()].filter((column) => column > 0 && isCommon(column));
  const minFilled = Math.min(2, countFilled(widest));
  const header =
    rows.find((row) => countFilled(row) >= minFilled && common.every((column) => isFilled(row.cells[column]))) ??
    widest;

  const isValue = (cell: string | undefined) => isFilled(cell) && shapeOf(cell.trim()).kind !== "text";
  const value = header.cells.find((cell) => isValue(cell) || /^\S+@\S+\.\w+$/.test(cell));
  if (value) {
    throw new FileError(
      `${showRow(header)} should be the header, but ${quote(value)} looks like a value. Name the header with --header-row N, or if there is none, the columns with --columns a,b,c`,
    );
  }
  const index = rows.indexOf(header);
  const above = rows[index - 1];
  if (!above) return header;
  // Words above numbers or dates are a header. Words above words may be the first row of data.
  const headsValues = rows[index + 1]?.cells.some((cell, column) => isValue(cell) && isFilled(header.cells[column]));
  const isApart = above.at < header.at - 1;
  const isTitle = countFilled(above) * 2 < countFilled(header) + (isApart ? 1 : 0);
  if (headsValues || isTitle) return header;
  throw new FileError(
    `the header may be ${showRow(above)} or ${showRow(header)}. Pass --header-row ${above.at} or --header-row ${header.at}`,
  );
}
