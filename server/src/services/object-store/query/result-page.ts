// Reads one result page of a search, either through an index that has the order or by sorting.
import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import type { SortField } from "../definitions/definition.js";
import type { ObjectRow } from "../objects.js";
import { soleValueOf, unionAll } from "./field-sql.js";
import {
  type ColumnsOf,
  type Cursor,
  entriesIn,
  follows,
  type IndexPosition,
  indexOrder,
  orderOf,
  positionOf,
  scansAfter,
  sortColumnsOf,
} from "./order.js";
import type { OrderedAccess, Planner } from "./planner.js";
import type { Query } from "./query.js";
import { CANDIDATE_BATCH_SIZE, type SlicedMatches } from "./sliced-matches.js";

/** A query for rows of the objects table, and their order. */
interface OrderedRows {
  rows: Fragment;
  order: Fragment;
}

/** The fields are null in the rows that exceed the result page's byte budget. */
export type ResultRow = Omit<ObjectRow, "fields"> & { fields: ObjectRow["fields"] | null };

interface PageWindow {
  after: Cursor | undefined;
  count: number;
  skip: number;
}

export async function fetchResultPage(planner: Planner, wanted: PageWindow, maxBytes: number): Promise<ResultRow[]> {
  const { rows, order } = await (planner.sliced
    ? inSlices(planner, planner.sliced, wanted)
    : inOneSnapshot(planner, wanted));
  const page = await sql<ResultRow>`
    select path, etag, create_time, update_time, case when ordinal = 1 or bytes <= ${maxBytes} then fields end as fields from (
      select *, row_number() over running as ordinal, sum(size) over running as bytes
      from (select * from (${rows}) o order by ${order} limit ${wanted.count} offset ${planner.sliced ? 0 : wanted.skip}) o
      window running as (order by ${order} rows unbounded preceding)
    ) page order by ordinal
  `.execute(planner.snapshot.tx);
  return page.rows;
}

async function inOneSnapshot(planner: Planner, { after, count, skip }: PageWindow): Promise<OrderedRows> {
  const { query } = planner;
  const plan = query.distinct
    ? { matches: firstOfEach(await planner.allMatches(), query.distinct, query) }
    : await planner.page();
  return "ordered" in plan
    ? throughIndex(planner, plan.ordered, after, skip + count)
    : bySorting(plan.matches, query, after);
}

/** Gives the result page's own rows, so the skipped ones have been left out already. */
async function inSlices(planner: Planner, sliced: SlicedMatches, wanted: PageWindow): Promise<OrderedRows> {
  const { collection, predicate } = planner.query;
  const { after, count, skip } = wanted;
  const candidates = await candidatesInOrder(planner, sliced, after);
  const keys = candidates
    ? (await sliced.find(collection, predicate, candidates, skip + count)).slice(skip)
    : await sortInSlices(planner, sliced, wanted);
  return {
    rows: sql`select path, etag, create_time, update_time, size, fields, ordinal as rank from (${sliced.objectsAt(keys)}) o`,
    order: sql`o.rank`,
  };
}

/** Returns the candidates after the cursor if they can be read in order, so that the search can stop early. */
async function candidatesInOrder(planner: Planner, sliced: SlicedMatches, after: Cursor | undefined) {
  const { query } = planner;
  if (query.distinct) return undefined;
  const plan = await planner.page();
  if ("ordered" in plan) return indexKeys(sliced, plan.ordered, after && positionOf(plan.ordered, query, after));
  if ((query.order.length && !isInKeyOrder(query)) || (await planner.hasFewCandidates())) return undefined;
  return sliced.keysIn(query.collection, { after: after?.key, descending: query.order[0]?.descending });
}

async function* indexKeys({ slices, siteId }: SlicedMatches, access: OrderedAccess, start: IndexPosition | undefined) {
  for (let after = start; ; ) {
    const parts = scansAfter(access, after).map(
      (scan) => sql`${entriesIn(siteId, scan)} limit ${CANDIDATE_BATCH_SIZE}`,
    );
    const rows = await slices.run<IndexPosition>(
      sql`select * from (${unionAll(parts)}) o order by ${indexOrder(access, "o")} limit ${CANDIDATE_BATCH_SIZE}`,
    );
    yield rows.map(({ key }) => key);
    if (rows.length < CANDIDATE_BATCH_SIZE) return;
    after = rows.at(-1);
  }
}

/** Keeps only the keys and the sort columns of each slice's first rows, and sorts those. */
async function sortInSlices(
  planner: Planner,
  { slices }: SlicedMatches,
  { after, count, skip }: PageWindow,
): Promise<string[]> {
  const { query } = planner;
  const named: ColumnsOf = (sort, at) => sortColumnsOf(sort, at).map((_, part) => sql.id(`sort_${at}_${part}`));
  const columns = query.order.flatMap((sort, at) =>
    sortColumnsOf(sort, at).map((column, part) => sql`, ${column} as ${named(sort, at)[part]}`),
  );
  const { distinct } = query;
  if (distinct) columns.push(sql`, ${soleValueOf("o", distinct.field, distinct.comparison.form)} as distinct_value`);
  const order = orderOf(query, named);
  const narrow = (matches: Fragment) => sql`select key ${sql.join(columns, sql``)} from (${matches}) o`;
  const first = (rows: Fragment) =>
    sql`select * from (${rows}) o where ${follows(query, after, named)} order by ${order} limit ${skip + count}`;
  const ofEach = (rows: Fragment) =>
    sql`select distinct on (distinct_value) * from (${rows}) o order by distinct_value, ${order}`;
  const found = await planner.reduce(
    (matches) => first(narrow(matches)),
    (rows) => sql`select key from (${rows}) o order by ${order} limit ${count} offset ${skip}`,
    distinct && {
      by: "distinct_value",
      ofSlice: (matches) => ofEach(narrow(matches)),
      ofGroups: (rows) => first(ofEach(rows)),
    },
  );
  return (await slices.run<{ key: string }>(found)).map(({ key }) => key);
}

/** Within one collection, ids sort as keys do, and keys have an index. */
const isInKeyOrder = ({ order, collection }: Query) => order[0]?.field.builtIn === "#id" && collection.hasPlainKeys;

function bySorting(matches: Fragment, query: Query, after: Cursor | undefined): OrderedRows {
  if (!isInKeyOrder(query))
    return { rows: sql`select * from (${matches}) o where ${follows(query, after)}`, order: orderOf(query) };
  const descending = query.order[0]?.descending;
  const rest = after ? sql`key ${descending ? sql`<` : sql`>`} ${after.key}` : sql`true`;
  return { rows: sql`select * from (${matches}) o where ${rest}`, order: descending ? sql`o.key desc` : sql`o.key` };
}

function throughIndex(planner: Planner, access: OrderedAccess, after: Cursor | undefined, limit: number): OrderedRows {
  const { query, snapshot } = planner;
  const parts = scansAfter(access, after && positionOf(access, query, after)).map(
    (scan) => sql`
      select o.*, found.entry from (${entriesIn(snapshot.siteId, scan)} offset 0) found, lateral ${planner.matchAt(sql`found.key`)} o
      order by ${scan.order} limit ${limit}`,
  );
  return { rows: unionAll(parts), order: indexOrder(access, "o") };
}

function firstOfEach(matches: Fragment, distinct: SortField, query: Query): Fragment {
  const value = soleValueOf("o", distinct.field, distinct.comparison.form);
  return sql`select distinct on (distinct_value) * from (select *, ${value} as distinct_value from (${matches}) o) o order by distinct_value, ${orderOf(query)}`;
}
