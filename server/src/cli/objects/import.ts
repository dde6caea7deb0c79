import { Readable } from "node:stream";
import { canonicalJson, digest } from "../../canonical.js";
import { quote } from "../../errors.js";
import { parsePath } from "../../store/offline.js";
import { RESPONSE_BYTES, wireSize } from "../../wire-size.js";
import { type Expectation, FileFault, type ReadOptions, type Records, withRecords } from "../records/index.js";
import { writeOutput } from "../records/output.js";
import { type Existing, storeAll } from "../records/storing.js";
import type { Cli } from "../shell/context.js";
import { counted, toJson } from "../shell/terminal.js";
import { blaming, isIdColumn, placeAll, type Target } from "./placing.js";
import { Rules } from "./rules.js";

/** A Map holds few more. */
const MOST_RECORDS = 10_000_000;

interface ImportFlags extends ReadOptions {
  idColumn?: string;
  existing: Existing;
  dryRun?: boolean;
}

export async function importObjects(cli: Cli, file: string, into: string | undefined, flags: ImportFlags) {
  const rules = await Rules.load(cli);
  const collection =
    into === undefined ? undefined : parsePath(into, "The collection", rules.limits, { kind: "collection" });
  const target = { collection, idColumn: flags.idColumn, rules };
  const declared = rules.expectation(collection);
  const expect: Expectation = (header) =>
    declared(header) ?? (isIdColumn(header, flags.idColumn) ? { type: "text" } : undefined);

  await withRecords(cli, { file, options: flags, expect }, async (records) => {
    for (const note of records.notes) cli.note(note);
    const total = await checkAll(cli, records, target);
    if (flags.dryRun) {
      await writeOutput(cli, "-", lines(records, target));
      return cli.note(`Checked ${counted(total, "object")}, and stored nothing.`);
    }
    const { limits } = rules;
    // wireSize counts 12 bytes or more for each value.
    const bytes = Math.min(RESPONSE_BYTES, limits.message_bytes, limits.batch_bytes / 6, limits.message_values * 4);
    await storeAll(cli, placeAll(records, target), {
      noun: "object",
      unit: records.unit,
      total,
      existing: flags.existing,
      most: { items: limits.batch_objects, bytes },
      sizeOf: ({ path, fields, createTime, updateTime }) => wireSize([path.text, fields, createTime, updateTime]),
      send(batch, mode, signal) {
        const objects = batch.map(({ at: _, path, ...rest }) => ({ path: path.text, ...rest }));
        return cli.plinth.objectStore.import(Readable.from([{ objects, mode }]), { signal });
      },
    });
  });
}

/** With sorted fields, so that two files can be compared. */
async function* lines(records: Records, target: Target): AsyncIterable<string> {
  for await (const { at: _, path, fields, ...times } of placeAll(records, target))
    yield `${toJson({ path: path.text, fields: JSON.parse(canonicalJson(fields)), ...times })}\n`;
}

/** Returns the number of objects. */
async function checkAll(cli: Cli, records: Records, target: Target): Promise<number> {
  const { unit } = records;
  const bar = cli.progress("Checking");
  const keyOf = (data: string | Buffer) => digest(data, 12).toString("latin1");
  const seen = new Map<string, number>();
  const owners = new Map<string, number>();
  const parents = new Map<string, number>();
  for await (const { at, path, fields } of placeAll(records, target)) {
    const uniques = blaming(records, at, () => target.rules.check(path, fields));
    const key = keyOf(path.text);
    if (seen.has(key)) throw new FileFault(`${unit} ${at}: ${quote(path.text)} is in ${unit} ${seen.get(key)} too`);
    if (seen.set(key, at).size > MOST_RECORDS) throw new FileFault(`it has over ${MOST_RECORDS} records. Split it`);
    for (const { value, label } of uniques) {
      const owner = owners.get(keyOf(value)) ?? at;
      if (owner !== at)
        throw new FileFault(`${unit} ${at}: ${label} must be unique, and ${unit} ${owner} has the same`);
      // Beyond that, the server still finds it.
      if (owners.size < MOST_RECORDS) owners.set(keyOf(value), at);
    }
    const parent = path.up.up;
    if (!parent.isRoot && !parents.has(parent.text) && !seen.has(keyOf(parent.text))) parents.set(parent.text, at);
    bar.advance();
  }
  const paths = target.rules.canRead ? [...parents.keys()] : [];
  const step = Math.min(100, target.rules.limits.batch_objects);
  for (let start = 0; start < paths.length; start += step) {
    // Only whether they exist matters, so it asks for a field that is unlikely to.
    const request = { paths: paths.slice(start, start + step), fields: ["-"] };
    const [missing] = (await cli.plinth.objectStore.batchGetObjects(request)).missingPaths;
    if (missing)
      throw new FileFault(
        `${unit} ${parents.get(missing)}: its parent ${quote(missing)} is neither stored nor above it`,
      );
  }
  return seen.size;
}
