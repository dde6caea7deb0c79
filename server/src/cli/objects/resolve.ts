// Turns a file's records into objects, by resolving each one's path, fields and times.

import { invalidField, quote } from "../../api/errors.js";
import { digest } from "../../lib/digest.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { isRecord } from "../../lib/json/is-record.js";
import { checkName, type Fields, type Path, parsePath, toInstant } from "../../services/object-store/offline.js";
import { locateErrors } from "../records/file-error.js";
import type { FileRecord, RecordFile } from "../records/index.js";
import type { SecretFilter } from "../records/secrets.js";
import type { StoreRules } from "./rules.js";

const OBJECT_KEYS = ["path", "id", "fields", "etag", "createTime", "updateTime"];

export interface ResolvedObject {
  at: number;
  path: Path;
  fields: Fields;
  createTime?: Date;
  updateTime?: Date;
  /** The record has no id of its own. */
  hasDigestId?: boolean;
}

export interface ImportTarget {
  collection: Path | undefined;
  idColumn: string | undefined;
  /** The label starts the ids of records that have none, and so sets them apart from those of other imports. */
  label: string | undefined;
  rules: StoreRules;
  secrets: SecretFilter;
}

/** Each pass over one file gives the same paths. */
export async function* resolveObjects(file: RecordFile, target: ImportTarget): AsyncIterable<ResolvedObject> {
  const resolver = new ObjectResolver(target);
  for await (const record of file.records()) yield locateErrors(file, record.at, () => resolver.resolve(record));
}

export const isIdColumn = (name: string, idColumn = "id"): boolean => name.toLowerCase() === idColumn.toLowerCase();

/** Returns whether an import generated the id, and did so under `label` if that is given. */
export function isDigestId(id: string, label: string | undefined): boolean {
  const found = /^(?:(.+)-)?[\da-f]{24}(?:-\d+)?$/.exec(id);
  return !!found && (label === undefined || found[1] === label);
}

class ObjectResolver {
  /** This map counts how often each set of values has occurred among the records without an id. */
  private readonly repeats = new Map<string, number>();
  /** This is the collection of an export's first object. */
  private origin: Path | undefined;
  private hasIds: boolean | undefined;

  constructor(private readonly target: ImportTarget) {}

  resolve({ at, values, builtIn }: FileRecord): ResolvedObject {
    const isExported =
      typeof values.path === "string" &&
      isRecord(values.fields) &&
      Object.keys(values).every((key) => OBJECT_KEYS.includes(key));
    const written = isExported ? (values.path as string) : builtIn["#path"];
    const given = isExported ? (values.fields as Fields) : values;
    const resolved =
      written === undefined ? this.identify(given, builtIn["#id"]) : { path: this.move(written), fields: given };
    if (this.target.label !== undefined && !("hasDigestId" in resolved))
      throw invalidField("--append", "does not apply to a record that has an id or a path");
    return {
      at,
      ...resolved,
      fields: this.target.secrets.drop(resolved.fields),
      createTime: timeOf(isExported ? values.createTime : builtIn["#create_time"], "createTime"),
      updateTime: timeOf(isExported ? values.updateTime : builtIn["#update_time"], "updateTime"),
    };
  }

  private move(written: string): Path {
    const { collection, idColumn, rules } = this.target;
    if (idColumn) throw invalidField("--id-column", "does not apply to an object that has its path");
    const path = parsePath(written, "the path", rules.limits, { kind: "object" });
    if (!collection) return path;
    this.origin ??= path.up;
    if (path.isRoot || !path.text.startsWith(this.origin.prefix)) {
      const problem = "is not within the first object's collection. Name no collection, and each keeps its path";
      throw invalidField(quote(written), problem);
    }
    return parsePath(collection.child(...path.parts.slice(this.origin.parts.length)).text, "the path", rules.limits);
  }

  private identify(values: Fields, ownId: string | undefined): Omit<ResolvedObject, "at"> {
    const { collection, idColumn, rules } = this.target;
    if (!collection)
      throw invalidField("the record", "has no path. Name a collection after the file, such as /Customers");
    const keys = ownId !== undefined && !idColumn ? [] : Object.keys(values);
    const key = keys.find((name) => name === (idColumn ?? "id")) ?? keys.find((name) => isIdColumn(name, idColumn));
    const id = key === undefined ? (idColumn ? undefined : ownId) : values[key];
    if (id === undefined && idColumn) throw invalidField(quote(idColumn), "has no value, and is the --id-column");
    this.hasIds ??= id !== undefined;
    if (this.hasIds !== (id !== undefined))
      throw invalidField("the record", `has ${this.hasIds ? "no" : "an"} id, unlike the first. Give all or none an id`);
    if (id === undefined) return { path: collection.child(this.idFrom(values)), fields: values, hasDigestId: true };

    if (typeof id !== "string" && !Number.isSafeInteger(id))
      throw invalidField("the id", `must be a text or a whole number, not ${quote(id)}`);
    const isField = key === undefined || idColumn || rules.declares(collection, key);
    const fields = isField ? values : Object.fromEntries(Object.entries(values).filter(([name]) => name !== key));
    return { path: collection.child(checkName(String(id), "the record")), fields };
  }

  /** The id depends on the values and not on the row, so a second run finds its objects after rows have moved. */
  private idFrom(values: Fields): string {
    const { label, secrets } = this.target;
    const id = (label ? `${label}-` : "") + digest(canonicalJson(secrets.drop(values)), 12).toString("hex");
    const count = (this.repeats.get(id) ?? 0) + 1;
    this.repeats.set(id, count);
    return count === 1 ? id : `${id}-${count}`;
  }
}

function timeOf(value: unknown, field: string): Date | undefined {
  if (value === undefined) return undefined;
  const instant = typeof value === "string" && toInstant(value);
  if (!instant) throw invalidField(field, `must be a time such as "2030-01-31T12:00:00Z", not ${quote(value)}`);
  return new Date(instant);
}
