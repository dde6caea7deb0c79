// Finds the delimiter and the header from the top of a file.
import { quote } from "../../api/errors.js";
import { lookOf } from "./cells.js";
import { countFilled, isFilled, type Row, readRows, showRow } from "./csv-rows.js";
import type { Text } from "./encoding.js";
import { FileFault } from "./fault.js";
import type { ReadOptions } from "./types.js";

export const DELIMITERS = { comma: ",", semicolon: ";", tab: "\t", pipe: "|" };
/** For a file of one column, and for a workbook. */
const NO_DELIMITER = "\x1f";
const SAMPLE_ROWS = 100;
const SAMPLE_CHARACTERS = 4 * 2 ** 20;

export interface Layout {
  delimiter: string;
  /** At 0 if the file has none. */
  header: Row;
  /** Titles and the like. */
  above: Row[];
}

export async function findLayout(text: Text, options: ReadOptions): Promise<Layout> {
  const stated = await statedDelimiter(text);
  const sampleWith = (delimiter: string) => sample(text, delimiter, (row) => mayBeHeader(row, options, stated ? 2 : 1));
  const delimiter = options.delimiter ?? stated ?? (await findDelimiter(sampleWith, options));
  const { rows, fault } = await sampleWith(delimiter);
  if (fault) throw fault;
  return layoutOf(rows, delimiter, options);
}

export function findSheetLayout(rows: Row[], options: ReadOptions): Layout {
  return layoutOf(rows.filter((row) => mayBeHeader(row, options, 1)).slice(0, SAMPLE_ROWS), NO_DELIMITER, options);
}

const mayBeHeader = ({ at }: Row, { headerRow, skipRows }: ReadOptions, firstRow: number) =>
  at >= (headerRow ?? firstRow) && !skipRows?.includes(at);

function layoutOf(rows: Row[], delimiter: string, options: ReadOptions): Layout {
  if (options.columns) return { delimiter, header: { at: options.headerRow ?? 0, cells: options.columns }, above: [] };
  const [first] = rows;
  if (options.headerRow && first?.at !== options.headerRow)
    throw new FileFault(`row ${options.headerRow}, which --header-row names, is empty`);
  if (!first) throw new FileFault("it is empty");
  const header = options.headerRow || isExport(first) ? first : findHeader(rows);
  return { delimiter, header, above: rows.slice(0, rows.indexOf(header)) };
}

export const isExport = ({ cells }: Row): boolean => cells.some((cell) => cell.trim() === "#path");

/** Excel's "sep=;" line. */
async function statedDelimiter(text: Text): Promise<string | undefined> {
  for await (const chunk of text()) return /^"?sep=([^\r\n"])"?[,;\t ]*[\r\n]/i.exec(chunk)?.[1];
  return undefined;
}

type Sample = { rows: Row[]; fault?: FileFault };

async function sample(text: Text, delimiter: string, isWanted: (row: Row) => boolean): Promise<Sample> {
  const rows: Row[] = [];
  let size = 0;
  try {
    for await (const row of readRows(text, delimiter)) {
      if (!isWanted(row)) continue;
      rows.push(row);
      size += row.cells.reduce((sum, cell) => sum + cell.length + 1, 0);
      if (rows.length === SAMPLE_ROWS || size > SAMPLE_CHARACTERS) break;
    }
  } catch (fault) {
    if (!(fault instanceof FileFault)) throw fault;
    return { rows, fault };
  }
  return { rows };
}

/** The one that parts the most rows, and then parts them most evenly. */
async function findDelimiter(sampleWith: (delimiter: string) => Promise<Sample>, options: ReadOptions) {
  if (options.columns?.length === 1) return NO_DELIMITER;
  const candidates = [];
  let firstFault: FileFault | undefined;
  for (const [name, delimiter] of Object.entries(DELIMITERS)) {
    const { rows, fault } = await sampleWith(delimiter);
    firstFault ??= fault;
    const parted = rows.filter(({ cells }) => cells.length > 1);
    const [first] = parted;
    if (!first || (options.headerRow && first !== rows[0])) continue;
    if (isExport(first)) return delimiter;
    const even = Math.max(...parted.map((row) => parted.filter((to) => to.cells.length === row.cells.length).length));
    const share = parted.length / rows.length;
    if (share >= 0.25 || first === rows[0]) candidates.push({ name, delimiter, first, score: share + even / 1e6 });
  }
  const [best, next] = candidates.sort((a, b) => b.score - a.score);
  if (!best && firstFault) throw firstFault;
  if (best && best.score === next?.score) {
    throw new FileFault(
      `row ${best.first.at}: the cells may be parted by ${quote(best.delimiter)} or by ${quote(next.delimiter)}. Pass --delimiter ${best.name} or --delimiter ${next.name}`,
    );
  }
  return best?.delimiter ?? NO_DELIMITER;
}

/** The first row that has a name for each column that most rows fill. */
function findHeader(rows: Row[]): Row {
  const widest = rows.reduce((most, row) => (countFilled(row) > countFilled(most) ? row : most));
  const isCommon = (column: number) => rows.filter(({ cells }) => isFilled(cells[column])).length > rows.length / 2;
  // The first column is often a count without a name.
  const common = [...widest.cells.keys()].filter((column) => column > 0 && isCommon(column));
  const least = Math.min(2, countFilled(widest));
  const header =
    rows.find((row) => countFilled(row) >= least && common.every((column) => isFilled(row.cells[column]))) ?? widest;

  const isValue = (cell: string | undefined) => isFilled(cell) && lookOf(cell.trim()).kind !== "text";
  const value = header.cells.find((cell) => isValue(cell) || /^\S+@\S+\.\w+$/.test(cell));
  if (value) {
    throw new FileFault(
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
  throw new FileFault(
    `the header may be ${showRow(above)} or ${showRow(header)}. Pass --header-row ${above.at} or --header-row ${header.at}`,
  );
}
