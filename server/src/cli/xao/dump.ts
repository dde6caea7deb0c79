// Reads the file that assets/xao/dump.pl writes. It holds passwords, so no error here quotes a line of it.
import { isRecord } from "../../lib/json/is-record.js";
import { EncodingError, textDecoder } from "../../lib/text/decode.js";
import { FileError } from "../records/file-error.js";
import type { InputFile } from "../records/input-file.js";

const FORMAT = 1;
const MAX_LINE_CHARACTERS = 128 * 2 ** 20;
const NOT_A_DUMP = "it is not a dump of an XAO site. Make one with dump.pl, and unpack it if it is compressed";

export type Values = Record<string, unknown>;

export interface SiteRecord {
  name: string;
  config: Values;
  project_folder?: string;
  template_folders?: string[];
  own_objects?: string[];
}

export interface FieldRecord {
  type: string;
  charset?: string;
  maxlength?: unknown;
  scale?: unknown;
  default?: unknown;
  minvalue?: unknown;
  maxvalue?: unknown;
  index?: unknown;
  unique?: unknown;
}

export interface ListRecord {
  path: string;
  key?: string;
  key_format?: string;
  key_charset?: string;
  fields: Record<string, FieldRecord>;
}

export interface ObjectRecord {
  path: string;
  fields: Values;
}

export class Dump {
  private constructor(
    private readonly input: InputFile,
    readonly site: SiteRecord,
    readonly lists: ListRecord[],
    readonly objectCount: number,
  ) {}

  /** Reads the whole file once, and refuses one that is not a complete dump. */
  static async open(input: InputFile): Promise<Dump> {
    let site: SiteRecord | undefined;
    let end: Values | undefined;
    let objectCount = 0;
    const lists = new Map<string, ListRecord>();
    for await (const { at, record } of recordsOf(input)) {
      if (!site) site = siteOf(record);
      else if (end) throw new FileError(`line ${at} follows the dump's last record`);
      else if (record.type === "end") end = record;
      else if (record.type === "object" && hasPathAndFields(record)) objectCount++;
      else if (isList(record) && !lists.has(record.path)) lists.set(record.path, record);
      else throw new FileError(`line ${at} is not a record of a dump, or repeats a list`);
    }
    if (!site) throw new FileError("it is empty");
    if (!end) throw new FileError("it is cut short, as it lacks the record that ends a dump. Copy or dump it again");
    if (end.objects !== objectCount)
      throw new FileError(`it has ${objectCount} objects, and its last record counts ${Number(end.objects)}`);
    return new Dump(input, site, [...lists.values()], objectCount);
  }

  /** Yields the objects from the start. Each is followed at once by all that lies beneath it. */
  async *objects(): AsyncIterable<ObjectRecord> {
    for await (const { record } of recordsOf(this.input))
      if (record.type === "object") yield record as unknown as ObjectRecord;
  }
}

const hasPathAndFields = ({ path, fields }: Values) =>
  typeof path === "string" && path.startsWith("/") && isRecord(fields);

const isList = (record: Values): record is Values & ListRecord =>
  record.type === "list" &&
  hasPathAndFields(record) &&
  Object.values(record.fields as Values).every((field) => isRecord(field) && typeof field.type === "string");

function siteOf(record: Values): SiteRecord {
  const { type, format, name, config, template_folders = [], own_objects = [] } = record;
  if (type !== "site") throw new FileError(NOT_A_DUMP);
  if (format !== FORMAT)
    throw new FileError(
      `it has format ${Number(format)}, and this version reads ${FORMAT}. Use this version's dump.pl`,
    );
  const isNames = (list: unknown) => Array.isArray(list) && list.every((item) => typeof item === "string");
  if (typeof name !== "string" || !isRecord(config) || !isNames(template_folders) || !isNames(own_objects))
    throw new FileError(NOT_A_DUMP);
  return record as unknown as SiteRecord;
}

async function* recordsOf(input: InputFile): AsyncIterable<{ at: number; record: Values }> {
  let at = 0;
  let isFirst = true;
  try {
    for await (const line of linesOf(input)) {
      at++;
      if (!line.trim()) continue;
      const record: unknown = JSON.parse(line);
      if (!isRecord(record)) throw new SyntaxError();
      isFirst = false;
      yield { at, record };
    }
  } catch (error) {
    if (!(error instanceof SyntaxError || error instanceof EncodingError)) throw error;
    if (isFirst) throw new FileError(NOT_A_DUMP);
    const problem = error instanceof SyntaxError ? `line ${at} is not a whole record` : `it is ${error.message}`;
    throw new FileError(`${problem}, so the file is damaged or cut short. Copy or dump it again`);
  }
}

export async function* linesOf(input: InputFile): AsyncIterable<string> {
  let decode: ReturnType<typeof textDecoder> | undefined;
  let pending = "";
  for await (const chunk of input.bytes()) {
    decode ??= textDecoder(chunk);
    const [first, ...others] = decode(chunk, { stream: true }).split("\n");
    pending += first;
    if (pending.length > MAX_LINE_CHARACTERS)
      throw new FileError(`it has a line of more than ${MAX_LINE_CHARACTERS} characters`);
    for (const next of others) {
      yield pending;
      pending = next;
    }
  }
  yield pending + (decode?.() ?? "");
}
