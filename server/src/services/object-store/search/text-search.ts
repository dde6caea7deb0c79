// Answers the `query` of a Search or an Aggregate. The index ranks all objects, whoever asks, and the matches then pass
// through the query engine like any other candidates. So whatever the response says, such as that the matches are partial
// or how a word is spelled, is decided after that, among the objects that the caller may read and the filter keeps.
import type { Hit, QueryMatch, QueryResult, SearchRequest } from "#gen/object_store.js";
import { currentCallScope } from "../../../api/call-scope.js";
import { invalidField, quote } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { QUERY_TIME_LIMIT_MS, queryTimedOut } from "../../../platform/db/errors.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import type { Access } from "../access/access.js";
import type { Catalog } from "../definitions/catalog.js";
import type { ObjectRow } from "../objects.js";
import { fixedStart } from "../path-sql.js";
import { Path } from "../paths.js";
import { EVERYTHING } from "../query/filter.js";
import type { Cursor } from "../query/order.js";
import { Planner } from "../query/planner.js";
import type { Query } from "../query/query.js";
import { fetchResultPage, type PageRequest, type ResultPage } from "../query/result-page.js";
import { QUICK_MS } from "../query/slices.js";
import type { QuerySnapshot } from "../query/snapshots.js";
import type { Store } from "../store.js";
import { correctQuery, highlight, type Query as ParsedQuery } from "./analysis/index.js";
import { IndexReader, isCurrentSql, versionOf } from "./index/reader.js";
import { TextMatches } from "./matches.js";
import { ownPause, type Pause, sharedPause } from "./pause.js";
import { bestPassing, fetchRankedPage, type Sharing } from "./ranked-page.js";
import { type Mode, Ranker } from "./ranking/rank.js";
import type { Ranked, Statistics } from "./ranking/ranking.js";
import { Searchable, textsAt } from "./searchable.js";

const DEFAULT_SNIPPET_LENGTH = 160;
const MAX_SNIPPET_LENGTH = 1000;
/** Where no object need have all the words, the corrected query takes them from this many of the best. */
const CORRECTING_OBJECTS = 5;

type TextRequest = { query: string; queryMatch: QueryMatch } & Partial<
  Pick<SearchRequest, "highlight" | "snippetLength">
>;

/** A cursor also holds what the first page decided. In the order of relevance, it has a score, in a fixed length. */
export interface TextCursor extends Cursor {
  text?: { mode: Mode; statistics: Statistics; path?: string; score?: string };
}

/** Checks a request's text, and tells whether it has one. */
export function hasText({ query, snippetLength = 0, highlight }: TextRequest, limits: Limits): boolean {
  // A text of twice the limit in UTF-16 is too long in any case, and is not counted.
  const length = query.length > 2 * limits.query_characters ? query.length : [...query].length;
  checkLimit(limits, "query_characters", length, "the length of query");
  if (snippetLength > MAX_SNIPPET_LENGTH)
    throw invalidField("snippet_length", `must be at most ${MAX_SNIPPET_LENGTH}, not ${snippetLength}`);
  if (snippetLength && !highlight) throw invalidField("snippet_length", "needs highlight");
  return query.trim() !== "";
}

export class TextSearch {
  private mode: Mode;
  private planner: Planner | undefined;
  /** These are the best matches that pass, if the page began with them. */
  private leaders: string[] | undefined;
  private scores = new Map<string, number>();
  private hasMatches = true;

  private constructor(
    private readonly snapshot: QuerySnapshot,
    private readonly query: Query,
    private readonly request: TextRequest,
    private readonly index: {
      searchable: Searchable;
      ranker: Ranker;
      isCurrent: Fragment;
      sharing: Sharing;
      pause: Pause;
    },
  ) {
    this.mode = request.queryMatch === "QUERY_MATCH_ANY" ? "any" : "all";
  }

  static async open(
    store: Store,
    snapshot: QuerySnapshot,
    query: Query,
    request: TextRequest,
    access: Access,
  ): Promise<TextSearch> {
    const { siteId, tx, assumptions, slices } = snapshot;
    const searchable = Searchable.of(query.definition);
    if (!searchable) {
      const { isVersioned, label } = query.collection;
      const problem = isVersioned
        ? `needs a field with a search_weight in the content type ${quote(label)}`
        : `needs one definition that covers ${quote(label)} and gives a field a search_weight`;
      throw invalidField("query", problem);
    }
    const pause = pauseFor(snapshot);
    const shared = assumptions || slices ? () => store.database.of(siteId).sql : undefined;
    const reader = new IndexReader(store.searchIndexes.cache, tx, siteId, pause, shared);
    const view =
      (assumptions && reader.lastSeen(searchable)) ??
      reader.remember(searchable, await reader.view(searchable, assumptions?.version));
    const rankRequest = {
      parse: (language: string) => searchable.parse(request.query, language),
      weights: searchable.fields.map(({ weight }) => weight),
      prefix: fixedStart(query.collection).prefix,
      hasHidden: access.readable(searchable.definition.collection) !== EVERYTHING,
    };
    const ranker = await Ranker.for(await query.source.segmentsIn(view, reader), rankRequest, reader);
    const isCurrent = isCurrentSql(siteId, searchable.key, view);
    const sharing: Sharing = {
      reads: store.sharedReads,
      isCurrent: ({ indexes }) => indexes?.[searchable.key] === versionOf(view),
    };
    return new TextSearch(snapshot, query, request, { searchable, ranker, isCurrent, sharing, pause });
  }

  /** Returns a planner for the objects that have all the words or, if none passes, for the partial matches. */
  async plan(): Promise<Planner> {
    const planner = await this.rank();
    if (!this.mayFallBack || (await this.hasAny(planner))) return planner;
    this.mode = "most";
    const partial = await this.rank();
    this.hasMatches = await this.hasAny(partial);
    return partial;
  }

  async fetchPage(wanted: PageRequest & { after: TextCursor | undefined }): Promise<ResultPage> {
    const earlier = wanted.after?.text;
    if (earlier) {
      this.mode = earlier.mode;
      return this.read(await this.rank(earlier.statistics), wanted);
    }
    if (wanted.skip) return this.read(await this.plan(), wanted);
    // The page itself shows whether anything passes, which saves a statement.
    const planner = await this.rank();
    if (!this.mayFallBack) return this.read(planner, wanted);
    const page = planner.query.candidates?.size ? await this.read(planner, wanted) : undefined;
    if (page?.rows.length) return page;
    this.mode = "most";
    const partial = await this.read(await this.rank(), wanted);
    this.hasMatches = partial.rows.length > 0;
    return partial;
  }

  /** This is the planner of the matches that the last page was taken from. */
  get pagePlanner(): Planner {
    return this.planner as Planner;
  }

  cursorAt(row: ObjectRow, { key, values }: Cursor): TextCursor {
    const { mode } = this;
    if (this.query.order.length) return { key, values, text: { mode, statistics: {} } };
    const { statistics } = (this.pagePlanner.query.candidates as TextMatches).ranking;
    return {
      key,
      values,
      text: { mode, statistics, path: row.path, score: this.scores.get(row.path)?.toExponential(16) },
    };
  }

  async result(hits: Hit[] = []): Promise<QueryResult> {
    return { partial: this.mode === "most" && this.hasMatches, correctedQuery: await this.correctedQuery(), hits };
  }

  /** Returns a hit for each row, if the request asks for highlights. */
  async hitsIn(rows: ObjectRow[]): Promise<Hit[]> {
    if (!this.request.highlight) return [];
    const { searchable, pause } = this.index;
    const snippetLength = this.request.snippetLength || DEFAULT_SNIPPET_LENGTH;
    const parsed = new Map<string, ParsedQuery>();
    const hits = [];
    for (const { path, fields, locale } of rows) {
      const analyzer = searchable.analyzerOf(fields, locale);
      const query = getOrInsert(parsed, analyzer.code, () => searchable.parse(this.request.query, analyzer.code));
      const highlights = [];
      for (const { declared, format } of searchable.fields) {
        for (const { text, indexes } of textsAt(fields, declared.field.names)) {
          const paused = pause();
          if (paused) await paused;
          const found = highlight(text, query, analyzer, { format, snippetLength });
          if (!found) continue;
          const { matches: ranges, ...excerpt } = found.excerpt;
          highlights.push({ field: declared.name, indexes, ranges: found.matches, snippet: { ...excerpt, ranges } });
        }
      }
      hits.push({ path, highlights });
    }
    return hits;
  }

  private get mayFallBack(): boolean {
    return this.request.queryMatch === "QUERY_MATCH_UNSPECIFIED" && this.index.ranker.hasSeveralClauses;
  }

  private async rank(statistics?: Statistics): Promise<Planner> {
    const { snapshot, query, index } = this;
    const { collection } = query;
    // The ranking is narrowed by the start of the paths, which does not settle a pattern such as "/A/*/B/b/C".
    const isWhole = !collection.isPattern || collection.text === index.searchable.definition.collection.text;
    const areLive = isWhole && !canExpire(collection, snapshot.catalog);
    const candidates = new TextMatches(await index.ranker.rank(this.mode, statistics), areLive, index.isCurrent);
    this.leaders = undefined;
    this.planner = await Planner.for(snapshot, { ...query, candidates });
    return this.planner;
  }

  private async read(planner: Planner, wanted: PageRequest & { after: TextCursor | undefined }): Promise<ResultPage> {
    if (this.query.order.length) return fetchResultPage(planner, wanted);
    const text = wanted.after?.text;
    const after: Ranked | undefined = text && { path: text.path as string, score: Number(text.score) };
    const page = await fetchRankedPage(planner, wanted, after, this.index.sharing);
    this.scores = new Map(page.ranked.map(({ path, score }) => [path, score]));
    if (!after && !wanted.skip && (wanted.count >= this.leaderCount || page.rows.length < wanted.count))
      this.leaders = page.rows.slice(0, this.leaderCount).map(({ path }) => path);
    return page;
  }

  /** If all words must match, the best object has the fewest typos. */
  private get leaderCount(): number {
    return this.mode === "all" ? 1 : CORRECTING_OBJECTS;
  }

  private async hasAny(planner: Planner): Promise<boolean> {
    return (await this.leadersOf(planner)).length > 0;
  }

  private async leadersOf(planner: Planner): Promise<string[]> {
    this.leaders ??= (await bestPassing(planner, this.leaderCount)).map(({ path }) => path);
    return this.leaders;
  }

  private async correctedQuery(): Promise<string> {
    const { ranker } = this.index;
    if (!this.planner || !ranker.hasTypoVariants) return "";
    const corrections = await ranker.corrections(await this.leadersOf(this.planner));
    return corrections.length ? correctQuery(this.request.query, corrections) : "";
  }
}

/** Tells whether a collection's objects, or any above them, can have an expiry time. */
const canExpire = ({ parts }: Path, { all }: Catalog) =>
  all.some(
    ({ expiryField, collection }) =>
      expiryField && collection.overlaps(new Path(parts.slice(0, collection.parts.length))),
  );

/** The pause also stops work that is abandoned or out of time. On the embedded database, a snapshot then goes on in slices. */
function pauseFor({ assumptions, slices, isQuick }: QuerySnapshot): Pause {
  const holdsConnection = !assumptions && !slices;
  const pause = assumptions ? sharedPause : ownPause();
  const deadline = performance.now() + (holdsConnection && isQuick ? QUICK_MS : QUERY_TIME_LIMIT_MS);
  return () => {
    if (performance.now() > deadline) throw queryTimedOut();
    return pause()?.then(() => currentCallScope()?.signal.throwIfAborted());
  };
}
