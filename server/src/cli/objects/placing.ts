// Makes objects of a file's records: finds each one's path, fields and times.

import { invalidField, quote } from "../../api/errors.js";
import { digest } from "../../lib/digest.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import { isRecord } from "../../lib/json/is-record.js";
import type { Fields } from "../../services/object-store/offline.js";
import { checkName, type Path, parsePath, toInstant } from "../../services/object-store/offline.js";
import { blaming } from "../records/fault.js";
import type { FileRecord, Records } from "../records/index.js";
import type { SecretFilter } from "../records/secrets.js";
import type { Rules } from "./rules.js";

const OBJECT_KEYS = ["path", "id", "fields", "etag", "createTime", "updateTime"];

export interface Placed {
  at: number;
  path: Path;
  fields: Fields;
  createTime?: Date;
  updateTime?: Date;
  /** The record has no id of its own. */
  hasDigestId?: boolean;
}

export interface Target {
  collection: Path | undefined;
  idColumn: string | undefined;
  /** Starts the ids of records that have none, and so sets them apart from those of other imports. */
  label: string | undefined;
  rules: Rules;
  secrets: SecretFilter;
}

/** Each pass over one file gives the same paths. */
export async function* placeAll(file: Records, target: Target): AsyncIterable<Placed> {
  const placer = new Placer(target);
  for await (const record of file.records()) yield blaming(file, record.at, () => placer.place(record));
}

export const isIdColumn = (name: string, idColumn = "id"): boolean => name.toLowerCase() === idColumn.toLowerCase();

/** Whether an import made the id, under the label if one is given. */
export function isDigestId(id: string, label: string | undefined): boolean {
  const found = /^(?:(.+)-)?[\da-f]{24}(?:-\d+)?$/.exec(id);
  return !!found && (label === undefined || found[1] === label);
}

class Placer {
  /** How often each set of values has come, among records without an id. */
  private readonly repeats = new Map<string, number>();
  /** The collection of an export's first object. */
  private origin: Path | undefined;
  private hasIds: boolean | undefined;

  constructor(private readonly target: Target) {}

  place({ at, values, builtIn }: FileRecord): Placed {
    const isWhole =
      typeof values.path === "string" &&
      isRecord(values.fields) &&
      Object.keys(values).every((key) => OBJECT_KEYS.includes(key));
    const written = isWhole ? (values.path as string) : builtIn["#path"];
    const given = isWhole ? (values.fields as Fields) : values;
    const placed =
      written === undefined ? this.identify(given, builtIn["#id"]) : { path: this.move(written), fields: given };
    if (this.target.label !== undefined && !("hasDigestId" in placed))
      throw invalidField("--append", "does not apply to a record that has an id or a path");
    return {
      at,
      ...placed,
      fields: this.target.secrets.drop(placed.fields),
      createTime: timeOf(isWhole ? values.createTime : builtIn["#create_time"], "createTime"),
      updateTime: timeOf(isWhole ? values.updateTime : builtIn["#update_time"], "updateTime"),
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

  private identify(values: Fields, ownId: string | undefined): Omit<Placed, "at"> {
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

  /** By the values and not the row, so that a second run finds its objects though other rows were mended or moved. */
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
