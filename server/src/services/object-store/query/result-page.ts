// One page of a search's matches, in order: through an index that has the order, or by sorting.
import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import type { SortField } from "../definitions/definition.js";
import type { ObjectRow } from "../objects.js";
import { soleValueOf } from "./field-sql.js";
import {
  type ColumnsOf,
  type Cursor,
  entriesIn,
  follows,
  indexOrder,
  orderOf,
  type Position,
  positionOf,
  sortColumnsOf,
  stretchesOf,
} from "./order.js";
import type { OrderedAccess, Planner } from "./planner.js";
import type { Query } from "./query.js";
import { CANDIDATES_AT_ONCE, type Candidates, type SlicedMatches } from "./sliced-matches.js";
import type { QuerySnapshot } from "./slices.js";

/** A query for rows of the objects table, and their order. */
interface Ordered {
  rows: Fragment;
  order: Fragment;
}

/** The fields are null once the page has no room left. */
export type PageRow = Omit<ObjectRow, "fields"> & { fields: ObjectRow["fields"] | null };

interface Wanted {
  after: Cursor | undefined;
  count: number;
  skip: number;
}

export async function fetchPage(
  { tx, siteId }: QuerySnapshot,
  planner: Planner,
  query: Query,
  { bytes, ...wanted }: Wanted & { bytes: number },
): Promise<PageRow[]> {
  const { rows, order } = planner.sliced
    ? await inSlices(siteId, planner, planner.sliced, query, wanted)
    : await atOnce(siteId, planner, query, wanted);
  const page = await sql<PageRow>`
    select path, etag, create_time, update_time, case when place = 1 or bytes <= ${bytes} then fields end as fields from (
      select *, row_number() over running as place, sum(size) over running as bytes
      from (select * from (${rows}) o order by ${order} limit ${wanted.count} offset ${planner.sliced ? 0 : wanted.skip}) o
      window running as (order by ${order} rows unbounded preceding)
    ) page order by place
  `.execute(tx);
  return page.rows;
}

async function atOnce(
  siteId: number,
  planner: Planner,
  query: Query,
  { after, count, skip }: Wanted,
): Promise<Ordered> {
  const way = query.distinct
    ? { matches: firstOfEach(await planner.allMatches(), query.distinct, query) }
    : await planner.page();
  return "ordered" in way
    ? throughIndex(siteId, planner, way.ordered, query, after, skip + count)
    : bySorting(way.matches, query, after);
}

/** Gives the page's own rows, without those that are skipped. */
async function inSlices(
  siteId: number,
  planner: Planner,
  sliced: SlicedMatches,
  query: Query,
  wanted: Wanted,
): Promise<Ordered> {
  const { after, count, skip } = wanted;
  const candidates = await candidatesInOrder(siteId, planner, sliced, query, after);
  const keys = candidates
    ? (await sliced.find(query.collection, query.predicate, candidates, skip + count)).slice(skip)
    : await sortInSlices(planner, sliced, query, wanted);
  return {
    rows: sql`select path, etag, create_time, update_time, size, fields, place as rank from (${sliced.objectsAt(keys)}) o`,
    order: sql`o.rank`,
  };
}

/** The candidates after the cursor, if they can be read in the page's order, so that the search can stop early. */
async function candidatesInOrder(
  siteId: number,
  planner: Planner,
  sliced: SlicedMatches,
  query: Query,
  after: Cursor | undefined,
): Promise<Candidates | undefined> {
  if (query.distinct) return undefined;
  const way = await planner.page();
  if ("ordered" in way) return indexKeys(siteId, sliced, way.ordered, after && positionOf(way.ordered, query, after));
  if ((query.order.length && !isInKeyOrder(query)) || (await planner.hasFewCandidates())) return undefined;
  return sliced.keysIn(query.collection, { after: after?.key, descending: query.order[0]?.descending });
}

async function* indexKeys(
  siteId: number,
  { slices }: SlicedMatches,
  access: OrderedAccess,
  start: Position | undefined,
) {
  for (let after = start; ; ) {
    const parts = stretchesOf(access, after).map(
      (stretch) => sql`(${entriesIn(siteId, stretch)} limit ${CANDIDATES_AT_ONCE})`,
    );
    const rows = await slices.run<Position>(
      sql`select * from (${sql.join(parts, sql` union all `)}) o order by ${indexOrder(access, "o")} limit ${CANDIDATES_AT_ONCE}`,
    );
    yield rows.map(({ key }) => key);
    if (rows.length < CANDIDATES_AT_ONCE) return;
    after = rows.at(-1);
  }
}

/** Keeps only the keys and the sort columns of each slice's first rows, and sorts those. */
async function sortInSlices(
  planner: Planner,
  { slices }: SlicedMatches,
  query: Query,
  { after, count, skip }: Wanted,
): Promise<string[]> {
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

function bySorting(matches: Fragment, query: Query, after: Cursor | undefined): Ordered {
  if (!isInKeyOrder(query))
    return { rows: sql`select * from (${matches}) o where ${follows(query, after)}`, order: orderOf(query) };
  const descending = query.order[0]?.descending;
  const rest = after ? sql`key ${descending ? sql`<` : sql`>`} ${after.key}` : sql`true`;
  return { rows: sql`select * from (${matches}) o where ${rest}`, order: descending ? sql`o.key desc` : sql`o.key` };
}

function throughIndex(
  siteId: number,
  planner: Planner,
  access: OrderedAccess,
  query: Query,
  after: Cursor | undefined,
  most: number,
): Ordered {
  const parts = stretchesOf(access, after && positionOf(access, query, after)).map(
    (stretch) => sql`(
      select o.*, found.entry from (${entriesIn(siteId, stretch)} offset 0) found, lateral ${planner.matchAt(sql`found.key`)} o
      order by ${stretch.order} limit ${most})`,
  );
  return { rows: sql.join(parts, sql` union all `), order: indexOrder(access, "o") };
}

function firstOfEach(matches: Fragment, distinct: SortField, query: Query): Fragment {
  const value = soleValueOf("o", distinct.field, distinct.comparison.form);
  return sql`select distinct on (distinct_value) * from (select *, ${value} as distinct_value from (${matches}) o) o order by distinct_value, ${orderOf(query)}`;
}
