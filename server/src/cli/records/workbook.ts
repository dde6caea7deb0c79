// Reads one sheet of an .xlsx workbook as rows of text, which the table reader then treats as it does CSV.
import { buffer } from "node:stream/consumers";
import type { CellValue, Sheet } from "read-excel-file/node";
import { quote } from "../../api/errors.js";
import { isRounded } from "../../api/exact-numbers.js";
import { isFilled, type Row } from "./csv-rows.js";
import { FileError } from "./file-error.js";
import type { InputFile } from "./input-file.js";
import { withErrorsAsText } from "./workbook-errors.js";

/** A workbook is unpacked and held in memory. */
const MAX_WORKBOOK_MIB = 50;
/** A spreadsheet stores a time of day or a duration as a date that counts from this day. */
const DAY_ZERO = Date.UTC(1899, 11, 30);
/** Spreadsheets disagree on the dates before this day, so an earlier value is taken as a duration. */
const FIRST_DATE = Date.UTC(1900, 2, 1);

/** A number cell keeps the digits that the file has. */
type Digits = { digits: string };
type Value = CellValue<Digits> | null;

/** Returns the rows that are not empty. Without a `sheetName`, all sheets but one must be empty. */
export async function readWorkbook(input: InputFile, sheetName: string | undefined): Promise<Row[]> {
  if (input.size > MAX_WORKBOOK_MIB * 2 ** 20)
    throw new FileError(`the workbook is larger than ${MAX_WORKBOOK_MIB} MiB. Save the sheet as CSV UTF-8`);
  const sheets = await readSheets(await buffer(input.bytes())).catch((error) => {
    throw new FileError(`it cannot be read as an .xlsx workbook (${error.message}). Save it as .xlsx or CSV UTF-8`);
  });
  const { data } = pickSheet(sheets, sheetName);
  // In a column that has times of day, midnight is one too.
  const hasClocks = (data[0] ?? []).map((_, column) => data.some((values) => hasClock(values[column])));
  return data
    .map((values, index) => ({
      at: index + 1,
      cells: values.map((value, column) => textOf(value, hasClocks[column])),
      numbers: values.map((value) => (isDigits(value) && !isRounded(value.digits) ? Number(value.digits) : undefined)),
    }))
    .filter(({ cells }) => cells.some(isFilled));
}

async function readSheets(bytes: Buffer): Promise<Sheet<Digits>[]> {
  const { default: read } = await import("read-excel-file/node");
  return read(withErrorsAsText(bytes), { trim: false, parseNumber: (digits) => ({ digits }) });
}

function pickSheet(sheets: Sheet<Digits>[], name: string | undefined): Sheet<Digits> {
  const filled = sheets.filter(({ data }) => data.length);
  const [found, other] = name === undefined ? filled : sheets.filter(({ sheet }) => sheet === name);
  if (found && !other) return found;
  if (!filled.length) throw new FileError("it is empty");
  const problem = name === undefined ? "several sheets" : `no sheet ${quote(name)}`;
  throw new FileError(
    `it has ${problem}. Pass --sheet with one of ${filled.map(({ sheet }) => quote(sheet)).join(", ")}`,
  );
}

const isDigits = (value: Value): value is Digits => typeof value === "object" && !!value && "digits" in value;

/** A fraction of a day cannot hold most whole seconds exactly. */
function millisecondsOf(date: Date): number {
  const whole = Math.round(date.getTime() / 1000) * 1000;
  return Math.abs(whole - date.getTime()) <= 1 ? whole : date.getTime();
}

const hasClock = (value: Value | undefined) => value instanceof Date && millisecondsOf(value) % 86_400_000 !== 0;

function textOf(value: Value, withClock = false): string {
  if (isDigits(value))
    return /^-?\d+$/.test(value.digits) || isRounded(value.digits) ? value.digits : String(Number(value.digits));
  if (!(value instanceof Date)) return String(value ?? "");
  const time = millisecondsOf(value);
  // Where a cell is too far from the present to be a date, the spreadsheet shows the same.
  const text = new Date(time).toJSON()?.replace(/(\.000)?Z$/, "") ?? "#####";
  if (time >= DAY_ZERO && time < FIRST_DATE)
    return String(Math.floor((time - DAY_ZERO) / 3_600_000)).padStart(2, "0") + text.slice(13);
  return withClock ? text : text.slice(0, 10);
}
