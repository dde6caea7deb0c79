// SQL conditions on the `key` and `path` columns of a table's rows.
import { sql } from "kysely";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { ANY_ID, KEY_CHARACTERS, Path, VERSIONED_MARK } from "./paths.js";

/** Computes `Path.key` in SQL. */
export function keyOf(path: Fragment): Fragment {
  const max = sql.lit(KEY_CHARACTERS);
  return sql`case when length(${path}) <= ${max} then ${path}
    else left(${path}, ${max}) || left(encode(sha256(convert_to(${path}, 'UTF8')), 'hex'), 32) end`;
}

/** Computes `idOf` in SQL. */
export const idIn = (path: Fragment): Fragment =>
  sql`case when starts_with(${path}, '/' || chr(${sql.lit(VERSIONED_MARK.charCodeAt(0))}))
    then substr(${path}, strpos(substr(${path}, 2), '/') + 2) else split_part(${path}, '/', -1) end`;

/** Gives the path of the object that has a key. Only a shortened key needs a look-up. */
export const pathOf = (siteId: number, key: Fragment): Fragment =>
  sql`case when length(${key}) <= ${sql.lit(KEY_CHARACTERS)} then ${key} else (
    select path from objects keyed where site_id = ${siteId} and keyed.key between ${key} and ${key} order by keyed.key limit 1) end`;

/** Matches the rows whose path starts with `prefix`, as a range of keys that an index can use. */
export function beneath(table: string, prefix: Fragment): Fragment {
  const max = sql.lit(KEY_CHARACTERS);
  // No name is long enough to hold the highest code point 51 times, and a digest is ASCII.
  const end = sql`left(${prefix} || repeat(chr(1114111), 51), ${max}) || chr(127)`;
  return sql`${sql.ref(`${table}.key`)} between left(${prefix}, ${max}) and ${end}
    and left(${sql.ref(`${table}.path`)}, length(${prefix})) = ${prefix}`;
}

/** Matches the rows whose path starts with the pattern's names and ids. */
export function startsAs(table: string, pattern: Path): Fragment {
  const path = sql.ref(`${table}.path`);
  const tests = pattern.parts.map((part, index) =>
    part === ANY_ID
      ? sql`split_part(${path}, '/', ${sql.lit(index + 2)}) <> ''`
      : sql`split_part(${path}, '/', ${sql.lit(index + 2)}) = ${part}`,
  );
  return sql.join([sql`true`, ...tests], sql` and `);
}

/** Matches the objects at and beneath a path or a pattern. */
export function inTree(table: string, pattern: Path): Fragment {
  if (pattern.isRoot) return sql`true`;
  if (pattern.isPattern)
    return sql`${beneath(table, sql`${fixedStart(pattern).prefix}::text`)} and ${startsAs(table, pattern)}`;
  return sql`(${sql.ref(`${table}.key`)} = ${pattern.key} or ${beneath(table, sql`${pattern.prefix}::text`)})`;
}

/** Matches the objects directly in a collection, or in the collections of a pattern. */
export function inCollection(table: string, collection: Path): Fragment {
  if (collection.hasPlainKeys) {
    const key = sql.id(table, "key");
    // "0" is the character after "/".
    return sql`${sql.id(table, "shape")} = ${collection.shape} and ${key} > ${collection.prefix} and ${key} < ${`${collection.text}0`}`;
  }
  const start = beneath(table, sql`${fixedStart(collection).prefix}::text`);
  return sql`${sql.ref(`${table}.shape`)} = ${collection.shape} and ${start} and ${collection.isPattern ? startsAs(table, collection) : sql`true`}`;
}

/** Returns the part of a pattern before its first wildcard. */
export function fixedStart(pattern: Path): Path {
  return pattern.isPattern ? new Path(pattern.parts.slice(0, pattern.parts.indexOf(ANY_ID))) : pattern;
}
