import { hasReason, paginate, type WriteMode } from "#sdk";
import { targetPlacer } from "#sdk/objects/expand.js";
import { quote } from "../../api/errors.js";
import { isRecord } from "../../lib/json/is-record.js";
import { parseJson } from "../records/json-reader.js";
import type { Cli } from "../shell/context.js";
import { reportFailure, UsageError } from "../shell/failures.js";
import { readText } from "../shell/text-files.js";

interface PutFlags {
  file?: string;
  mode?: string;
  etag?: string;
  set?: string[];
  remove?: string[];
  increment?: string[];
}

export async function getObjects(
  cli: Cli,
  paths: string[],
  { fields, expand }: { fields?: string[]; expand?: string[] },
): Promise<void> {
  for (const path of paths) {
    try {
      const { object, ...targets } = await cli.plinth.objectStore.getObject({ path, fields, expand });
      await cli.printObject({ ...object, fields: targetPlacer(targets)(object) });
    } catch (error) {
      if (!hasReason(error, "NOT_FOUND") || error.metadata.kind !== "object") throw error;
      cli.exitCode = reportFailure(cli, error);
    }
  }
}

export async function putObject(cli: Cli, path: string, json: string | undefined, flags: PutFlags): Promise<void> {
  const { file, set = [], remove, increment = [] } = flags;
  if (json !== undefined && file !== undefined) throw new UsageError("Give the fields or --file, not both.");
  if (json === undefined && file === undefined && !set.length && !remove && !increment.length)
    throw new UsageError(`Give the fields, such as '{"name": "Ann"}', or --file, --set, --remove or --increment.`);
  const text = file === undefined ? (json ?? "{}") : await readText(file, cli.host);
  const isCollection = path !== "/" && path.split("/").length % 2 === 0;
  const { object } = await cli.plinth.objectStore.putObject({
    path,
    fields: parseFields(text),
    setFields: onceEach("--set", set.map(parseSetting)),
    mode: `WRITE_MODE_${(flags.mode ?? (isCollection ? "create" : "merge")).toUpperCase()}` as WriteMode,
    etag: flags.etag,
    removeFields: remove,
    increments: onceEach("--increment", increment.map(parseIncrement)),
  });
  await cli.print(object, object?.path ?? "");
}

export async function deleteObjects(cli: Cli, paths: string[], flags: { recursive?: boolean; etag?: string }) {
  const { etag, recursive } = flags;
  if (etag && paths.length > 1) throw new UsageError("--etag is for one object.");
  await cli.plinth.objectStore.commit({
    writes: paths.map((path) => ({ kind: { $case: "delete", value: { path, etag, recursive } } })),
  });
  for (const path of paths) await cli.print({ path, deleted: true }, `Deleted ${path}`);
}

export async function listReferrers(cli: Cli, path: string | undefined, { image }: { image?: string }): Promise<void> {
  if ((path === undefined) === (image === undefined)) throw new UsageError("Give either an object's path or --image.");
  for await (const referrer of paginate(cli.plinth.objectStore.listReferrers, { path, imageId: image }, "referrers")) {
    const action = referrer.onDelete.replace("ON_DELETE_", "").replace("_", " ").toLowerCase();
    await cli.print(referrer, `${referrer.path}  ${referrer.field}  (on delete: ${action})`);
  }
}

function parseFields(text: string): Record<string, unknown> {
  try {
    const fields = parseJson(text);
    if (isRecord(fields)) return fields;
    throw new Error(`${quote(fields)} is not one`);
  } catch (error) {
    throw new UsageError(`The fields must be a JSON object: ${(error as Error).message}`);
  }
}

function onceEach<Value>(flag: string, entries: [string, Value][]): Record<string, Value> {
  const byField = Object.fromEntries(entries);
  if (Object.keys(byField).length < entries.length) throw new UsageError(`${flag} names the same field twice.`);
  return byField;
}

function parseSetting(text: string): [string, unknown] {
  const [, field = "", json = ""] = /^((?:`[^`]*`|[^=`])+)=(.*)$/s.exec(text) ?? [];
  try {
    return [field, parseJson(json)];
  } catch (error) {
    const wanted = `a field and a JSON value, as in 'address.city="Rye"'`;
    throw new UsageError(`--set takes ${wanted}, not ${quote(text)}: ${(error as Error).message}`);
  }
}

function parseIncrement(text: string): [string, number] {
  const [, field, amount] = /^(.+)=([-+]?\d+(?:\.\d+)?)$/s.exec(text) ?? [];
  if (!field) throw new UsageError(`--increment takes a field and a number, as in visits=1, not ${quote(text)}.`);
  return [field, Number(amount)];
}
