import { extname } from "node:path";
import type { Cli } from "../shell/context.js";
import { findLayout, findSheetLayout } from "./csv-layout.js";
import { openTable } from "./csv-reader.js";
import { readRows } from "./csv-rows.js";
import { openText, type Text } from "./encoding.js";
import { FileFault } from "./fault.js";
import { csvFlagsIn } from "./flags.js";
import { readJson } from "./json-reader.js";
import { openSource, type Source } from "./source.js";
import type { Expectation, Format, ReadOptions, Records } from "./types.js";
import { readWorkbook } from "./workbook.js";

export { FileFault } from "./fault.js";
export { addReadFlags } from "./flags.js";
export type { Expectation, FileRecord, Format, ReadOptions, Records } from "./types.js";
export { COLUMN_TYPE_OF } from "./types.js";

export interface Reading {
  /** As the user gave it. "-" is standard input. */
  file: string;
  options: ReadOptions;
  expect?: Expectation;
}

/** Opens a CSV, JSON or .xlsx file for as long as `use` takes. A FileFault from either comes out with the file's name. */
export async function withRecords<Result>(
  cli: Cli,
  { file, options, expect = () => undefined }: Reading,
  use: (records: Records) => Promise<Result>,
): Promise<Result> {
  try {
    const source = await openSource(file === "-" ? file : cli.path(file), cli.host.stdin);
    try {
      return await use(await openRecords(source, { file, options, expect }));
    } finally {
      await source.close();
    }
  } catch (error) {
    if (error instanceof FileFault) error.message = `${file === "-" ? "standard input" : file}: ${error.message}`;
    throw error;
  }
}

const ZIP_START = "504b0304";
const OTHER_FILES: [start: RegExp, kind: string][] = [
  [/^d0cf11e0/, "an .xls workbook, or one with a password. Save it as .xlsx, without a password"],
  [/^1f8b/, "compressed. Unpack it first"],
  [/^(fffe0000|0000feff)/, "in UTF-32. Save it as UTF-8"],
];

async function openRecords(source: Source, { file, options, expect }: Required<Reading>): Promise<Records> {
  const start = await firstBytes(source);
  for (const [pattern, kind] of OTHER_FILES) if (pattern.test(start)) throw new FileFault(`it is ${kind}`);
  if (start === ZIP_START) {
    const flag = (["format", "encoding", "delimiter"] as const).find((name) => options[name]);
    if (flag) throw new FileFault(`it is read as a workbook, to which --${flag} does not apply`);
    const rows = await readWorkbook(source, options.sheet);
    return openTable(() => rows, findSheetLayout(rows, options), options, expect);
  }
  if (options.sheet !== undefined) throw new FileFault("it is no .xlsx workbook, so --sheet does not apply");
  const text = await openText(source, options.encoding);
  if ((options.format ?? formatByName(file) ?? (await formatByStart(text))) !== "csv") return openJson(text, options);
  const layout = await findLayout(text, options);
  return openTable(() => readRows(text, layout.delimiter), layout, options, expect);
}

async function firstBytes(source: Source): Promise<string> {
  for await (const chunk of source.bytes()) return chunk.toString("hex", 0, 4);
  return "";
}

export function formatByName(file: string): Format | undefined {
  if (/^\.[ct]sv$/i.test(extname(file))) return "csv";
  return /^\.(jsonl?|ndjson)$/i.test(extname(file)) ? "jsonl" : undefined;
}

async function formatByStart(text: Text): Promise<Format> {
  for await (const chunk of text())
    return /^\s*((\/\/|```).*[\r\n]\s*)?(\{|\[\s*[{\]]|$)/.test(chunk) ? "jsonl" : "csv";
  return "jsonl";
}

function openJson(text: Text, options: ReadOptions): Records {
  const [flag] = csvFlagsIn(options);
  if (flag) throw new FileFault(`it is read as JSON, and ${flag} is for CSV`);
  return { unit: "line", notes: [], records: () => readJson(text) };
}
