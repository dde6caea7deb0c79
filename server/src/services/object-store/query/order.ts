// A search's order in SQL, and keyset paging after a cursor, either by sort columns or within an index.
import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { comparable, isScalar, rankOf, sortable } from "../comparison.js";
import type { SortField } from "../definitions/definition.js";
import { soleValue } from "../field-names.js";
import { encodeValue } from "../index-entries.js";
import type { ObjectRow } from "../objects.js";
import { Path } from "../paths.js";
import { orderForm, soleValueOf, sortColumns } from "./field-sql.js";
import type { OrderedAccess } from "./planner.js";
import type { Query } from "./query.js";

/**
 * A cursor holds the last result's key and sort values. Each value is wrapped in a list, which is empty if it is
 * missing.
 */
export interface Cursor {
  key: string;
  values: unknown[][];
}

export function cursorAt(row: ObjectRow, order: SortField[]): Cursor {
  const values = order.map(({ field }) => soleValue(row, field));
  // All lists and objects tie, so an empty one stands for any.
  return {
    key: Path.trusted(row.path).key,
    values: values.map((value) => (value === undefined ? [] : [isScalar(value) ? value : []])),
  };
}

const cursorValue = (cursor: Cursor, at: number, { comparison }: SortField) =>
  sortable(comparable(cursor.values[at]?.[0], comparison), comparison);

/** Gives the columns of the row `o` by which the sort field at index `at` sorts. */
export type ColumnsOf = (sort: SortField, at: number) => Fragment[];

export const sortColumnsOf: ColumnsOf = ({ field, comparison }) =>
  sortColumns(soleValueOf("o", field, comparison.form), soleValueOf("o", field, orderForm(comparison)), comparison);

export function orderOf({ order }: Query, columnsOf = sortColumnsOf): Fragment {
  const columns = order.flatMap((sort, at) =>
    columnsOf(sort, at).map((column) => (sort.descending ? sql`${column} desc` : column)),
  );
  return sql.join([...columns, sql`o.key`]);
}

/** Tests whether the row `o` comes after the cursor. */
export function follows({ order }: Query, cursor: Cursor | undefined, columnsOf = sortColumnsOf): Fragment {
  if (!cursor) return sql`true`;
  return order.reduceRight((tieBreak, sort, at) => {
    const columns = sql`(${sql.join(columnsOf(sort, at))})`;
    const value = cursorValue(cursor, at, sort);
    const last = sql`(${rankOf(value)}::int, ${typeof value === "number" ? value : 0}::numeric, ${typeof value === "string" ? value : ""}::text)`;
    return sql`(${columns} ${sort.descending ? sql`<` : sql`>`} ${last} or (${columns} = ${last} and ${tieBreak}))`;
  }, sql`o.key > ${cursor.key}`);
}

export interface IndexPosition {
  entry: Buffer;
  key: string;
}

/** A scan reads consecutive rows of an index, under the alias `found`. */
interface IndexScan {
  condition: Fragment;
  order: Fragment;
}

export function positionOf({ fixed, free }: OrderedAccess, query: Query, cursor: Cursor): IndexPosition {
  const parts = free.map((sort) => {
    const at = query.order.findIndex(({ field }) => field.id === sort.field.id);
    return encodeValue(cursorValue(cursor, at, sort), sort.descending);
  });
  return { entry: Buffer.concat([fixed, ...parts]), key: cursor.key };
}

export const indexOrder = ({ backwards }: OrderedAccess, table: string): Fragment =>
  sql`${sql.id(table, "entry")} ${backwards ? sql`desc` : sql`asc`}, ${sql.id(table, "key")}`;

/** Returns the scans that continue after a position: first the rest of its equal entries, and then the later ones. */
export function scansAfter(access: OrderedAccess, after: IndexPosition | undefined): IndexScan[] {
  const inSpan = sql`entry >= ${access.span.from} and entry < ${access.span.to}`;
  const order = indexOrder(access, "found");
  if (!after) return [{ condition: inSpan, order }];
  return [
    { condition: sql`entry = ${after.entry} and key > ${after.key}`, order: sql`found.key` },
    { condition: sql`${inSpan} and entry ${access.backwards ? sql`<` : sql`>`} ${after.entry}`, order },
  ];
}

export const entriesIn = (siteId: number, { condition, order }: IndexScan): Fragment =>
  sql`select entry, key from index_entries found where site_id = ${siteId} and ${condition} order by ${order}`;
