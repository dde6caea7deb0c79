import { sql } from "kysely";
import { digest } from "../canonical.js";
import type { Fragment } from "../db/fragments.js";
import { invalidField, quote } from "../errors.js";
import { checkLimit, type Limits } from "../limits.js";

const MOST_NAME_BYTES = 200;
/** A path can be longer than an index allows. Past this many characters, a digest stands for the rest. */
export const KEY_CHARACTERS = 400;
export const ANY_ID = "*";

/** Collection names and ids in turn. In a pattern, an id may be "*". */
export class Path {
  readonly text: string;

  constructor(readonly parts: readonly string[]) {
    this.text = `/${parts.join("/")}`;
  }

  /** For a path that was checked when it was stored. */
  static trusted(text: string): Path {
    return new Path(text === "/" ? [] : text.slice(1).split("/"));
  }

  get isObject(): boolean {
    return this.parts.length % 2 === 0;
  }

  get isRoot(): boolean {
    return this.parts.length === 0;
  }

  get isPattern(): boolean {
    return this.parts.includes(ANY_ID);
  }

  /** The id, or the collection's name. */
  get last(): string {
    return this.parts.at(-1) ?? "";
  }

  /** An object's collection, or a collection's object. */
  get up(): Path {
    return new Path(this.parts.slice(0, -1));
  }

  /** What every path beneath it starts with. */
  get prefix(): string {
    return this.isRoot ? "/" : `${this.text}/`;
  }

  get key(): string {
    if (this.text.length <= KEY_CHARACTERS) return this.text;
    const characters = [...this.text];
    if (characters.length <= KEY_CHARACTERS) return this.text;
    return characters.slice(0, KEY_CHARACTERS).join("") + digest(this.text).toString("hex");
  }

  /** The same for all objects whose collections have the same names, and for those collections. */
  get shape(): Buffer {
    return digest(this.parts.filter((_, index) => index % 2 === 0).join("/"));
  }

  /** Whether each key directly beneath it is the whole path, so that keys sort as ids do. */
  get hasPlainKeys(): boolean {
    return !this.isPattern && this.prefix.length + MOST_NAME_BYTES < KEY_CHARACTERS;
  }

  child(...parts: string[]): Path {
    return new Path([...this.parts, ...parts]);
  }

  /** Whether everything that `other` names, this names too. */
  covers(other: Path): boolean {
    return this.agrees(other, (own, its) => own === ANY_ID || own === its);
  }

  overlaps(other: Path): boolean {
    return this.agrees(other, (own, its) => own === ANY_ID || its === ANY_ID || own === its);
  }

  private agrees({ parts }: Path, test: (own: string, its: string | undefined) => boolean): boolean {
    return this.parts.length === parts.length && this.parts.every((part, index) => test(part, parts[index]));
  }
}

export function parsePath(
  text: string,
  field: string,
  limits: Limits,
  { kind, pattern = false }: { kind?: "object" | "collection"; pattern?: boolean } = {},
): Path {
  if (!text.startsWith("/"))
    throw invalidField(field, `must start with "/", as "/Customers/c1" does, not ${quote(text)}`);
  let slashes = 0;
  for (let at = 0; at >= 0; at = text.indexOf("/", at + 1)) slashes++;
  checkLimit(limits, "path_depth", Math.ceil(slashes / 2), `the depth of ${field}`);
  const path = Path.trusted(text);
  for (const [index, part] of path.parts.entries()) {
    if (!(pattern && part === ANY_ID && index % 2 === 1)) checkName(part, field);
  }
  if (kind && path.isObject !== (kind === "object")) {
    const wanted =
      kind === "object" ? 'an object\'s path, such as "/Customers/c1"' : 'a collection\'s path, such as "/Customers"';
    throw invalidField(field, `must be ${wanted}, not ${quote(text)}`);
  }
  return path;
}

/** A collection's name or an object's id. */
export function checkName(name: string, field: string): string {
  const bytes = Buffer.byteLength(name);
  if (bytes === 0 || bytes > MOST_NAME_BYTES) {
    throw invalidField(field, `has a name or id of ${bytes} bytes; each must have 1 to ${MOST_NAME_BYTES}`);
  }
  if (/^(\*|\.\.?)$|[\p{Cc}/]/u.test(name)) {
    throw invalidField(
      field,
      `has the name or id ${quote(name)}; none is "*", "." or "..", or holds "/" or a control character`,
    );
  }
  return name;
}

/** `Path.key` in SQL. */
export function keyOf(path: Fragment): Fragment {
  const most = sql.lit(KEY_CHARACTERS);
  return sql`case when length(${path}) <= ${most} then ${path}
    else left(${path}, ${most}) || left(encode(sha256(convert_to(${path}, 'UTF8')), 'hex'), 32) end`;
}

/** The rows of `table` whose path starts with `prefix`, as a range of keys that an index can use. */
export function beneath(table: string, prefix: Fragment): Fragment {
  const most = sql.lit(KEY_CHARACTERS);
  // No name has 51 of the last character, and a digest is ASCII.
  const end = sql`left(${prefix} || repeat(chr(1114111), 51), ${most}) || chr(127)`;
  return sql`${sql.ref(`${table}.key`)} between left(${prefix}, ${most}) and ${end}
    and left(${sql.ref(`${table}.path`)}, length(${prefix})) = ${prefix}`;
}

/** The rows whose path has the pattern's names and ids, and perhaps more after them. */
export function startsAs(table: string, pattern: Path): Fragment {
  const path = sql.ref(`${table}.path`);
  const tests = pattern.parts.map((part, index) =>
    part === ANY_ID
      ? sql`split_part(${path}, '/', ${sql.lit(index + 2)}) <> ''`
      : sql`split_part(${path}, '/', ${sql.lit(index + 2)}) = ${part}`,
  );
  return sql.join([sql`true`, ...tests], sql` and `);
}

/** The objects at and beneath a pattern. */
export function inTree(table: string, pattern: Path): Fragment {
  if (pattern.isRoot) return sql`true`;
  if (pattern.isPattern)
    return sql`${beneath(table, sql`${fixedStart(pattern).prefix}::text`)} and ${startsAs(table, pattern)}`;
  return sql`(${sql.ref(`${table}.key`)} = ${pattern.key} or ${beneath(table, sql`${pattern.prefix}::text`)})`;
}

/** The objects directly in a collection, or in those of a pattern. */
export function inCollection(table: string, collection: Path): Fragment {
  const start = beneath(table, sql`${fixedStart(collection).prefix}::text`);
  return sql`${sql.ref(`${table}.shape`)} = ${collection.shape} and ${start} and ${collection.isPattern ? startsAs(table, collection) : sql`true`}`;
}

function fixedStart(pattern: Path): Path {
  return pattern.isPattern ? new Path(pattern.parts.slice(0, pattern.parts.indexOf(ANY_ID))) : pattern;
}
