import { extname } from "node:path";
import type { Cli } from "../shell/context.js";
import { openCsv } from "./csv-reader.js";
import { decode, findEncoding, type Text } from "./encoding.js";
import { FileFault } from "./fault.js";
import { csvFlagsIn } from "./flags.js";
import { readJson } from "./json-reader.js";
import { openSource } from "./source.js";
import type { Expectation, Format, ReadOptions, Records } from "./types.js";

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

/** Opens a CSV or JSON file for as long as `use` takes. A FileFault from either comes out with the file's name. */
export async function withRecords<Result>(
  cli: Cli,
  { file, options, expect = () => undefined }: Reading,
  use: (records: Records) => Promise<Result>,
): Promise<Result> {
  try {
    const source = await openSource(file === "-" ? file : cli.path(file), cli.host.stdin);
    try {
      const encoding = await findEncoding(source, options.encoding);
      const text = () => decode(source, encoding);
      const format = options.format ?? formatByName(file) ?? (await formatByStart(text));
      const records = format === "csv" ? await openCsv(text, options, expect) : openJson(text, options);
      if (encoding === "windows-1252" && !options.encoding)
        records.notes.unshift("Read as Windows-1252. If accents are wrong, pass --encoding.");
      return await use(records);
    } finally {
      await source.close();
    }
  } catch (error) {
    if (error instanceof FileFault) error.message = `${file === "-" ? "standard input" : file}: ${error.message}`;
    throw error;
  }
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
