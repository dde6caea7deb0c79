// Reads a page in the order of relevance. The ranked matches pass through the query's filter and rules, in growing
// batches, until the page is full.
import { sql } from "kysely";
import type { SiteState } from "../expand/select.js";
import { MAX_SHARED_KEYS, type SharedReads } from "../expand/shared-reads.js";
import { WrongAssumption } from "../query/assumptions.js";
import { soleValueOf } from "../query/field-sql.js";
import type { Planner } from "../query/planner.js";
import { type PageRequest, type ResultPage, readAmong, readPassing } from "../query/result-page.js";
import { OBJECTS } from "../query/source.js";
import { keyOfPath, type TextMatches } from "./matches.js";
import type { Ranked } from "./ranking/ranking.js";

/** With a filter, the first attempt takes this many matches for each row that it needs. */
const MATCHES_PER_ROW = 10;
const MAX_STATEMENT_KEYS = 2000;
/** Each batch is a pass over all scores, so one serves several statements. */
const MAX_BATCH_SIZE = 16_000;

export type RankedPage = ResultPage & { ranked: Ranked[] };

/** This lets a page be read in one statement with others, and tells from its result whether the ranking is current. */
export interface Sharing {
  reads: SharedReads;
  isCurrent(state: SiteState): boolean;
}

export async function fetchRankedPage(
  planner: Planner,
  wanted: Omit<PageRequest, "after">,
  after: Ranked | undefined,
  sharing: Sharing,
): Promise<RankedPage> {
  const needed = wanted.skip + wanted.count;
  const { ranking } = planner.query.candidates as TextMatches;
  const size = planner.keepsAllCandidates ? needed : Math.min(MATCHES_PER_ROW * needed, MAX_STATEMENT_KEYS);
  const isCountCostly = wanted.needsTotal && !planner.keepsAllCandidates && ranking.size > size;
  if (!planner.sliced && !planner.query.distinct && !isCountCostly && needed <= MAX_STATEMENT_KEYS) {
    const ranked = await ranking.best(size, after);
    const page =
      (await readShared(planner, ranked, wanted, sharing)) ?? (await readAmong(planner, keysOf(ranked), wanted));
    if (page.rows.length === wanted.count || ranked.length < size || ranking.size === size) return { ...page, ranked };
  }
  const ranked = (await bestPassing(planner, needed, after)).slice(wanted.skip);
  return { ...(await readPassing(planner, keysOf(ranked), wanted)), ranked };
}

/** Reads a small page that needs no filter. Returns undefined for any other, and if its fields take too much room. */
async function readShared(
  { snapshot: { siteId, assumptions }, query, keepsAllCandidates }: Planner,
  ranked: Ranked[],
  { skip, needsTotal, maxBytes }: Omit<PageRequest, "after">,
  sharing: Sharing,
): Promise<ResultPage | undefined> {
  const wanted = ranked.slice(skip);
  if (!assumptions || query.source !== OBJECTS || !keepsAllCandidates || wanted.length > MAX_SHARED_KEYS)
    return undefined;
  const selection = { keys: keysOf(wanted), since: undefined, readsIndexes: true };
  const { state, rows: found } = await sharing.reads.read(siteId, selection, assumptions.settings.generic);
  if (state?.version !== assumptions.version || !sharing.isCurrent(state)) throw new WrongAssumption();
  const rows = wanted.flatMap(({ path }) => found.get(path) ?? []);
  if (rows.some(({ fields }) => !fields) || rows.reduce((sum, { size }) => sum + size, 0) > maxBytes) return undefined;
  return { rows, total: needsTotal ? query.candidates?.size : undefined, position: state.position };
}

/** Returns the best matches after a cursor that pass the filter and the rules. */
export async function bestPassing(planner: Planner, count: number, after?: Ranked): Promise<Ranked[]> {
  const { distinct } = planner.query;
  const found: Ranked[] = [];
  const seen = new Set<string | null>();
  // The best object of a value may lie before the cursor, so `distinct` starts from the top.
  for await (const batch of batches(planner, MATCHES_PER_ROW * count, distinct ? undefined : after)) {
    const byKey = new Map(batch.map((one) => [keyOfPath(one.path), one]));
    const keys = await planner.passing([...byKey.keys()], distinct ? batch.length : count - found.length);
    const values = distinct && (await distinctValues(planner, keys));
    for (const key of keys) {
      const one = byKey.get(key) as Ranked;
      if (values) {
        const value = values.get(key) ?? null;
        if (seen.has(value)) continue;
        seen.add(value);
        if (after && (one.score > after.score || (one.score === after.score && one.path <= after.path))) continue;
      }
      if (found.push(one) === count) return found;
    }
  }
  return found;
}

async function* batches(planner: Planner, firstSize: number, start: Ranked | undefined): AsyncIterable<Ranked[]> {
  let { ranking } = planner.query.candidates as TextMatches;
  for (let size = Math.min(firstSize, MAX_BATCH_SIZE), after = start; ; size = Math.min(4 * size, MAX_BATCH_SIZE)) {
    const batch = await ranking.best(size, after);
    for (let at = 0; at < batch.length; at += MAX_STATEMENT_KEYS) yield batch.slice(at, at + MAX_STATEMENT_KEYS);
    if (batch.length < size) return;
    after = batch.at(-1);
    // Few matches pass, so an index may well narrow them.
    ({ ranking } = (await planner.narrowedCandidates()) as TextMatches);
  }
}

async function distinctValues(planner: Planner, keys: string[]): Promise<Map<string, string | null>> {
  const { distinct } = planner.query;
  if (!distinct || !keys.length) return new Map();
  const value = soleValueOf("o", distinct.field, distinct.comparison.form);
  const rows = await planner.run<{ key: string; digest: string | null }>(sql`
    select key, encode(substr(sha256(convert_to(${value}::text, 'UTF8')), 1, 15), 'base64') as digest
    from (${planner.matchesAt(keys)}) o`);
  return new Map(rows.map(({ key, digest }) => [key, digest]));
}

const keysOf = (ranked: Ranked[]) => ranked.map(({ path }) => keyOfPath(path));
