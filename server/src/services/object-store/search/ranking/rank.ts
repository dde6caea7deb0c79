// Scores every document that matches a query, one segment at a time.
//
// The score is BM25F: a word's occurrences in all fields are summed, each by its field's weight and length, and then
// saturated. All variants of a word share its inverse document frequency, so a rare misspelling gains nothing. Words that
// stand as they do in the query earn a bonus. Where all words are asked for, tiers come before the score: more words
// matched, then fewer typos, then whole words before prefixes.
//
// The statistics count live documents exactly, so a score does not depend on how the segments happen to be merged.
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import type { Query, QueryWord } from "../analysis/index.js";
import type { LiveSegment, SegmentReader } from "../index/live-segment.js";
import { seek } from "../index/packing.js";
import { POSITIONS, type Postings, type Segment } from "../index/segment.js";
import { type Clause, clausesOf, type Way, WordLookup } from "./clauses.js";
import {
  documentsOf,
  documentsOfAny,
  followedBy,
  type Hits,
  hitsOf,
  KINDS,
  NO_HITS,
  PER_DOCUMENT,
  type Scope,
  STEM,
  TYPO,
  union,
} from "./hits.js";
import { Ranking, type Scored, type Statistics } from "./ranking.js";

const K1 = 1.2;
const B = 0.75;
/** These two lists are indexed by the kind of match. A tier is more than any score, or any sum of lower tiers. */
const FACTORS = [1, 0.7, 0.5, 0.5, 0.3];
const TIERS = [0, 0, -1e4, -1e6, -2e6];
const MATCHED_WORD_TIER = 1e9;
/** Where rarity is left out, a stop word counts for this share of another word. */
const STOP_WORD_RARITY = 0.1;
/** Two neighbours of the query that are neighbours in a document add this share of their mean inverse frequency. */
const ADJACENCY_BONUS: Record<Mode, number> = { all: 1, most: 1, any: 0.3 };

/** A document must match all clauses, or one. With "most", those that match more come first. */
export type Mode = "all" | "most" | "any";

export interface RankRequest {
  parse(language: string): Query;
  weights: number[];
  /** Only documents whose paths start with this are ranked. */
  prefix: string;
  /** Some documents are hidden from the caller. A word's rarity would reveal whether they hold it, and is left out. */
  hasHidden: boolean;
}

/** A query's words, looked up in one segment. */
interface Part {
  live: LiveSegment;
  segment: Segment;
  clauses: Clause[];
  lookup: WordLookup;
}

/** The clauses to match in one segment, by their numbers, each with the ways that are possible there. */
type Plan = Record<"required" | "optional", { at: number; ways: Way[] }[]>;

/** The name is the same in each language's reading of the query. */
const nameOf = ({ start, end }: QueryWord) => `${start}-${end}`;

export class Ranker {
  private constructor(
    private readonly parts: Part[],
    private readonly request: RankRequest,
    private readonly reader: SegmentReader,
  ) {}

  static async for(segments: LiveSegment[], request: RankRequest, reader: SegmentReader): Promise<Ranker> {
    const parsed = new Map<string, Clause[]>();
    const parts = [];
    for (const live of segments) {
      if (!live.liveCount) continue;
      const { language } = live.info;
      const clauses = getOrInsert(parsed, language, () => clausesOf(request.parse(language)));
      const head = reader.head(live);
      const segment = head instanceof Promise ? await head : head;
      parts.push({ live, segment, clauses, lookup: new WordLookup(segment) });
    }
    return new Ranker(parts, request, reader);
  }

  /** Tells whether a document could match some clauses and not all. */
  get hasSeveralClauses(): boolean {
    return this.parts.some(({ clauses }) => clauses.filter(({ isOptional }) => !isOptional).length > 1);
  }

  get hasTypoVariants(): boolean {
    return this.parts.some(({ lookup }) => lookup.hasFoundTypos);
  }

  async rank(mode: Mode, earlier: Statistics = {}): Promise<Ranking> {
    const statistics = { ...(await this.statistics()), ...earlier };
    const scored = [];
    for (const part of this.parts) {
      const paused = this.reader.pause();
      if (paused) await paused;
      const plan = planFor(part, mode);
      const found = plan && (await this.match(part, plan, mode));
      if (found?.documents.length) scored.push(await this.score(part, found, mode, statistics));
    }
    return new Ranking(scored, statistics, this.reader.pause);
  }

  /** Returns a replacement for each word that these documents match only with typos. The first document's word wins. */
  async corrections(paths: string[]): Promise<{ word: QueryWord; term: string }[]> {
    const best = new Map<string, { word: QueryWord; term: string; kind: number }>();
    for (const path of paths) {
      for (const part of this.parts) {
        const { live, segment } = part;
        const document = live.find(segment, path);
        if (document < 0) continue;
        for (const clause of part.clauses) {
          const [word] = clause.words;
          if (!word?.typos || word.optional) continue;
          const note = (term: string, kind: number) => {
            if (kind < (best.get(nameOf(word))?.kind ?? KINDS)) best.set(nameOf(word), { word, term, kind });
          };
          const variants = [...part.lookup.variantsOf(word)].sort(([a], [b]) => a - b);
          const lists = await this.reader.postings(
            live,
            segment,
            variants.map(([entry]) => entry),
          );
          for (const [at, [entry, kind]] of variants.entries()) {
            const { documents, from, to } = lists[at] as Postings;
            const found = seek(documents, from, document, to);
            if (found < to && documents[found] === document) note(segment.dictionary.wordAt(entry), kind);
          }
          const scope = { from: document, to: document + 1, among: undefined };
          for (const way of part.lookup.possibleWays(clause))
            if (way !== clause.ways[0] && (await this.hitsOfWay(part, way, scope)).length) note("", STEM);
        }
      }
    }
    return [...best.values()].filter(({ kind }) => kind >= TYPO).sort((a, b) => a.word.start - b.word.start);
  }

  private async statistics(): Promise<Statistics> {
    const { parts, reader } = this;
    const count = parts.reduce((sum, { live }) => sum + live.liveCount, 0);
    const statistics: Statistics = {};
    for (const field of this.request.weights.keys()) {
      const total = parts.reduce((sum, { live, segment }) => sum + (live.totalLengths(segment)[field] ?? 0), 0);
      statistics[field] = (total ? total / count : 1).toExponential(8);
    }
    const byName = new Map<string, [Part, QueryWord][]>();
    for (const part of parts)
      for (const { words } of part.clauses)
        for (const word of words) getOrInsert(byName, nameOf(word), () => []).push([part, word]);
    for (const [name, found] of byName) {
      if (this.request.hasHidden) {
        statistics[name] = (found[0]?.[1].optional ? STOP_WORD_RARITY : 1).toExponential(8);
        continue;
      }
      let frequency = 0;
      // Prefixes and typos count only for a word that the index lacks.
      for (const method of ["formsOf", "variantsOf"] as const) {
        if (frequency) break;
        for (const [{ live, segment, lookup }, word] of found) {
          const entries = [...lookup[method](word).keys()];
          if (live.deletions.length && entries.length) frequency += await live.frequency(segment, entries, reader);
          else for (const entry of entries) frequency += segment.frequencies[entry] as number;
          const paused = reader.pause();
          if (paused) await paused;
        }
      }
      const having = Math.min(frequency, count);
      statistics[name] = Math.log(1 + (count - having + 0.5) / (having + 0.5)).toExponential(8);
    }
    return statistics;
  }

  /** Returns a segment's matches, and each clause's hits. If all must match, the rarest clause narrows the others. */
  private async match(
    part: Part,
    { required, optional }: Plan,
    mode: Mode,
  ): Promise<{ documents: Uint16Array; hits: Hits[] } | undefined> {
    const { from, to } = part.segment.paths.startingWith(this.request.prefix);
    if (from === to) return undefined;
    const scope: Scope = { from, to, among: undefined };
    const hits = part.clauses.map(() => NO_HITS);
    for (const { at, ways } of required) {
      for (const way of ways) hits[at] = union(hits[at] as Hits, await this.hitsOfWay(part, way, scope));
      if (mode !== "all") continue;
      if (!hits[at]?.length) return undefined;
      scope.among = documentsOf(hits[at]);
    }
    scope.among ??= documentsOfAny(hits, part.live.documents);
    for (const { at, ways } of optional)
      for (const way of ways) hits[at] = union(hits[at] as Hits, await this.hitsOfWay(part, way, scope));
    return { documents: scope.among, hits };
  }

  private async hitsOfWay({ live, segment, lookup }: Part, { words, kind }: Way, scope: Scope): Promise<Hits> {
    let found: Hits | undefined;
    for (const word of words) {
      const paused = this.reader.pause();
      if (paused) await paused;
      if (found?.length === 0) return found;
      const variants = lookup.variantsOf(word);
      const kinds = Array.from(variants.values(), (own) => Math.max(own, kind));
      const lists = this.reader.postings(live, segment, [...variants.keys()]);
      const within = found ? { ...scope, among: documentsOf(found) } : scope;
      const hits = hitsOf(lists instanceof Promise ? await lists : lists, kinds, live, within);
      found = found ? followedBy(found, hits, word.position - (words[0] as QueryWord).position) : hits;
    }
    return found ?? NO_HITS;
  }

  private async score(
    { live, segment, clauses }: Part,
    { documents, hits }: { documents: Uint16Array; hits: Hits[] },
    mode: Mode,
    statistics: Statistics,
  ): Promise<Scored> {
    const scored = { live, segment, documents, scores: new Float64Array(documents.length) };
    const weights = new Float64Array(this.request.weights);
    const fields = { weights, slopes: weights.map((_, field) => B / Number(statistics[field])) };
    const rarities = clauses.map(({ words }) => words.reduce((sum, word) => sum + Number(statistics[nameOf(word)]), 0));
    for (const [at, clause] of clauses.entries()) {
      const [own, rarity, previous] = [hits[at] as Hits, rarities[at] as number, clauses[at - 1]];
      addClause(scored, own, rarity, fields, clause.isOptional ? "any" : mode);
      if (previous && own.length) {
        const distance = (clause.words[0] as QueryWord).position - (previous.words[0] as QueryWord).position;
        const bonus = (ADJACENCY_BONUS[mode] * (rarity + (rarities[at - 1] as number))) / 2;
        let match = 0;
        for (const document of documentsOf(followedBy(hits[at - 1] as Hits, own, distance))) {
          match = seek(documents, match, document);
          if (documents[match] === document) (scored.scores[match] as number) += bonus;
        }
      }
      const paused = this.reader.pause();
      if (paused) await paused;
    }
    return scored;
  }
}

/** Orders the required clauses from the rarest, and returns nothing if the dictionary shows that no document matches. */
function planFor({ clauses, lookup }: Part, mode: Mode): Plan | undefined {
  const plan: Plan = { required: [], optional: [] };
  const byCost = clauses.map((clause, at) => ({ clause, at, cost: clauses.length > 1 ? lookup.estimate(clause) : 0 }));
  for (const { clause, at } of byCost.sort((a, b) => a.cost - b.cost)) {
    const ways = lookup.possibleWays(clause);
    if (ways.length) plan[clause.isOptional ? "optional" : "required"].push({ at, ways });
    else if (mode === "all" && !clause.isOptional) return undefined;
  }
  return plan.required.length ? plan : undefined;
}

function addClause(
  { segment: { lengths, fieldCount }, documents, scores }: Scored,
  hits: Hits,
  rarity: number,
  { weights, slopes }: { weights: Float64Array; slopes: Float64Array },
  mode: Mode,
): void {
  const base = mode === "most" ? MATCHED_WORD_TIER : 0;
  const hasTiers = mode !== "any";
  for (let at = 0, match = 0; at < hits.length && match < documents.length; ) {
    const document = ((hits[at] as number) / PER_DOCUMENT) | 0;
    if ((documents[match] as number) < document) {
      match = seek(documents, match + 1, document);
      continue;
    }
    if (documents[match] !== document) {
      at++;
      continue;
    }
    const end = (document + 1) * PER_DOCUMENT;
    let frequency = 0;
    let best = KINDS;
    for (let lastPlace = -1; at < hits.length && (hits[at] as number) < end; at++) {
      // A bitwise operator keeps the lowest 32 bits, and so drops the document.
      const rest = (hits[at] as number) | 0;
      const place = rest >>> 3;
      // Tokens can share a place, and the best kind comes first.
      if (place === lastPlace) continue;
      lastPlace = place;
      const kind = rest & 7;
      const field = (place / POSITIONS) | 0;
      const length = (lengths[document * fieldCount + field] as number) * (slopes[field] as number);
      frequency += ((FACTORS[kind] as number) * (weights[field] as number)) / (1 - B + length);
      if (kind < best) best = kind;
    }
    const factor = FACTORS[best] as number;
    const score = (rarity * factor * frequency * (K1 + 1)) / (frequency + K1 * factor);
    (scores[match++] as number) += hasTiers ? score + base + (TIERS[best] as number) : score;
  }
}
