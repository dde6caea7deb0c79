// Applies several requests in one session, with the outcomes that they would have one after the other.
//
// The objects and idempotency records of all the requests are read first. Each request is then staged in memory, where
// it sees the earlier ones, and is undone alone if it is refused. The group ends before a request that cannot be staged
// like that (`DoesNotFitGroup`). What fails later, in the flush, a hook or the commit, fails the whole transaction, and
// group-commit.ts then finds the request that is to blame.
import { PlinthError } from "../../../api/errors.js";
import type { IdempotencyKey } from "../../../platform/idempotency.js";
import { checkQuota } from "../../sites/index.js";
import { withDefaults } from "../definitions/defaults.js";
import { UNWRITTEN_ROOT } from "../objects.js";
import { linksOf, SiteLinks } from "../references/links.js";
import { applyWrites, type CheckedWrite, preloadWrites } from "./commit.js";
import type { PendingObject } from "./flush.js";
import { RequestRecords, type Results } from "./request-records.js";
import { DoesNotFitGroup, MAX_GROUP_BYTES, type Writer, type WriteSession } from "./session.js";

/** A storage quota counts this much for an object beyond its path and its fields (migrations/012-quotas.ts). */
const QUOTA_ROW_BYTES = 100;

/** The writes of one call, which are applied together or not at all. */
export interface WriteRequest extends Writer {
  signal: AbortSignal;
  writes: CheckedWrite[];
  key?: IdempotencyKey;
  /** Writes another service's rows in the same transaction, after the objects. It may run again after a rollback. */
  onSaved?(session: WriteSession): Promise<void>;
}

export type Outcome = { results: Results } | { error: unknown };

/** Applies the first of the requests and as many more as fit, and returns their outcomes. Their ids must differ. */
export async function applyGroup(session: WriteSession, requests: WriteRequest[]): Promise<Outcome[]> {
  const ids = requests.flatMap(({ key }) => key?.id ?? []);
  const records = await RequestRecords.load(session, ids);
  const apply = ({ key, writes, onSaved }: WriteRequest) =>
    records.applyOnce(key, async () => {
      const results = await applyWrites(session, writes);
      if (onSaved) session.onSaved(() => onSaved(session));
      return results;
    });

  const outcomes = requests.length > 1 ? await stageTogether(session, requests, apply) : [];
  if (!outcomes.length) {
    const first = requests[0] as WriteRequest;
    session.caller = first.caller;
    outcomes.push({ results: await apply(first) });
  }
  await session.flush();
  await records.save();
  return outcomes;
}

async function stageTogether(
  session: WriteSession,
  requests: WriteRequest[],
  apply: (request: WriteRequest) => Promise<Results>,
): Promise<Outcome[]> {
  const writes = requests.flatMap((request) => request.writes);
  const { limits } = session;
  await preloadWrites(session, writes, { ...limits, batch_bytes: Math.min(limits.batch_bytes, MAX_GROUP_BYTES) });
  await preloadTargets(session, requests);
  const outcomes: Outcome[] = [];
  const growths: number[] = [];
  for (const request of requests) {
    try {
      const objects = await session.stageInGroup(request.caller, async () => {
        request.signal.throwIfAborted();
        outcomes.push({ results: await apply(request) });
      });
      growths.push(objects.reduce((sum, object) => sum + growthOf(object), 0));
    } catch (error) {
      if (error instanceof DoesNotFitGroup) break;
      outcomes.push({ error });
    }
  }
  await checkPeakStorage(session, growths);
  return outcomes;
}

/** Reads what the requests are likely to refer to. A request that needs more than that runs alone. */
async function preloadTargets(session: WriteSession, requests: WriteRequest[]): Promise<void> {
  const { catalog, references } = session;
  if (!SiteLinks.of(catalog).all.length) return;
  const referrersOf = ({ writes, caller }: WriteRequest) =>
    writes.flatMap(({ path, givenFields }) => {
      const definition = catalog.covering(path.up);
      if (!definition || !givenFields || !linksOf(definition).length) return [];
      const owner = definition.ownerName === undefined ? {} : { [definition.ownerName]: caller?.actingFor?.user?.id };
      try {
        return { path, definition, fields: withDefaults({ ...owner, ...givenFields() }, definition) };
      } catch (error) {
        // The request gets this error when it is staged.
        if (error instanceof PlinthError) return [];
        throw error;
      }
    });
  const forUsers = requests.filter(({ caller }) => caller?.actingFor);
  // A user may refer only to what a rule lets them read, and a rule needs the fields.
  await session.preload(await references.preload(forUsers.flatMap(referrersOf)));
  await session.preloadExistence(await references.preload(requests.flatMap(referrersOf)));
}

function growthOf({ path, size, stored }: PendingObject): number {
  if (!stored || stored === UNWRITTEN_ROOT) return QUOTA_ROW_BYTES + size + Buffer.byteLength(path.text);
  return size - Buffer.byteLength(JSON.stringify(stored.fields));
}

/** The commit checks the quota against the net growth, in which a request that shrinks would hide one that grows too much. */
async function checkPeakStorage({ tx, siteId }: WriteSession, growths: number[]): Promise<void> {
  let [total, peak] = [0, -Infinity];
  for (const growth of growths) {
    total += growth;
    if (growth > 0) peak = Math.max(peak, total);
  }
  if (peak > -Infinity && growths.some((growth) => growth < 0)) await checkQuota(tx, siteId, peak);
}
