import { extname } from "node:path";
import type { Cli } from "../shell/context.js";
import { findLayout, findSheetLayout } from "./csv-layout.js";
import { Table } from "./csv-reader.js";
import { readRows } from "./csv-rows.js";
import { type FileText, openText } from "./encoding.js";
import { FileError } from "./file-error.js";
import { csvFlagsIn } from "./flags.js";
import { type InputFile, openInput } from "./input-file.js";
import { readJson } from "./json-reader.js";
import type { Expectation, Format, ReadOptions, RecordFile } from "./types.js";
import { readWorkbook } from "./workbook.js";

export { FileError } from "./file-error.js";
export type { Expectation, FileRecord, Format, RecordFile } from "./types.js";
export { COLUMN_TYPE_OF } from "./types.js";

export interface ReadRequest {
  /** This is the file's name as the user gave it, or "-" for standard input. */
  file: string;
  options: ReadOptions;
  expect: Expectation;
}

/** Opens a CSV, JSON or .xlsx file while `use` runs, and adds the file's name to any FileError. */
export async function withRecords<Result>(
  cli: Cli,
  { file, options, expect }: ReadRequest,
  use: (records: RecordFile) => Promise<Result>,
): Promise<Result> {
  try {
    const input = await openInput(file === "-" ? file : cli.path(file), cli.host.stdin);
    try {
      const records = await openRecords(input, { file, options, expect });
      for (const note of records.notes) cli.note(note);
      return await use(records);
    } finally {
      await input.close();
    }
  } catch (error) {
    if (error instanceof FileError) error.message = `${file === "-" ? "standard input" : file}: ${error.message}`;
    throw error;
  }
}

const ZIP_START = "504b0304";
const OTHER_FILES: [start: RegExp, kind: string][] = [
  [/^d0cf11e0/, "an .xls workbook, or one with a password. Save it as .xlsx, without a password"],
  [/^1f8b/, "compressed. Unpack it first"],
  [/^(fffe0000|0000feff)/, "in UTF-32. Save it as UTF-8"],
];

async function openRecords(input: InputFile, { file, options, expect }: ReadRequest): Promise<RecordFile> {
  const magic = await firstBytes(input);
  for (const [pattern, kind] of OTHER_FILES) if (pattern.test(magic)) throw new FileError(`it is ${kind}`);
  if (magic === ZIP_START) {
    const flag = (["format", "encoding", "delimiter"] as const).find((name) => options[name]);
    if (flag) throw new FileError(`it is read as a workbook, to which --${flag} does not apply`);
    const rows = await readWorkbook(input, options.sheet);
    return new Table(() => rows, findSheetLayout(rows, options), options, expect).survey();
  }
  if (options.sheet !== undefined) throw new FileError("it is not an .xlsx workbook, so --sheet does not apply");
  const { text, start } = await openText(input, options.encoding);
  if ((options.format ?? formatByName(file) ?? formatByStart(start)) !== "csv") return openJson(text, options);
  const layout = await findLayout(text, start, options);
  return new Table(() => readRows(text, layout.delimiter), layout, options, expect).survey();
}

async function firstBytes(input: InputFile): Promise<string> {
  for await (const chunk of input.bytes()) return chunk.toString("hex", 0, 4);
  return "";
}

export function formatByName(file: string): Format | undefined {
  if (/^\.[ct]sv$/i.test(extname(file))) return "csv";
  return /^\.(jsonl?|ndjson)$/i.test(extname(file)) ? "jsonl" : undefined;
}

const formatByStart = (start: string): Format =>
  /^\s*((\/\/|```).*[\r\n]\s*)?(\{|\[\s*[{\]]|$)/.test(start) ? "jsonl" : "csv";

function openJson(text: FileText, options: ReadOptions): RecordFile {
  const [flag] = csvFlagsIn(options);
  if (flag) throw new FileError(`it is read as JSON, and ${flag} is for CSV`);
  return { unit: "line", notes: [], records: () => readJson(text) };
}
