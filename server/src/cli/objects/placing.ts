// Makes objects of a file's records: finds each one's path, fields and times.
import { canonicalJson, digest, isRecord } from "../../canonical.js";
import { invalidField, PlinthError, quote } from "../../errors.js";
import type { Fields } from "../../store/offline.js";
import { checkName, type Path, parsePath, toInstant } from "../../store/offline.js";
import { FileFault, type FileRecord, type Records } from "../records/index.js";
import type { Rules } from "./rules.js";

const OBJECT_KEYS = ["path", "id", "fields", "etag", "createTime", "updateTime"];

export interface Placed {
  at: number;
  path: Path;
  fields: Fields;
  createTime?: Date;
  updateTime?: Date;
}

export interface Target {
  collection: Path | undefined;
  idColumn: string | undefined;
  rules: Rules;
}

/** Each pass over one file gives the same paths. */
export async function* placeAll(file: Records, target: Target): AsyncIterable<Placed> {
  const placer = new Placer(target);
  for await (const record of file.records()) yield blaming(file, record.at, () => placer.place(record));
}

/** Gives a broken rule its row. */
export function blaming<Result>({ unit }: Records, at: number, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof PlinthError ? new FileFault(`${unit} ${at}: ${error.message}`) : error;
  }
}

export const isIdColumn = (name: string, idColumn = "id"): boolean => name.toLowerCase() === idColumn.toLowerCase();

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
    return {
      at,
      ...(written === undefined ? this.identify(given, builtIn["#id"]) : { path: this.move(written), fields: given }),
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

  private identify(values: Fields, ownId: string | undefined): { path: Path; fields: Fields } {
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
    if (id === undefined) return { path: collection.child(this.idFrom(values)), fields: values };

    if (typeof id !== "string" && !Number.isSafeInteger(id))
      throw invalidField("the id", `must be a text or a whole number, not ${quote(id)}`);
    const isField = key === undefined || idColumn || rules.declares(collection, key);
    const fields = isField ? values : Object.fromEntries(Object.entries(values).filter(([name]) => name !== key));
    return { path: collection.child(checkName(String(id), "the record")), fields };
  }

  /** By the values and not the row, so that a second run finds its objects though other rows were mended or moved. */
  private idFrom(values: Fields): string {
    const id = digest(canonicalJson(values), 12).toString("hex");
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
