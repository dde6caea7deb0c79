import { Readable } from "node:stream";
import type { ImportMode } from "#sdk";
import { quote } from "../../api/errors.js";
import { RESPONSE_BYTES, wireSize } from "../../api/wire-size.js";
import { digest } from "../../lib/digest.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { parsePath } from "../../services/object-store/offline.js";
import { batches, storeAll } from "../records/batch-import.js";
import { locateErrors } from "../records/file-error.js";
import type { ImportFlags } from "../records/flags.js";
import { type Expectation, FileError, type RecordFile, withRecords } from "../records/index.js";
import { writeOutput } from "../records/output.js";
import { includesName, isPasswordName, SecretFilter } from "../records/secrets.js";
import type { Cli } from "../shell/context.js";
import { UsageError } from "../shell/failures.js";
import { counted, toJson } from "../shell/terminal.js";
import { findStored } from "./existing.js";
import { type ImportTarget, isIdColumn, type ResolvedObject, resolveObjects } from "./resolve.js";
import { StoreRules } from "./rules.js";

/** A JavaScript Map cannot hold many more entries than this. */
const MAX_RECORDS = 10_000_000;

export async function importObjects(
  cli: Cli,
  file: string,
  into: string | undefined,
  flags: ImportFlags & { append?: string },
) {
  const { idColumn, existing, append: label } = flags;
  if (label !== undefined && !/^[\w.-]{1,100}$/.test(label))
    throw new UsageError('--append takes a label of letters, digits, ".", "-" and "_", such as 2030-01-31.');
  const rules = await StoreRules.load(cli);
  const collection =
    into === undefined ? undefined : parsePath(into, "The collection", rules.limits, { kind: "collection" });
  const target = { collection, idColumn, label, rules, secrets: new SecretFilter(flags, "objects") };
  const declared = rules.expectation(collection);
  // A column of text has no bad cell, so no message repeats a password.
  const isText = (header: string) =>
    isIdColumn(header, idColumn) || isPasswordName(header) || includesName(flags.drop, header);
  const expect: Expectation = (header) => declared(header) ?? (isText(header) ? { type: "text" } : undefined);

  await withRecords(cli, { file, options: flags, expect }, async (records) => {
    const total = await checkAll(cli, records, target);
    const { limits } = rules;
    // wireSize counts 12 bytes or more for each value.
    const bytes = Math.min(RESPONSE_BYTES, limits.message_bytes, limits.batch_bytes / 6, limits.message_values * 4);
    const batching = {
      maxBatch: { items: limits.batch_objects, bytes },
      sizeOf: ({ path, fields, createTime, updateTime }: ResolvedObject) =>
        wireSize([path.text, fields, createTime, updateTime]),
    };
    const { unit } = records;
    if (flags.dryRun) await writeOutput(cli, "-", lines(records, target));
    const toCompare = batches(resolveObjects(records, target), batching);
    const stored = await findStored(cli, toCompare, { target, unit, existing });
    if (flags.dryRun) return cli.note(`Checked ${counted(total, "object")}, and stored nothing.`);
    const { objectStore } = cli.plinth;
    await storeAll(cli, resolveObjects(records, target), {
      noun: "object",
      unit,
      total,
      existing,
      ...batching,
      isStored: (_, index) => stored.has(index),
      send: (batch, mode, signal) => objectStore.import(Readable.from([toRequest(batch, mode)]), { signal }),
      // An object may refer to one of a later batch, which the server allows only within one stream.
      sendAll: rules.mayHaveReferences
        ? (all, mode, signal) =>
            objectStore.import(
              Readable.from(all).map((batch) => toRequest(batch, mode)),
              { signal },
            )
        : undefined,
    });
  });
}

const toRequest = (batch: ResolvedObject[], mode: ImportMode) => ({
  objects: batch.map(({ at: _, hasDigestId: __, path, ...rest }) => ({ path: path.text, ...rest })),
  mode,
});

/** Yields the dry run's output. The fields are sorted, so that two files can be compared. */
async function* lines(records: RecordFile, target: ImportTarget): AsyncIterable<string> {
  for await (const { at: _, hasDigestId: __, path, fields, ...times } of resolveObjects(records, target))
    yield `${toJson({ path: path.text, fields: JSON.parse(canonicalJson(fields)), ...times })}\n`;
}

/** Checks every record before anything is stored, and returns the number of objects. */
async function checkAll(cli: Cli, records: RecordFile, target: ImportTarget): Promise<number> {
  const { unit } = records;
  const bar = cli.progress("Checking");
  const keyOf = (data: string | Buffer) => digest(data, 12).toString("latin1");
  const seen = new Map<string, number>();
  const owners = new Map<string, number>();
  const parents = new Map<string, number>();
  for await (const { at, path, fields, createTime, updateTime } of resolveObjects(records, target)) {
    const uniques = locateErrors(records, at, () => target.rules.check(path, fields));
    // A record with both times is from an export, and only restores fields that were stored before.
    if (!(createTime && updateTime)) locateErrors(records, at, () => target.secrets.check(fields));
    const key = keyOf(path.text);
    if (seen.has(key)) throw new FileError(`${unit} ${at}: ${quote(path.text)} is in ${unit} ${seen.get(key)} too`);
    if (seen.set(key, at).size > MAX_RECORDS) throw new FileError(`it has over ${MAX_RECORDS} records. Split it`);
    for (const { value, label } of uniques) {
      const owner = owners.get(keyOf(value)) ?? at;
      if (owner !== at)
        throw new FileError(`${unit} ${at}: ${label} must be unique, and ${unit} ${owner} has the same`);
      // Beyond this number of values, the server still finds a duplicate.
      if (owners.size < MAX_RECORDS) owners.set(keyOf(value), at);
    }
    const parent = path.up.up;
    if (!parent.isRoot && !parents.has(parent.text) && !seen.has(keyOf(parent.text))) parents.set(parent.text, at);
    bar.advance();
  }
  const paths = target.rules.canRead ? [...parents.keys()] : [];
  const step = Math.min(100, target.rules.limits.batch_objects);
  for (let start = 0; start < paths.length; start += step) {
    // Only whether they exist matters, so the request asks for a field that is unlikely to exist.
    const request = { paths: paths.slice(start, start + step), fields: ["-"] };
    const [missing] = (await cli.plinth.objectStore.batchGetObjects(request)).missingPaths;
    if (missing)
      throw new FileError(
        `${unit} ${parents.get(missing)}: its parent ${quote(missing)} is neither stored nor above it`,
      );
  }
  return seen.size;
}
