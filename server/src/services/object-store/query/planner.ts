// The query planner picks the index through which a search reads. PostgreSQL cannot, as it knows nothing of what the
// entries and the JSON hold. A plan only narrows the candidates, and the full filter is applied to each of them. The
// planner prefers an index that has the order, and otherwise the one with the fewest candidates, which it counts.

import { sql } from "kysely";
import { queryTimedOut } from "../../../platform/db/errors.js";
import { type Fragment, INTERRUPTIBLE } from "../../../platform/db/sql/fragments.js";
import { runPrepared } from "../../../platform/db/sql/prepared-fragment.js";
import type { Index, SortField } from "../definitions/definition.js";
import { holdsMany } from "../definitions/schema.js";
import { entryPrefix } from "../index-entries.js";
import { beneath, pathOf } from "../path-sql.js";
import { assumptionsHold, isRegularSql } from "./assumptions.js";
import type { Candidates } from "./candidates.js";
import { unionAll } from "./field-sql.js";
import type { FieldTest, Predicate, ReferenceTest } from "./filter.js";
import { matchSql, passesSql } from "./filter-sql.js";
import { accessBy, type IndexAccess, type IndexSpan, startingWith } from "./index-access.js";
import { isInKeyOrder, type Query } from "./query.js";
import { keysReferringTo } from "./reference-access.js";
import { SlicedMatches } from "./sliced-matches.js";
import { QUICK_MS } from "./slices.js";
import type { QuerySnapshot } from "./snapshots.js";
import { hasFewTexts, keysByWords } from "./word-access.js";

/** Up to this many candidates are fetched and sorted. With more, reading in order soon fills a page. */
export const FEW_CANDIDATES = 5000;
const MAX_PROBES = 4;
/** Up to this many of a query's own candidates are looked up without asking an index first. */
const MIN_NARROWED = 500;
/** The embedded database cannot look up more in a quick attempt, so it does not try. */
const MAX_QUICK_CANDIDATES = 20_000;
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

type Access = IndexAccess & { index: Index };

/** A page is read through an index that has the order, perhaps only `among` few candidates; by key; or by sorting. */
export type PagePlan = { ordered: OrderedAccess; among?: Fragment } | { byKey: true } | { matches: Fragment };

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
  private readonly candidateSources: CandidateSource[];
  readonly ordered: OrderedAccess | undefined;
  /** Where an index has the order, this is a source that uses a condition which that index cannot. */
  private readonly rival: CandidateSource | undefined;
  /** This is set once the SQL leaves the database a choice of indexes, which it must make for the actual parameters. */
  private needsCustomPlan: boolean;
  private narrowed: Promise<Candidates | undefined> | undefined;
  private probed: Promise<{ source: CandidateSource; count: number } | undefined> | undefined;

  private constructor(
    readonly snapshot: QuerySnapshot,
    readonly query: Query,
    private readonly indexes: Index[],
    private readonly regular: Set<Index>,
  ) {
    this.sliced = snapshot.slices && new SlicedMatches(snapshot.slices, snapshot.siteId, query.source);
    this.conditions = conjuncts(query.predicate);
    this.usesWordIndex = hasFewTexts(query.predicate);
    this.needsCustomPlan = query.collection.isPattern || readsOtherObjects(query.predicate);
    const accesses = this.accesses(this.conditions);
    const ordered = this.orderedAccess(accesses);
    this.ordered = ordered;
    this.candidateSources = this.sources(this.conditions, accesses);
    this.rival =
      ordered && this.candidateSources.find(({ used }) => used.some((one) => !ordered.used.includes(one as FieldTest)));
  }

  static async for(snapshot: QuerySnapshot, query: Query): Promise<Planner> {
    const indexes = relevantIndexes(query);
    if (snapshot.assumptions || !indexes.length) {
      const isList = ({ field }: SortField) => {
        const declared = query.definition?.fields.get(field.id);
        return declared && holdsMany(declared);
      };
      return new Planner(snapshot, query, indexes, new Set(indexes.filter(({ fields }) => !fields.some(isList))));
    }
    const flags = indexes.map((index) => isRegularSql(snapshot.siteId, query.source.entries, wholeIndex(index, query)));
    const { rows } = await sql<{ flags: boolean[] }>`select array[${sql.join(flags)}] as flags`.execute(snapshot.tx);
    return new Planner(snapshot, query, indexes, new Set(indexes.filter((_, at) => rows[0]?.flags[at])));
  }

  /** Runs a statement that is made of this planner's queries. */
  async run<Row>(statement: Fragment): Promise<Row[]> {
    const { tx, assumptions } = this.snapshot;
    if (!assumptions) return (await statement.execute(tx)).rows as Row[];
    return runPrepared(tx, statement, assumptions.settings[this.needsCustomPlan ? "custom" : "generic"]);
  }

  /** Returns the condition under which the plans give right results. */
  precondition(): Fragment {
    const { siteId, assumptions } = this.snapshot;
    const regular = [...this.regular].map((index) => wholeIndex(index, this.query));
    if (!assumptions) return sql`true`;
    const holds = assumptionsHold(siteId, this.query.source.entries, assumptions, regular);
    return this.query.candidates ? sql`${holds} and ${this.query.candidates.isCurrent}` : holds;
  }

  /** Tells whether the query's own candidates are its matches. */
  get keepsAllCandidates(): boolean {
    return Boolean(this.query.candidates?.areLive) && !this.conditions.length;
  }

  /** Returns the query's own candidates, without those that an index rules out if it has fewer. */
  narrowedCandidates(): Promise<Candidates | undefined> {
    this.narrowed ??= (async () => {
      const { candidates } = this.query;
      const best = candidates && candidates.size > MIN_NARROWED ? await this.smallestSource() : undefined;
      if (!candidates || !best || best.count > FEW_CANDIDATES || best.count > 2 * candidates.size) return candidates;
      const rows = await this.run<{ path: string | null }>(
        sql`select ${pathOf(this.snapshot.siteId, sql`keys.key`)} as path from (${best.source.keys}) keys`,
      );
      return candidates.among([...new Set(rows.flatMap(({ path }) => path ?? []))]);
    })();
    return this.narrowed;
  }

  /** Returns a query for the matches that have these keys, each with its `rank` among them. */
  matchesAt(keys: string[]): Fragment {
    // No key has a line break, and one text is much cheaper to send than an array.
    return sql`select o.*, rank from unnest(string_to_array(${keys.join("\n")}, chr(10))) with ordinality as wanted (wanted, rank),
      lateral ${this.matchAt(sql`wanted`)} o`;
  }

  /** Returns the first `limit` of the keys whose objects match. */
  async passing(keys: string[], limit: number): Promise<string[]> {
    if (this.keepsAllCandidates || !keys.length) return keys.slice(0, limit);
    if (this.sliced) return this.sliced.find(this.query.collection, this.query.predicate, [keys], limit);
    const first = sql`select key from (${this.matchesAt(keys)}) o order by rank limit ${limit}`;
    return (await this.run<{ key: string }>(first)).map(({ key }) => key);
  }

  /** Picks the cheapest plan for one result page. */
  async page(): Promise<PagePlan> {
    const { ordered } = this;
    if (this.query.candidates) return { matches: await this.allMatches() };
    if (ordered && !this.rival) return { ordered };
    if (!ordered && !isInKeyOrder(this.query)) return { matches: await this.allMatches() };
    const best = await this.smallestSource();
    const few = best && best.count <= FEW_CANDIDATES ? best.source : undefined;
    if (ordered) return { ordered, among: few?.keys };
    return few ? { matches: this.matchesAmong(few) } : { byKey: true };
  }

  /** If one index has the order and another narrows the search further, this returns both, without counting. */
  rivals(): { ordered: OrderedAccess; candidates: Fragment } | undefined {
    const { ordered, rival } = this;
    return ordered && rival && !this.query.candidates ? { ordered, candidates: rival.keys } : undefined;
  }

  /** Returns a query for all the matching rows. */
  async allMatches(): Promise<Fragment> {
    const candidates = await this.narrowedCandidates();
    if (candidates) {
      if (this.snapshot.isQuick && candidates.size > MAX_QUICK_CANDIDATES) throw queryTimedOut();
      const batches = [];
      for await (const keys of candidates.keys()) batches.push(keys.join("\n"));
      return this.matchesAt(batches);
    }
    const sources = this.candidateSources;
    return this.matchesAmong(sources.length > 1 ? (await this.smallestSource())?.source : sources[0]);
  }

  /** Returns a query for the matches, and the indexed columns by which they come in the order of their keys. */
  matchesByKey(): { matches: Fragment; columns: string[] } {
    const { source, collection, predicate } = this.query;
    if (collection.isVersioned) return { matches: this.scan(), columns: ["key"] };
    if (!collection.up.isRoot) return { matches: this.matchesAmong(undefined), columns: ["key"] };
    // A top collection has a shape of its own. The primary key, which also holds its children, cannot give this order.
    const { siteId } = this.snapshot;
    const { shape } = collection;
    const matches = sql`select * from objects o where site_id = ${siteId} and shape between ${shape} and ${shape}
      and ${passesSql(siteId, collection, predicate, source)}`;
    return { matches, columns: ["shape", "key"] };
  }

  /** Returns the keys of all the matches of a sliced query. */
  matchingKeys(sliced: SlicedMatches): Promise<string[]> {
    const { collection, predicate } = this.query;
    this.slicedKeys ??= (async () => {
      const own = await this.narrowedCandidates();
      if (own && this.keepsAllCandidates) {
        const all = [];
        for await (const keys of own.keys()) all.push(...keys);
        return all;
      }
      if (own) return sliced.find(collection, predicate, own.keys());
      const keys = await this.indexedCandidates(sliced);
      return sliced.find(collection, predicate, keys ? [keys] : sliced.keysIn(collection));
    })();
    return this.slicedKeys;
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

  /** Returns a LATERAL subquery for a key's object, if it matches. Only the primary key gives the order that it asks for. */
  matchAt(key: Fragment): Fragment {
    return sql`(select * from (select * from ${this.query.source.rows} o where site_id = ${this.snapshot.siteId} and key between ${key} and ${key}
      order by key limit 1) o where ${this.matching()})`;
  }

  private matchesAmong(source: CandidateSource | undefined): Fragment {
    this.needsCustomPlan ||= !source;
    if (!source) return this.scan();
    return sql`select o.* from (select distinct key from (${source.keys}) keys) candidate, lateral ${this.matchAt(sql`candidate.key`)} o`;
  }

  /** Reads the whole collection, or the range of keys that the query is limited to. */
  private scan(): Fragment {
    const { source, collection, idPrefix } = this.query;
    const range = idPrefix ? sql`and ${beneath("o", sql`${collection.prefix + idPrefix}::text`)}` : sql``;
    return sql`select * from ${source.rows} o where site_id = ${this.snapshot.siteId} ${range} and ${this.matching()}`;
  }

  private matching(): Fragment {
    const { source, collection, predicate } = this.query;
    return matchSql(this.snapshot.siteId, collection, predicate, source);
  }

  private smallestSource() {
    this.probed ??= (async () => {
      const sources = this.candidateSources.slice(0, MAX_PROBES);
      if (!sources.length) return undefined;
      const counts = sources.map(
        ({ keys }) =>
          sql`(select count(*)::int from (select from (${keys}) keys limit ${sql.lit(FEW_CANDIDATES + 1)}) few)`,
      );
      const rows = await this.run<{ counts: number[] }>(sql`select array[${sql.join(counts)}] as counts`);
      return sources
        .map((source, at) => ({ source, count: rows[0]?.counts[at] ?? 0 }))
        .sort((a, b) => a.count - b.count)[0];
    })();
    return this.probed;
  }

  private accesses(conditions: Predicate[]): Access[] {
    const { collection } = this.query;
    const all = this.indexes.map((index) => ({
      index,
      ...accessBy(index, collection, conditions, this.regular.has(index)),
    }));
    return all.sort((a, b) => b.used.length - a.used.length);
  }

  private orderedAccess(accesses: Access[]): OrderedAccess | undefined {
    for (const access of accesses) {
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

  private sources(conditions: Predicate[], accesses = this.accesses(conditions)): CandidateSource[] {
    const indexed = accesses.filter(({ used }) => used.length);
    const ofSpans = indexed.map(({ spans, used }) => ({
      used,
      keys: sql`select key from ${spanRows(spans)}, lateral (
        select key from ${this.query.source.entries} e where site_id = ${this.snapshot.siteId} and entry >= low and entry < high
          and ${INTERRUPTIBLE} order by entry, key offset 0) found`,
    }));
    const others = conditions.flatMap((condition) => {
      const keys = this.keysFor(condition);
      return keys ? [{ keys, used: [condition] }] : [];
    });
    return [...others, ...ofSpans];
  }

  private keysFor(condition: Predicate): Fragment | undefined {
    const { source, collection, definition } = this.query;
    if (condition.kind === "any") {
      const branches = condition.parts.flatMap((part) => this.sources(conjuncts(part))[0]?.keys ?? []);
      const isServed = branches.length > 0 && branches.length === condition.parts.length;
      return isServed ? unionAll(branches) : undefined;
    }
    if (condition.kind === "equal" && condition.field.builtIn === "#id" && !collection.isPattern) {
      const keys = condition.values.filter((id) => typeof id === "string").map((id) => collection.child(id).key);
      return sql`select unnest(${keys}::text[]) collate "C" as key`;
    }
    if (condition.kind === "reference" && definition) {
      const targets = this.indexedTargets(condition);
      return targets && keysReferringTo(this.snapshot.siteId, source, definition, condition, targets);
    }
    return definition && this.usesWordIndex
      ? keysByWords(this.snapshot.siteId, source, definition, condition)
      : undefined;
  }

  /** Returns a query for the targets that pass a followed condition, if an index of their collection narrows them. */
  private indexedTargets({ collection, part }: ReferenceTest): Fragment | undefined {
    const definition = this.snapshot.catalog.covering(collection);
    const query = {
      ...this.query,
      source: this.query.source.of(collection),
      collection,
      idPrefix: undefined,
      definition,
      predicate: part,
      order: [],
      distinct: undefined,
      candidates: undefined,
    };
    const planner = new Planner(this.snapshot, query, relevantIndexes(query), new Set());
    // The caller's own condition comes last. It is likely to narrow more than the access rule before it.
    const [own, sources] = [planner.conditions.at(-1), planner.candidateSources];
    const source = sources.find(({ used }) => used.some((one) => one === own)) ?? sources[0];
    return source && sql`select o.* from (${source.keys}) candidate, lateral ${planner.matchAt(sql`candidate.key`)} o`;
  }
}

/** An index can serve a query only if the filter or the order names its first field. */
function relevantIndexes({ definition, predicate, order }: Query): Index[] {
  const tested = (part: Predicate): string[] =>
    "parts" in part ? part.parts.flatMap(tested) : "field" in part ? [part.field.id] : [];
  const named = new Set([...tested(predicate), ...order.map(({ field }) => field.id)]);
  return (definition?.indexes ?? []).filter(({ fields: [first] }) => first && named.has(first.field.id));
}

const wholeIndex = (index: Index, { collection }: Query): IndexSpan => startingWith(entryPrefix(index, collection));

function readsOtherObjects(predicate: Predicate): boolean {
  if ("parts" in predicate) return predicate.parts.some(readsOtherObjects);
  return predicate.kind === "not" ? readsOtherObjects(predicate.part) : "part" in predicate;
}

const conjuncts = (predicate: Predicate): Predicate[] =>
  predicate.kind === "all" ? predicate.parts.flatMap(conjuncts) : [predicate];

const spanRows = (spans: IndexSpan[]): Fragment =>
  sql`unnest(${spans.map(({ from }) => from)}::bytea[], ${spans.map(({ to }) => to)}::bytea[]) as span (low, high)`;
