import { createInterface } from "node:readline";
import { stringify } from "csv-stringify/sync";
import { CliError } from "../shell/failures.js";
import { cleanCell, ESCAPED_MARK, isJsonCell, shapeOf, TEXT_MARK } from "./cells.js";
import { readDate } from "./dates.js";
import { spool } from "./input-file.js";
import { isAmbiguousNumber, writeNumber } from "./numbers.js";
import type { DecimalMark } from "./types.js";

/** This is Excel's limit on the columns of a sheet. */
const MAX_COLUMNS = 16_384;
const TIME_COLUMNS = ["#create_time", "#update_time"];

export interface CsvStyle {
  delimiter?: string;
  decimal?: DecimalMark;
}
export interface CsvRow {
  values: Record<string, unknown>;
  /** These are the cells of the columns whose names start with "#". */
  builtIn: Record<string, string | undefined>;
}
type Contents = { hasNumbers: boolean; hasOnlyDates: boolean };

/**
 * Yields CSV that imports back exactly. `keys` are its first columns, which identify a row. The header depends on every
 * record, so the records are first spooled to disk.
 */
export async function* writeCsv(
  entries: AsyncIterable<CsvRow[]>,
  keys: string[],
  style: CsvStyle,
): AsyncIterable<string> {
  const { decimal = "point", delimiter = decimal === "comma" ? ";" : "," } = style;
  const lines = (rows: string[][]) =>
    stringify(rows, { delimiter, record_delimiter: "\r\n", quoted_match: /[,;|\t\r\n]|\s$/ });
  const columns = new Map<string, Contents>();
  const waiting = await spool(survey(entries, columns, keys.length + TIME_COLUMNS.length));
  try {
    const sorted = [...columns].sort(([a], [b]) => (a < b ? -1 : 1));
    yield `\ufeff${lines([[...keys, ...sorted.map(([name]) => headerOf(name)), ...TIME_COLUMNS]])}`;
    for await (const batch of createInterface(waiting.createReadStream({ start: 0, autoClose: false }))) {
      for (const { builtIn, values } of JSON.parse(batch) as CsvRow[]) {
        const cells = sorted.map(([name, contents]) =>
          Object.hasOwn(values, name) ? cellOf(values[name], contents, decimal) : "",
        );
        const keyCells = keys.map((name) => (builtIn[name] ? textCell(builtIn[name]) : ""));
        yield lines([[...keyCells, ...cells, ...TIME_COLUMNS.map((name) => builtIn[name] ?? "")]]);
      }
    }
  } finally {
    await waiting.close();
  }
}

async function* survey(
  entries: AsyncIterable<CsvRow[]>,
  columns: Map<string, Contents>,
  ownColumns: number,
): AsyncIterable<string> {
  for await (const batch of entries) {
    for (const [name, value] of batch.flatMap(({ values }) => Object.entries(values))) {
      const contents = columns.get(name) ?? { hasNumbers: false, hasOnlyDates: true };
      columns.set(name, contents);
      contents.hasNumbers ||= typeof value === "number";
      if (typeof value === "string") contents.hasOnlyDates &&= isCanonicalDate(value);
    }
    if (columns.size + ownColumns > MAX_COLUMNS)
      throw new CliError(`The objects need more than ${MAX_COLUMNS} columns, a sheet's limit. Use --format jsonl.`);
    // readline may end a line at these too.
    yield `${JSON.stringify(batch).replaceAll("\u2028", "\\u2028").replaceAll("\u2029", "\\u2029")}\n`;
  }
}

function cellOf(value: unknown, { hasNumbers, hasOnlyDates }: Contents, decimal: DecimalMark): string {
  if (typeof value === "number") return writeNumber(value, decimal);
  if (typeof value !== "string") return jsonCell(value);
  if (hasNumbers && !hidesFormula(value)) return TEXT_MARK + value;
  return hasOnlyDates ? value : textCell(value);
}

/** Returns whether a spreadsheet that splits the file at another delimiter would find a call in the text. */
function hidesFormula(text: string): boolean {
  const plain = text.normalize("NFKC");
  const start = plain.search(/[,;|\t\r\n][ "]*[=+\-@]/);
  return start >= 0 && /[(|!]/.test(plain.slice(start + 1));
}

/** Where a formula could hide, the delimiters and signs within strings are escaped. */
function jsonCell(value: unknown): string {
  const json = JSON.stringify(value);
  if (!hidesFormula(json)) return json;
  const escaped = (delimiter: string) => `\\u00${delimiter.charCodeAt(0).toString(16)}`;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"/g, (text) => text.replace(/[,;|=+\-@]/g, escaped));
}

function textCell(text: string): string {
  if (hidesFormula(text)) return ESCAPED_MARK + jsonCell(text);
  // A spreadsheet makes dates of "1-2" and "12:30".
  const isFigures = isAmbiguousNumber(text) || /^[\d\s.,:/%-]+$/.test(text);
  return needsMark(text) || isFigures || isJsonCell(text) || shapeOf(text).kind !== "text" ? TEXT_MARK + text : text;
}

function headerOf(name: string): string {
  if (hidesFormula(name)) return ESCAPED_MARK + jsonCell(name);
  return needsMark(name) || name.startsWith(ESCAPED_MARK) || /^#|[^\S ]| {2}/.test(name) ? TEXT_MARK + name : name;
}

/** Text needs a mark if it would run as a formula, in its plain or its full-width form, or would not import back exactly. */
const needsMark = (text: string) =>
  !text || cleanCell(text) !== text || /^[=+\-@'−\p{Cc}\p{Cf}]/u.test(text.slice(0, 2).normalize("NFKC"));

function isCanonicalDate(text: string): boolean {
  const date = readDate(text);
  return !!date && date.days.ymd + date.clock === text;
}
