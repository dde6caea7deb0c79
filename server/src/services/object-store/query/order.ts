// A search's order in SQL, and keyset paging after a cursor, either by sort columns or within an index.
import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { comparable, isScalar, rankOf, sortable } from "../comparison.js";
import type { SortField } from "../definitions/definition.js";
import { soleValue } from "../field-names.js";
import { encodeValue } from "../index-entries.js";
import type { ObjectRow } from "../objects.js";
import { Path } from "../paths.js";
import { anyOf, orderForm, soleValueOf, sortColumns, unionAll } from "./field-sql.js";
import type { OrderedAccess } from "./planner.js";
import type { Query } from "./query.js";
import type { Source } from "./source.js";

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

export function positionOf({ fixed, free }: OrderedAccess, query: Query, cursor: Cursor): IndexPosition {
  const parts = free.map((sort) => {
    const at = query.order.findIndex(({ field }) => field.id === sort.field.id);
    return encodeValue(cursorValue(cursor, at, sort), sort.descending);
  });
  return { entry: Buffer.concat([fixed, ...parts]), key: cursor.key };
}

export const indexOrder = ({ backwards }: OrderedAccess, table: string): Fragment =>
  sql`${sql.id(table, "entry")} ${backwards ? sql`desc` : sql`asc`}, ${sql.id(table, "key")}`;

/**
 * Returns conditions for the runs of entries after a position: the rest of its equal entries, and the later ones. An
 * equality would let the primary key give the order too, which would read the entries of all the site's indexes.
 */
function runsAfter({ span, backwards }: OrderedAccess, after: IndexPosition | undefined): Fragment[] {
  const inSpan = sql`entry >= ${span.from} and entry < ${span.to}`;
  if (!after) return [inSpan];
  return [
    sql`entry between ${after.entry} and ${after.entry} and key > ${after.key}`,
    sql`${inSpan} and entry ${backwards ? sql`<` : sql`>`} ${after.entry}`,
  ];
}

/** The rows of an index that follow a position. Each query gives `entry` and `key`, in the search's order. */
export class OrderedEntries {
  readonly order: Fragment;
  private readonly runs: Fragment[];

  constructor(
    private readonly siteId: number,
    private readonly source: Source,
    access: OrderedAccess,
    after: IndexPosition | undefined,
  ) {
    this.order = indexOrder(access, "found");
    this.runs = runsAfter(access, after);
  }

  /** Reads the index in order, so a reader that stops early pays only for what it has read. */
  all(): Fragment {
    const scan = (run: Fragment) =>
      sql`select entry, key from ${this.source.entries} found where site_id = ${this.siteId} and ${run} order by ${this.order}`;
    return this.merge(this.runs.map(scan));
  }

  /** Looks up the entries of these keys, and sorts them. */
  among(keys: Fragment): Fragment {
    return sql`select entry, key from (select distinct key as wanted from (${keys}) keys) candidate, lateral (
      select entry, key from ${this.source.entries} e where site_id = ${this.siteId} and key between wanted and wanted
        and ${anyOf(this.runs)} order by key limit 1) found order by ${this.order}`;
  }

  merge(queries: Fragment[]): Fragment {
    const [first, ...others] = queries;
    return first && !others.length ? first : sql`select * from (${unionAll(queries)}) found order by ${this.order}`;
  }
}
