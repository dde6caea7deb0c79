import { hasReason, type StoredObject } from "#sdk";
import { type CsvRow, type CsvStyle, writeCsv } from "../records/csv-writer.js";
import { type Format, formatByName } from "../records/index.js";
import { writeOutput } from "../records/output.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { counted, toJson } from "../shell/terminal.js";

export interface WriteFlags extends CsvStyle {
  out?: string;
  overwrite?: boolean;
  format?: Format;
}

/** Says how one kind of row is written to a file. */
export interface RowFormat<Row> {
  noun: string;
  plural: string;
  toLine(row: Row): unknown;
  /** These first columns of a CSV file identify a row. */
  keyColumns: string[];
  toCsv(row: Row): CsvRow;
}

export const OBJECT_ROWS: RowFormat<StoredObject> = {
  noun: "object",
  plural: "objects",
  // The lines leave out the etag, which an import cannot keep.
  toLine: ({ etag: _, ...object }) => object,
  keyColumns: ["#path"],
  toCsv: ({ path, fields = {}, createTime, updateTime }) => ({
    values: fields,
    builtIn: { "#path": path, "#create_time": createTime?.toISOString(), "#update_time": updateTime?.toISOString() },
  }),
};

export async function exportObjects(cli: Cli, path: string, flags: WriteFlags): Promise<void> {
  const collections = new Set<string>();
  async function* batches() {
    // On one screen, the bar and the objects would only disturb each other.
    const bar = flags.out || !cli.host.stdout.isTTY ? cli.progress("Exporting") : undefined;
    for await (const { objects, exportedCount, totalCount } of cli.plinth.objectStore.export({ path })) {
      bar?.set(exportedCount, totalCount);
      for (const object of objects) collections.add(patternOf(object.path.replace(/\/[^/]*$/, "")));
      yield objects;
    }
  }
  await writeRows(cli, OBJECT_ROWS, batches(), flags);
  if ((await userCollections(cli)).some((collection) => collections.has(patternOf(collection))))
    cli.note('The export holds users without their passwords, so it is no backup. "plinth backup --site" makes one.');
}

/** Puts "*" for each id, so that an export of any size has few of these. */
const patternOf = (collection: string) => collection.replace(/(\/[^/]+)\/[^/]+/g, "$1/*");

/** A key that may not list the user types gets the built-in type's collection. */
const userCollections = ({ plinth }: Cli): Promise<string[]> =>
  plinth.identity.listUserTypes({}).then(
    ({ userTypes }) => userTypes.map(({ collection }) => collection),
    (error) => (hasReason(error, "SCOPE_MISSING") ? ["/Users"] : Promise.reject(error)),
  );

export async function writeRows<Row>(
  cli: Cli,
  kind: RowFormat<Row>,
  batches: AsyncIterable<Row[]>,
  flags: WriteFlags,
): Promise<void> {
  const { out = "-", delimiter, decimal } = flags;
  if (/\.(xlsx?|ods|numbers)$/i.test(out))
    throw new UsageError(`${out} names a workbook, which is not written. A spreadsheet opens a .csv file.`);
  const format = flags.format ?? formatByName(out) ?? "jsonl";
  if (format !== "csv" && (delimiter || decimal)) throw new UsageError("--delimiter and --decimal need --format csv.");
  if (format === "csv" && out === "-" && cli.json) throw new UsageError("With --json, CSV needs --out.");
  let count = 0;
  async function* each<Item>(convert: (rows: Row[]) => Item) {
    for await (const rows of batches) {
      count += rows.length;
      yield convert(rows);
    }
  }
  const toEntries = (rows: Row[]) => rows.map(kind.toCsv);
  const toLines = (rows: Row[]) => rows.map((row) => `${toJson(kind.toLine(row))}\n`).join("");
  const style = { decimal, delimiter: delimiter ?? (/\.tsv$/i.test(out) ? "\t" : undefined) };
  await writeOutput(
    cli,
    out,
    format === "csv" ? writeCsv(each(toEntries), kind.keyColumns, style) : each(toLines),
    flags.overwrite,
  );
  if (out !== "-") await cli.print({ file: out, count }, `Wrote ${counted(count, kind.noun, kind.plural)} to ${out}.`);
}
