// The query planner picks the index through which a search reads. PostgreSQL cannot, as it knows nothing of what the
// entries and the JSON hold. A plan only narrows the candidates, and the full filter is applied to each of them. The
// planner prefers an index that has the order, and otherwise the one with the fewest candidates, which it counts.

import { sql } from "kysely";
import { type Fragment, INTERRUPTIBLE } from "../../../platform/db/sql/fragments.js";
import type { Index, SortField } from "../definitions/definition.js";
import { entryPrefix } from "../index-entries.js";
import { unionAll } from "./field-sql.js";
import type { FieldTest, Predicate } from "./filter.js";
import { matchSql } from "./filter-sql.js";
import { accessBy, type IndexAccess, type IndexSpan, startingWith } from "./index-access.js";
import type { Query } from "./query.js";
import { SlicedMatches } from "./sliced-matches.js";
import { QUICK_MS, type QuerySnapshot } from "./slices.js";
import { hasFewTexts, keysByWords } from "./word-access.js";

/** Up to this many candidates are fetched and sorted. With more, reading in order soon fills a page. */
const FEW_CANDIDATES = 5000;
const MAX_PROBES = 4;
/** A sliced query with more candidates than this reads the whole collection. */
const MAX_SLICED_CANDIDATES = 20_000;

/** A query for a superset of the matches' keys, with the conditions that narrow it. */
interface CandidateSource {
  keys: Fragment;
  used: Predicate[];
}

/** An index that gives the matches in the order asked for. */
export interface OrderedAccess extends IndexAccess {
  span: IndexSpan;
  backwards: boolean;
}

/** A stage builds a query over the rows of another query. */
type QueryStage = (rows: Fragment) => Fragment;

/** These stages aggregate by group. `ofSlice` reduces matches, and `ofGroups` gets all rows that agree in `by`. */
interface GroupedStages {
  by: string;
  ofSlice: QueryStage;
  ofGroups: QueryStage;
}

export class Planner {
  /** This is set if the query runs in slices. */
  readonly sliced: SlicedMatches | undefined;
  private slicedKeys: Promise<string[]> | undefined;
  private readonly conditions: Predicate[];
  private readonly usesWordIndex: boolean;
  private probed: Promise<{ source: CandidateSource; count: number } | undefined> | undefined;

  private constructor(
    readonly snapshot: QuerySnapshot,
    readonly query: Query,
    private readonly regular: Set<Index>,
  ) {
    this.sliced = snapshot.slices && new SlicedMatches(snapshot.slices, snapshot.siteId);
    this.conditions = conjuncts(query.predicate);
    this.usesWordIndex = hasFewTexts(query.predicate);
  }

  static async for(snapshot: QuerySnapshot, query: Query): Promise<Planner> {
    const indexes = query.definition?.indexes ?? [];
    const spans = indexes.map((index) => startingWith(entryPrefix(index, query.collection)));
    const flags = sql<{ regular: boolean }>`
      select not exists (
        select from index_entries where site_id = ${snapshot.siteId} and irregular and entry >= low and entry < high offset 0
      ) as regular from ${spanRows(spans)}`;
    const rows = indexes.length ? (await flags.execute(snapshot.tx)).rows : [];
    return new Planner(snapshot, query, new Set(indexes.filter((_, at) => rows[at]?.regular)));
  }

  /** Picks the cheapest plan for one result page. */
  async page(): Promise<{ ordered: OrderedAccess } | { matches: Fragment }> {
    const ordered = this.orderedAccess();
    const narrowsMore = this.sources(this.conditions).some(({ used }) =>
      used.some((one) => !ordered?.used.includes(one as FieldTest)),
    );
    if (ordered && !narrowsMore) return { ordered };
    const best = await this.smallestSource();
    if (best && best.count <= FEW_CANDIDATES) return { matches: this.matchesAmong(best.source) };
    if (ordered) return { ordered };
    return { matches: this.matchesAmong(this.query.order.length ? best?.source : undefined) };
  }

  /** Returns a query for all the matching rows of `objects`. */
  async allMatches(): Promise<Fragment> {
    return this.matchesAmong((await this.smallestSource())?.source);
  }

  /** Returns the keys of all the matches of a sliced query. */
  matchingKeys(sliced: SlicedMatches): Promise<string[]> {
    const { collection, predicate } = this.query;
    this.slicedKeys ??= this.indexedCandidates(sliced).then((keys) =>
      sliced.find(collection, predicate, keys ? [keys] : sliced.keysIn(collection)),
    );
    return this.slicedKeys;
  }

  async hasFewCandidates(): Promise<boolean> {
    return ((await this.smallestSource())?.count ?? Infinity) <= FEW_CANDIDATES;
  }

  /** Returns the candidates that an index gives, unless they are many or slow to find. */
  private async indexedCandidates({ slices }: SlicedMatches): Promise<string[] | undefined> {
    const best = await this.smallestSource();
    const keys = best && sql`select key from (${best.source.keys}) keys limit ${MAX_SLICED_CANDIDATES}`;
    const rows = keys && (await slices.attempt<{ key: string }>(keys, QUICK_MS));
    return rows && rows.length < MAX_SLICED_CANDIDATES ? [...new Set(rows.map(({ key }) => key))] : undefined;
  }

  /**
   * Returns a query that applies `select` to all the matches. A sliced query applies it to each slice, and then `merge`
   * to the results. If `groups` is given, a sliced query runs its two stages instead of `select`.
   */
  async reduce(select: QueryStage, merge: QueryStage, groups?: GroupedStages): Promise<Fragment> {
    const { sliced } = this;
    if (!sliced) return select(await this.allMatches());
    const { slices } = sliced;
    const keys = await this.matchingKeys(sliced);
    const ofKeys = (slice: string[]) => (groups?.ofSlice ?? select)(sliced.objectsAt(slice));
    return merge(
      await (groups ? slices.collectGroups(keys, ofKeys, groups.by, groups.ofGroups) : slices.collect(keys, ofKeys)),
    );
  }

  /** Returns a LATERAL subquery for a key's object, if it matches. The offset keeps it one look-up for each key. */
  matchAt(key: Fragment): Fragment {
    return sql`(select * from (select * from objects where site_id = ${this.snapshot.siteId} and key = ${key} offset 0) o where ${this.matching()})`;
  }

  private matchesAmong(source: CandidateSource | undefined): Fragment {
    if (!source) return sql`select * from objects o where site_id = ${this.snapshot.siteId} and ${this.matching()}`;
    return sql`select o.* from (select distinct key from (${source.keys}) keys) candidate, lateral ${this.matchAt(sql`candidate.key`)} o`;
  }

  private matching(): Fragment {
    return matchSql(this.snapshot.siteId, this.query.collection, this.query.predicate);
  }

  private smallestSource() {
    this.probed ??= (async () => {
      const sources = this.sources(this.conditions).slice(0, MAX_PROBES);
      if (!sources.length) return undefined;
      const counts = sources.map(
        ({ keys }) =>
          sql`(select count(*)::int from (select from (${keys}) keys limit ${sql.lit(FEW_CANDIDATES + 1)}) few)`,
      );
      const { rows } = await sql<{ counts: number[] }>`select array[${sql.join(counts)}] as counts`.execute(
        this.snapshot.tx,
      );
      return sources
        .map((source, at) => ({ source, count: rows[0]?.counts[at] ?? 0 }))
        .sort((a, b) => a.count - b.count)[0];
    })();
    return this.probed;
  }

  private accesses(conditions: Predicate[]): (IndexAccess & { index: Index })[] {
    const { definition, collection } = this.query;
    const all = (definition?.indexes ?? []).map((index) => ({
      index,
      ...accessBy(index, collection, conditions, this.regular.has(index)),
    }));
    return all.sort((a, b) => b.used.length - a.used.length);
  }

  private orderedAccess(): OrderedAccess | undefined {
    for (const access of this.accesses(this.conditions)) {
      const [span, ...more] = access.spans;
      const isRegular = this.regular.has(access.index);
      if (!span || more.length || (access.free.length && !isRegular)) continue;
      // A field that has one value in every match does not order them.
      const pinned = access.index.fields.slice(0, access.index.fields.length - access.free.length);
      const order = this.query.order.filter(
        ({ field }) => !(isRegular && pinned.some((one) => one.field.id === field.id)),
      );
      const backwards = order[0]?.descending !== access.free[0]?.descending;
      const agrees = (sort: SortField, at: number) =>
        sort.field.id === order[at]?.field.id && (sort.descending !== order[at].descending) === backwards;
      if (order.length === access.free.length && access.free.every(agrees)) return { ...access, span, backwards };
    }
    return undefined;
  }

  private sources(conditions: Predicate[]): CandidateSource[] {
    const indexed = this.accesses(conditions).filter(({ used }) => used.length);
    const ofSpans = indexed.map(({ spans, used }) => ({
      used,
      keys: sql`select key from ${spanRows(spans)}, lateral (
        select key from index_entries where site_id = ${this.snapshot.siteId} and entry >= low and entry < high
          and ${INTERRUPTIBLE} offset 0) found`,
    }));
    const others = conditions.flatMap((condition) => {
      const keys = this.keysFor(condition);
      return keys ? [{ keys, used: [condition] }] : [];
    });
    return [...others, ...ofSpans];
  }

  private keysFor(condition: Predicate): Fragment | undefined {
    const { collection, definition } = this.query;
    if (condition.kind === "any") {
      const branches = condition.parts.flatMap((part) => this.sources(conjuncts(part))[0]?.keys ?? []);
      const isServed = branches.length > 0 && branches.length === condition.parts.length;
      return isServed ? unionAll(branches) : undefined;
    }
    if (condition.kind === "equal" && condition.field.builtIn === "#id" && !collection.isPattern) {
      const keys = condition.values.filter((id) => typeof id === "string").map((id) => collection.child(id).key);
      return sql`select unnest(${keys}::text[]) collate "C" as key`;
    }
    return definition && this.usesWordIndex ? keysByWords(this.snapshot.siteId, definition, condition) : undefined;
  }
}

const conjuncts = (predicate: Predicate): Predicate[] =>
  predicate.kind === "all" ? predicate.parts.flatMap(conjuncts) : [predicate];

const spanRows = (spans: IndexSpan[]): Fragment =>
  sql`unnest(${spans.map(({ from }) => from)}::bytea[], ${spans.map(({ to }) => to)}::bytea[]) as span (low, high)`;
