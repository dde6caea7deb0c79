// One page of a search's matches, in order: through an index that has the order, or by sorting.
import { sql } from "kysely";
import type { Fragment } from "../../db/fragments.js";
import { comparable, isScalar, rankOf, sortable } from "../comparison.js";
import type { SortField } from "../definitions/definition.js";
import { soleValue } from "../field-names.js";
import { encodeValue } from "../index-entries.js";
import type { ObjectRow } from "../objects.js";
import { Path } from "../paths.js";
import type { Snapshot } from "../store.js";
import { orderForm, soleValueOf, sortColumns } from "./field-sql.js";
import type { OrderedAccess, Planner } from "./planner.js";
import type { Query } from "./query.js";

/** The last object of a page: its key, and each sort value in a list of one, or none if it is missing. */
export interface Cursor {
  key: string;
  values: unknown[][];
}

/** A query for rows of the objects table, and their order. */
interface Ordered {
  rows: Fragment;
  order: Fragment;
}

/** The fields are null once the page has no room left. */
export type PageRow = Omit<ObjectRow, "fields"> & { fields: ObjectRow["fields"] | null };

export async function fetchPage(
  { tx, siteId }: Snapshot,
  planner: Planner,
  query: Query,
  { after, count, skip, bytes }: { after: Cursor | undefined; count: number; skip: number; bytes: number },
): Promise<PageRow[]> {
  const way = query.distinct
    ? { matches: firstOfEach(await planner.allMatches(), query.distinct, query) }
    : await planner.page();
  const { rows, order } =
    "ordered" in way
      ? throughIndex(siteId, planner, way.ordered, query, after, skip + count)
      : bySorting(way.matches, query, after);
  const page = await sql<PageRow>`
    select path, etag, create_time, update_time, case when place = 1 or bytes <= ${bytes} then fields end as fields from (
      select *, row_number() over running as place, sum(size) over running as bytes
      from (select * from (${rows}) o order by ${order} limit ${count} offset ${skip}) o
      window running as (order by ${order} rows unbounded preceding)
    ) page order by place
  `.execute(tx);
  return page.rows;
}

function bySorting(matches: Fragment, query: Query, after: Cursor | undefined): Ordered {
  const [first] = query.order;
  // Within one collection, ids sort as keys do, and keys have an index.
  if (first?.field.builtIn === "#id" && query.collection.hasPlainKeys) {
    const rest = after ? sql`key ${first.descending ? sql`<` : sql`>`} ${after.key}` : sql`true`;
    return {
      rows: sql`select * from (${matches}) o where ${rest}`,
      order: first.descending ? sql`o.key desc` : sql`o.key`,
    };
  }
  const follows = (cursor: Cursor) =>
    query.order.reduceRight((tieBreak, sort, at) => {
      const columns = sql`(${sql.join(sortColumnsOf(sort))})`;
      const value = cursorValue(cursor, at, sort);
      const last = sql`(${rankOf(value)}::int, ${typeof value === "number" ? value : 0}::numeric, ${typeof value === "string" ? value : ""}::text)`;
      return sql`(${columns} ${sort.descending ? sql`<` : sql`>`} ${last} or (${columns} = ${last} and ${tieBreak}))`;
    }, sql`o.key > ${cursor.key}`);
  return { rows: sql`select * from (${matches}) o where ${after ? follows(after) : sql`true`}`, order: orderOf(query) };
}

/** Reads the rest of the cursor's tie and then what lies beyond it, each as one stretch of an index. */
function throughIndex(
  siteId: number,
  planner: Planner,
  access: OrderedAccess,
  query: Query,
  after: Cursor | undefined,
  most: number,
): Ordered {
  const { span, backwards, fixed, free } = access;
  const direction = backwards ? sql`desc` : sql`asc`;
  const stretch = (condition: Fragment, by = sql`found.entry ${direction}, found.key`) => sql`(
    select o.*, found.entry from (
      select entry, key from index_entries found where site_id = ${siteId} and ${condition} order by ${by} offset 0
    ) found, lateral ${planner.matchAt(sql`found.key`)} o order by ${by} limit ${most})`;
  const inSpan = sql`entry >= ${span.from} and entry < ${span.to}`;
  const order = sql`o.entry ${direction}, o.key`;
  if (!after) return { rows: stretch(inSpan), order };

  const parts = free.map((sort) => {
    const at = query.order.findIndex(({ field }) => field.id === sort.field.id);
    return encodeValue(cursorValue(after, at, sort), sort.descending);
  });
  const entry = Buffer.concat([fixed, ...parts]);
  const tie = stretch(sql`entry = ${entry} and key > ${after.key}`, sql`found.key`);
  const beyond = stretch(sql`${inSpan} and entry ${backwards ? sql`<` : sql`>`} ${entry}`);
  return { rows: sql`${tie} union all ${beyond}`, order };
}

function firstOfEach(matches: Fragment, distinct: SortField, query: Query): Fragment {
  const value = soleValueOf("o", distinct.field, distinct.comparison.form);
  return sql`select distinct on (distinct_value) * from (select *, ${value} as distinct_value from (${matches}) o) o order by distinct_value, ${orderOf(query)}`;
}

const sortColumnsOf = ({ field, comparison }: SortField) =>
  sortColumns(soleValueOf("o", field, comparison.form), soleValueOf("o", field, orderForm(comparison)), comparison);

function orderOf({ order }: Query): Fragment {
  const columns = order.flatMap((sort) =>
    sortColumnsOf(sort).map((column) => (sort.descending ? sql`${column} desc` : column)),
  );
  return sql.join([...columns, sql`o.key`]);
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
