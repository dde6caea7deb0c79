import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { ALPHABETICAL, type Comparison, RANKS } from "../comparison.js";
import type { Field } from "../field-names.js";
import { idIn } from "../path-sql.js";
import { INSTANT_FORMAT } from "../times.js";

export const allOf = (parts: Fragment[]): Fragment =>
  parts.length ? sql`(${sql.join(parts, sql` and `)})` : sql`true`;
export const anyOf = (parts: Fragment[]): Fragment =>
  parts.length ? sql`(${sql.join(parts, sql` or `)})` : sql`false`;
export const unionAll = (queries: Fragment[]): Fragment => sql`(${sql.join(queries, sql`) union all (`)})`;

type Form = Comparison["form"] | "marked" | "ordered";

/** Returns the form by which a field's texts sort. */
export const orderForm = ({ form, order }: Comparison): Form =>
  order ? (order === ALPHABETICAL ? "marked" : "ordered") : form;

/** Returns the JSON that holds a field in some form: the fields themselves, or a copy of them (see search-terms.ts). */
export function documentOf(table: string, field: Field, form: Form): Fragment {
  const column = (name: string) => sql.id(table, name);
  if (form === "marked")
    return field.builtIn ? sql`(${column("terms")} -> 'id')` : sql`(${column("terms")} -> 'marked')`;
  if (field.builtIn === "#id") return sql`to_jsonb(${idIn(column("path"))})`;
  if (field.builtIn)
    return sql`to_jsonb(to_char(${column(field.builtIn.slice(1))} at time zone 'UTC', ${sql.lit(INSTANT_FORMAT)}))`;
  if (form === "exact") return column("fields");
  const mirror = sql.lit(form === "ordered" ? "ordered" : "compared");
  return sql`coalesce(${column("terms")} -> ${mirror} -> ${field.id}::text, '{}')`;
}

/** Returns a JSON path to the field, which passes through lists. It is sent as a parameter, with its names quoted. */
export const jsonPath = ({ names }: Field, rest = ""): Fragment =>
  sql`${`lax $${names.map((name) => `.${JSON.stringify(name)}`).join("")}${rest}`}::jsonpath`;

/** Gives a row for each of the field's values or list elements. */
export const elementsOf = (table: string, field: Field, form: Form): Fragment =>
  sql`jsonb_path_query(${documentOf(table, field, form)}, ${jsonPath(field, "[*]")})`;

/** Computes `soleValue` in SQL. */
export const soleValueOf = (table: string, field: Field, form: Form): Fragment =>
  field.names.reduce((value, name) => sql`(${value} -> ${name}::text)`, documentOf(table, field, form));

/** Undoes `markWords`. */
export const unmarked = (text: Fragment): Fragment => sql`replace(replace(${text}, 'A', ''), 'Z', '')`;

/** Computes `sortable` in SQL, for a JSON string. `ordered` is the same string in the comparison's `orderForm`. */
export function sortText(value: Fragment, ordered: Fragment, { order }: Comparison): Fragment {
  const [text, stored] = [sql`(${value} #>> '{}')`, sql`(${ordered} #>> '{}')`];
  const key = order === ALPHABETICAL ? unmarked(stored) : stored;
  return order ? sql`(${key} || coalesce(chr(1) || nullif(${text}, ${key}), ''))` : text;
}

/** Returns three columns that sort a JSON value: its type, number and text. jsonb's own order depends on the locale. */
export function sortColumns(
  value: Fragment,
  ordered: Fragment,
  comparison: Comparison,
): [Fragment, Fragment, Fragment] {
  const rank = (name: keyof typeof RANKS) => sql.lit(RANKS[name]);
  return [
    sql`case coalesce(jsonb_typeof(${value}), '') when '' then ${rank("missing")} when 'null' then ${rank("null")}
      when 'number' then ${rank("number")} when 'string' then ${rank("string")}
      when 'boolean' then ${rank("false")} + (${value} = 'true')::int else ${rank("container")} end`,
    sql`case when jsonb_typeof(${value}) = 'number' then (${value})::numeric else 0 end`,
    sql`case when jsonb_typeof(${value}) = 'string' then ${sortText(value, ordered, comparison)} else '' end collate "C"`,
  ];
}
