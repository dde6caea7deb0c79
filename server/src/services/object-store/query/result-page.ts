// Reads one result page of a search, either through an index that has the order or by sorting.
import { sql } from "kysely";
import { epochMs, type Fragment } from "../../../platform/db/sql/fragments.js";
import type { SortField } from "../definitions/definition.js";
import type { ObjectRow } from "../objects.js";
import { pathOf } from "../path-sql.js";
import { WrongAssumption } from "./assumptions.js";
import type { Candidates } from "./candidates.js";
import { countOf } from "./count.js";
import { soleValueOf } from "./field-sql.js";
import {
  type ColumnsOf,
  type Cursor,
  follows,
  type IndexPosition,
  indexOrder,
  OrderedEntries,
  orderOf,
  positionOf,
  sortColumnsOf,
} from "./order.js";
import { FEW_CANDIDATES, type OrderedAccess, type Planner } from "./planner.js";
import { isInKeyOrder, type Query } from "./query.js";
import { CANDIDATE_BATCH_SIZE, type SlicedMatches } from "./sliced-matches.js";

/** For each row that it needs, a quick attempt sorts up to this many candidates, or else reads this many entries. */
const QUICK_CANDIDATES_PER_ROW = 10;
const QUICK_ENTRIES_PER_ROW = 50;
/** With more candidates of its own than this, a query reads an index that has the order, and does not sort them. */
const MAX_SORTED_CANDIDATES = 1000;

/** A query for rows of the objects table, and their order. */
interface OrderedRows {
  rows: Fragment;
  order: Fragment;
  /** This is a `with` clause that the other parts use. */
  prelude?: Fragment;
  /** If this is set and false, the page lacks some matches. It is evaluated over the page's rows. */
  isComplete?: Fragment;
}

/** The fields are null in the rows that exceed the result page's byte budget. */
export type ResultRow = Omit<ObjectRow, "fields"> & { fields: ObjectRow["fields"] | null };

/** Each row repeats what holds for the whole page. */
interface PageRow extends Omit<ResultRow, "create_time" | "update_time"> {
  create_ms: number;
  update_ms: number;
  total: number | null;
  position?: number | null;
  is_complete: boolean;
}

const columnsOf = ({ query }: Planner) =>
  sql`path, etag, create_time, update_time, size, fields${query.source.moreColumns}`;
const TIMES = sql.raw(`${epochMs("create_time")} as create_ms, ${epochMs("update_time")} as update_ms`);

interface PageWindow {
  after: Cursor | undefined;
  count: number;
  skip: number;
}

export interface PageRequest extends PageWindow {
  maxBytes: number;
  needsTotal: boolean;
  needsPosition?: boolean;
}

export interface ResultPage {
  rows: ResultRow[];
  total: number | undefined;
  /** This is the number of the site's last change when the page was read, if it was asked for. */
  position: number | undefined;
}

export async function fetchResultPage(planner: Planner, wanted: PageRequest): Promise<ResultPage> {
  const ordered = planner.query.distinct ? undefined : planner.ordered;
  const candidates = ordered && (await planner.narrowedCandidates());
  if (ordered && candidates && candidates.size > MAX_SORTED_CANDIDATES)
    return readPassing(planner, await firstInIndex(planner, ordered, candidates, wanted), wanted);
  if (planner.sliced) return read(planner, await inSlices(planner, planner.sliced, wanted), { ...wanted, skip: 0 });
  // A total reads all the candidates anyway.
  const attempt = wanted.needsTotal ? undefined : quickAttempt(planner, wanted);
  const page = attempt && (await read(planner, attempt, wanted));
  if (page?.isComplete) return page;
  return read(planner, await byPlan(planner, wanted), wanted);
}

/** Reads a page of the matches among these keys, in their order. */
export function readAmong(planner: Planner, keys: string[], wanted: Omit<PageRequest, "after">): Promise<ResultPage> {
  const rows = sql`select ${columnsOf(planner)}, rank from (${planner.matchesAt(keys)}) o`;
  return read(planner, { rows, order: sql`o.rank` }, wanted);
}

/** Reads a page whose keys earlier statements have found to match. Without a snapshot, one may have changed since. */
export async function readPassing(planner: Planner, keys: string[], wanted: Omit<PageRequest, "after">) {
  const page = await readAmong(planner, keys, { ...wanted, skip: 0 });
  if (planner.snapshot.assumptions && page.rows.length < keys.length) throw new WrongAssumption();
  return page;
}

/** Returns the keys of a page, by reading an index in order and keeping the candidates. */
async function firstInIndex(planner: Planner, access: OrderedAccess, candidates: Candidates, wanted: PageWindow) {
  const { siteId } = planner.snapshot;
  const needed = wanted.skip + wanted.count;
  const found: string[] = [];
  let after = wanted.after && positionOf(access, planner.query, wanted.after);
  for (let size = QUICK_CANDIDATES_PER_ROW * needed; found.length < needed; size *= 4) {
    size = Math.min(size, CANDIDATE_BATCH_SIZE);
    const rows = await planner.run<IndexPosition & { path: string | null }>(sql`
      select entry, key, ${pathOf(siteId, sql`found.key`)} as path
      from (${new OrderedEntries(siteId, planner.query.source, access, after).all()} limit ${size}) found`);
    const kept = new Set<string>();
    for await (const keys of (await candidates.among(rows.flatMap(({ path }) => path ?? []))).keys())
      for (const key of keys) kept.add(key);
    const inOrder = rows.map(({ key }) => key).filter((key) => kept.has(key));
    found.push(...(await planner.passing(inOrder, needed - found.length)));
    if (rows.length < size) break;
    after = rows.at(-1);
  }
  return found.slice(wanted.skip);
}

/** Reads the page, its total and the planner's precondition in one statement, and so at one instant. */
async function read(planner: Planner, source: OrderedRows, wanted: Omit<PageRequest, "after">) {
  const { count, skip, maxBytes, needsTotal } = wanted;
  const { rows, order, prelude = sql``, isComplete = sql`true` } = source;
  const total = needsTotal ? sql`(${await countOf(planner)})` : sql`null`;
  const position = wanted.needsPosition
    ? sql`(select last_change from store_state where site_id = ${planner.snapshot.siteId}) as position,`
    : sql``;
  // The join gives an empty page one row of nulls, so no row at all means that the precondition has failed.
  const found = await planner.run<PageRow>(sql`
    ${prelude} select ${total} as total, ${position} (${isComplete}) as is_complete, path, etag, ${TIMES}${planner.query.source.moreColumns},
      case when ordinal = 1 or bytes <= ${maxBytes} then fields end as fields
    from (select) header left join (
      select *, row_number() over running as ordinal, sum(size) over running as bytes
      from (select * from (${rows}) o order by ${order} limit ${count} offset ${skip}) o
      window running as (order by ${order} rows unbounded preceding)
    ) page on true where ${planner.precondition()} order by ordinal`);
  const [first] = found;
  if (!first) throw new WrongAssumption();
  const results = (first.path ? found : []).map(({ path, etag, fields, create_ms, update_ms, locale, is_draft }) => ({
    path,
    locale,
    is_draft,
    etag,
    fields,
    create_time: new Date(create_ms),
    update_time: new Date(update_ms),
  }));
  return {
    rows: results,
    total: first.total ?? undefined,
    position: first.position ?? undefined,
    isComplete: first.is_complete,
  };
}

/**
 * Where one index has the order and another narrows the search, the better plan depends on the number of candidates.
 * This attempt saves counting them first. It sorts them if they are very few, and otherwise reads a bounded number of
 * entries in order, which fills the page unless matches are rare.
 */
function quickAttempt(planner: Planner, { after, count, skip }: PageWindow): OrderedRows | undefined {
  const maxCandidates = QUICK_CANDIDATES_PER_ROW * (skip + count);
  const maxEntries = Math.min(QUICK_ENTRIES_PER_ROW * (skip + count), FEW_CANDIDATES);
  const rivals = !planner.query.distinct && maxCandidates <= FEW_CANDIDATES && planner.rivals();
  if (!rivals) return undefined;
  const entries = entriesAfter(planner, rivals.ordered, after);
  const areFew = sql`(select are_few from probe)`;
  const either = entries.merge([
    entries.among(sql`select unnest(keys) as key from probe where are_few`),
    sql`${entries.all()} limit case when ${areFew} then 0 else ${maxEntries}::int end`,
  ]);
  return {
    ...throughIndex(planner, rivals.ordered, either),
    prelude: sql`with probe as materialized (select array_agg(key) as keys, count(*) < ${maxCandidates} as are_few
      from (select key from (${rivals.candidates}) keys limit ${maxCandidates}) keys)`,
    isComplete: sql`${areFew} or count(path) over () = ${count}
      or (select key from (${entries.all()} offset ${maxEntries} limit 1) unread) is null`,
  };
}

async function byPlan(planner: Planner, { after }: PageWindow): Promise<OrderedRows> {
  const { query } = planner;
  const plan = query.distinct
    ? { matches: firstOfEach(await planner.allMatches(), query.distinct, query) }
    : await planner.page();
  if ("ordered" in plan) {
    const entries = entriesAfter(planner, plan.ordered, after);
    return throughIndex(planner, plan.ordered, plan.among ? entries.among(plan.among) : entries.all());
  }
  if ("matches" in plan && !isInKeyOrder(query))
    return { rows: sql`select * from (${plan.matches}) o where ${follows(query, after)}`, order: orderOf(query) };
  const [direction, beyond] = query.order[0]?.descending ? [sql`desc`, sql`<`] : [sql`asc`, sql`>`];
  const rest = after ? sql`key ${beyond} ${after.key}` : sql`true`;
  const { matches, columns } = "matches" in plan ? { ...plan, columns: ["key"] } : planner.matchesByKey();
  const order = sql.join(columns.map((column) => sql`${sql.id("o", column)} ${direction}`));
  return { rows: sql`select * from (${matches}) o where ${rest}`, order };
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
    rows: sql`select ${columnsOf(planner)}, ordinal as rank from (${sliced.objectsAt(keys)}) o`,
    order: sql`o.rank`,
  };
}

/** Returns the candidates after the cursor if they can be read in order, so that the search can stop early. */
async function candidatesInOrder(planner: Planner, sliced: SlicedMatches, after: Cursor | undefined) {
  const { query } = planner;
  if (query.distinct || query.candidates) return undefined;
  const plan = await planner.page();
  if ("ordered" in plan && !plan.among)
    return indexKeys(sliced, plan.ordered, after && positionOf(plan.ordered, query, after));
  if (!("byKey" in plan)) return undefined;
  return sliced.keysIn(query.collection, { after: after?.key, descending: query.order[0]?.descending });
}

async function* indexKeys(
  { slices, siteId, source }: SlicedMatches,
  access: OrderedAccess,
  start: IndexPosition | undefined,
) {
  for (let after = start; ; ) {
    const entries = new OrderedEntries(siteId, source, access, after).all();
    const rows = await slices.run<IndexPosition>(sql`${entries} limit ${CANDIDATE_BATCH_SIZE}`);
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

const entriesAfter = ({ snapshot, query }: Planner, access: OrderedAccess, after: Cursor | undefined) =>
  new OrderedEntries(snapshot.siteId, query.source, access, after && positionOf(access, query, after));

/** Looks up the entries' objects one by one, until the page is full. */
const throughIndex = (planner: Planner, access: OrderedAccess, entries: Fragment): OrderedRows => ({
  rows: sql`select ${columnsOf(planner)}, found.entry, found.key
    from (${entries} offset 0) found, lateral ${planner.matchAt(sql`found.key`)} o`,
  order: indexOrder(access, "o"),
});

function firstOfEach(matches: Fragment, distinct: SortField, query: Query): Fragment {
  const value = soleValueOf("o", distinct.field, distinct.comparison.form);
  return sql`select distinct on (distinct_value) * from (select *, ${value} as distinct_value from (${matches}) o) o order by distinct_value, ${orderOf(query)}`;
}
