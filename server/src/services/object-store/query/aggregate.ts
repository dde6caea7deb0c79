import { sql } from "kysely";
import {
  type AggregateRequest,
  type AggregateResponse,
  type Aggregation,
  AggregationResult,
  type ValueCount,
} from "#gen/object_store.js";
import type { Context } from "../../../api/caller.js";
import { invalidField, quote } from "../../../api/errors.js";
import { isRounded } from "../../../api/exact-numbers.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import type { Sql } from "../../../platform/db/database.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { Access, requireOverlap } from "../access/access.js";
import { comparisonOf, type Definition } from "../definitions/definition.js";
import { checkDeclared } from "../definitions/strict.js";
import { parseOwnField } from "../field-names.js";
import type { Path } from "../paths.js";
import { hasText, TextSearch } from "../search/text-search.js";
import type { Store } from "../store.js";
import { countOf } from "./count.js";
import { elementsOf, orderForm, sortColumns } from "./field-sql.js";
import { checkNotFollowed } from "./followed-fields.js";
import { Planner } from "./planner.js";
import { readQuery, withDefaultFilters } from "./query.js";

const MAX_AGGREGATIONS = 20;
const DEFAULT_FACET_VALUES = 100;
/** This limits the total size of one facet's values. */
const MAX_FACET_BYTES = 2 ** 20;

type Aggregator = (tx: Sql, planner: Planner) => Promise<Partial<AggregationResult>>;

export function aggregate(
  store: Store,
  context: Context,
  collection: Path,
  request: AggregateRequest,
): Promise<AggregateResponse> {
  const isText = hasText(request, store.limits);
  requireOverlap(context.caller, collection);
  return store.snapshots.query(context.caller.site.id, async (snapshot) => {
    const own = readQuery(collection, { filter: request.filter }, snapshot.catalog, store.limits);
    const access = new Access(context.caller, snapshot.catalog, store.limits);
    const query = access.restrict(
      request.ignoreDefaults ? own : withDefaultFilters(own, snapshot.catalog, store.limits),
    );
    const aggregateAll = readAggregations(request.aggregations, query.definition, store.limits);
    const text = isText ? await TextSearch.open(store, snapshot, query, request, access) : undefined;
    const planner = await (text?.plan() ?? Planner.for(snapshot, query));
    const results = await aggregateAll(planner);
    const [counted] = await planner.run<{ count: number }>(await countOf(planner));
    return { objectCount: counted?.count ?? 0, results, queryResult: await text?.result() };
  });
}

/** Checks a request's aggregations, and returns the function that computes them. It needs a snapshot without assumptions. */
export function readAggregations(
  aggregations: Aggregation[],
  definition: Definition | undefined,
  limits: Limits,
): (planner: Planner) => Promise<AggregationResult[]> {
  if (aggregations.length > MAX_AGGREGATIONS)
    throw invalidField("aggregations", `must be at most ${MAX_AGGREGATIONS}, not ${aggregations.length}`);
  const runs = aggregations.map((one, at) => readAggregation(one, definition, limits, `aggregations[${at}]`));
  return async (planner) => {
    const results = [];
    for (const run of runs) results.push(AggregationResult.create(await run(planner.snapshot.tx, planner)));
    return results;
  };
}

function readAggregation(
  { kind, maxValues }: Aggregation,
  definition: Definition | undefined,
  limits: Limits,
  where: string,
): Aggregator {
  if (!kind) throw invalidField(where, "must be a sum, a minimum, a maximum or a count_by");
  if (maxValues && kind.$case !== "countBy") throw invalidField(`${where}.max_values`, "needs count_by");
  checkLimit(limits, "page_size", maxValues, `${where}.max_values`);
  const named = `${where}.${kind.$case === "countBy" ? "count_by" : kind.$case}`;
  const field = parseOwnField(kind.value, named);
  checkNotFollowed(field, definition, named);
  checkDeclared(definition, field, named);
  const comparison = comparisonOf(field, definition);
  // Each value is read in three forms: for equality, for order, and as it was written.
  const forms = [comparison.form, orderForm(comparison), "exact" as const].map((form) => elementsOf("o", field, form));
  const values = (matches: Fragment) => sql`
    select o.key, value.* from (${matches}) o, rows from (${sql.join(forms)}) as value (compared, ordered, written)
    where jsonb_typeof(compared) in ('boolean', 'number', 'string')`;
  const sorted = (direction: Fragment) =>
    sql.join(sortColumns(sql`compared`, sql`ordered`, comparison).map((column) => sql`${column} ${direction}`));

  if (kind.$case === "countBy") {
    const max = maxValues || DEFAULT_FACET_VALUES;
    const counts = (matches: Fragment) => sql`
      select compared, ordered, count(distinct key), min(written::text collate "C") as written from (${values(matches)}) found
      group by compared, ordered`;
    const sums = (rows: Fragment) => sql`
      select compared, ordered, sum(count)::bigint as count, min(written) as written from (${rows}) parts
      group by compared, ordered`;
    const mostCommon = (rows: Fragment) =>
      sql`select * from (${rows}) counted order by count desc, ${sorted(sql`asc`)} limit ${max + 1}`;
    const groups = { by: "compared", ofSlice: counts, ofGroups: (rows: Fragment) => mostCommon(sums(rows)) };
    return async (tx, planner) => {
      const found = await planner.reduce((matches) => mostCommon(counts(matches)), mostCommon, groups);
      const { rows } = await sql<ValueCount>`
        select count as "objectCount", case when row_number() over running = 1 or sum(length(written)) over running <= ${MAX_FACET_BYTES} then written::jsonb end as value
        from (${found}) commonest window running as (order by count desc, ${sorted(sql`asc`)} rows unbounded preceding)
        order by row_number() over running
      `.execute(tx);
      const valueCounts = rows.slice(0, max).filter(({ value }) => value !== null);
      return { valueCounts, moreValues: valueCounts.length < rows.length };
    };
  }
  if (kind.$case === "sum") {
    return async (tx, planner) => {
      const total = await planner.reduce(
        (matches) =>
          sql`select sum(written::numeric) from (${values(matches)}) found where jsonb_typeof(written) = 'number'`,
        (rows) => sql`select sum(sum) from (${rows}) parts`,
      );
      const { rows } = await sql<{ sum: string | null }>`select sum::text from (${total}) total`.execute(tx);
      const sum = rows[0]?.sum ?? "0";
      if (isRounded(sum))
        throw invalidField(`${where}.sum`, `is too large for a number to keep exactly: ${quote(sum)}`);
      return { value: Number(sum) };
    };
  }
  const first = (rows: Fragment) =>
    sql`select * from (${rows}) found order by ${sorted(kind.$case === "minimum" ? sql`asc` : sql`desc`)}, key limit 1`;
  return async (tx, planner) => {
    const found = await planner.reduce((matches) => first(values(matches)), first);
    const { rows } = await sql<{ written: unknown }>`select written from (${found}) found`.execute(tx);
    return { value: rows[0]?.written };
  };
}
