import { sql } from "kysely";
import type { Fragment } from "../../db/fragments.js";
import { type Comparison, RANKS } from "../comparison.js";
import type { Field } from "../field-names.js";
import { INSTANT_FORMAT } from "../times.js";

export const allOf = (parts: Fragment[]): Fragment =>
  parts.length ? sql`(${sql.join(parts, sql` and `)})` : sql`true`;
export const anyOf = (parts: Fragment[]): Fragment =>
  parts.length ? sql`(${sql.join(parts, sql` or `)})` : sql`false`;

/** The JSON in which a field's names are looked up: the fields themselves, or a mirror of them (see search-terms.ts). */
export function documentOf(table: string, field: Field, form: Comparison | "marked"): Fragment {
  const column = (name: string) => sql.ref(`${table}.${name}`);
  if (form === "marked")
    return field.builtIn ? sql`(${column("terms")} -> 'id')` : sql`(${column("terms")} -> 'marked')`;
  if (field.builtIn === "#id") return sql`to_jsonb(split_part(${column("path")}, '/', -1))`;
  if (field.builtIn)
    return sql`to_jsonb(to_char(${column(field.builtIn.slice(1))} at time zone 'UTC', ${sql.lit(INSTANT_FORMAT)}))`;
  return form === "exact"
    ? column("fields")
    : sql`coalesce(${column("terms")} -> 'compared' -> ${field.id}::text, '{}')`;
}

/** A JSON path to the field, which passes through lists. It travels as a parameter, and its names are quoted. */
export const jsonPath = ({ names }: Field, rest = ""): Fragment =>
  sql`${`lax $${names.map((name) => `.${JSON.stringify(name)}`).join("")}${rest}`}::jsonpath`;

/** A row for each of the field's values, or elements. */
export const elementsOf = (table: string, field: Field, form: Comparison | "marked"): Fragment =>
  sql`jsonb_path_query(${documentOf(table, field, form)}, ${jsonPath(field, "[*]")})`;

/** `soleValue` in SQL. */
export const soleValueOf = (table: string, field: Field, comparison: Comparison): Fragment =>
  field.names.reduce((value, name) => sql`(${value} -> ${name}::text)`, documentOf(table, field, comparison));

/** Three columns that sort a JSON value: its kind, its number and its text. jsonb's own order follows the locale. */
export function sortColumns(value: Fragment): [Fragment, Fragment, Fragment] {
  const rank = (name: keyof typeof RANKS) => sql.lit(RANKS[name]);
  return [
    sql`case coalesce(jsonb_typeof(${value}), '') when '' then ${rank("missing")} when 'null' then ${rank("null")}
      when 'number' then ${rank("number")} when 'string' then ${rank("string")}
      when 'boolean' then ${rank("false")} + (${value} = 'true')::int else ${rank("container")} end`,
    sql`case when jsonb_typeof(${value}) = 'number' then (${value})::numeric else 0 end`,
    sql`case when jsonb_typeof(${value}) = 'string' then ${value} #>> '{}' else '' end collate "C"`,
  ];
}
