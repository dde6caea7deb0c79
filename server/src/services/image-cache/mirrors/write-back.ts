import { sql } from "kysely";
import type { MirrorError } from "#gen/image_mirrors.js";
import { PlinthError } from "../../../api/errors.js";
import { expandScopes } from "../../../api/scopes.js";
import { type Fields, member, objectWithKey, Path, type WriteSession } from "../../object-store/index.js";
import { toMirrorError } from "./errors.js";
import type { FieldState } from "./items.js";
import type { MirrorPlan } from "./plan.js";
import { digestOfValue, isEmpty, type PreparedItem, sourceOf } from "./prepare.js";
import type { TimeSlice } from "./time-slice.js";

interface ItemOutcome {
  key: string;
  fields: FieldState[];
  holds: string[];
  error: MirrorError | undefined;
  due_time: Date | undefined;
  /** The count that the item adds to, if it is part of a run. */
  count: "updated" | "unchanged" | "failed" | undefined;
}

/** A mirror writes like a key with only objects:write, so that the store's hooks hold it to the same rules. */
export const writerFor = ({ siteId }: Pick<MirrorPlan, "siteId">, signal: AbortSignal) => ({
  siteId,
  signal,
  caller: { site: { id: siteId, name: "" }, scopes: expandScopes(["objects:write"]), key: undefined },
});

/** Writes the URLs, the items and the run's counts in one transaction. */
export async function writeBack(
  slice: TimeSlice,
  batch: PreparedItem[],
  runId: number | undefined,
  refusal?: MirrorError,
) {
  const { store, plan, lease, owner } = slice;
  try {
    await store.write(writerFor(plan, owner.signal), async (session) => {
      await lease.renew(session.tx);
      await session.preload(batch.map(({ item }) => Path.trusted(item.path)));
      const outcomes: ItemOutcome[] = [];
      for (const prepared of batch) {
        const outcome = await applyUpdates(slice, session, prepared, refusal);
        if (outcome) outcomes.push(outcome);
      }
      await session.flush();
      await record(session, plan, outcomes, runId);
    });
  } catch (error) {
    if (refusal || owner.signal.aborted || !(error instanceof PlinthError)) throw error;
    const failure = toMirrorError(error, slice.log);
    if (failure.temporary) throw error;
    // The store refused one of the objects, so each is retried alone.
    if (batch.length === 1) await writeBack(slice, batch, runId, failure);
    else for (const one of batch) await writeBack(slice, [one], runId);
  }
}

/** Applies the updates to the object as it is now. Returns undefined if it is gone, or its sources have changed. */
async function applyUpdates(
  slice: TimeSlice,
  session: WriteSession,
  { item, updates }: PreparedItem,
  refusal: MirrorError | undefined,
): Promise<ItemOutcome | undefined> {
  const path = Path.trusted(item.path);
  const object = await session.get(path);
  if (!object) {
    await sql`delete from mirror_items where mirror_id = ${slice.plan.id} and key = ${item.key}`.execute(session.tx);
    return undefined;
  }
  if (updates.some(({ target, source }) => digestOfValue(sourceOf(target, item.path, object.fields)?.value) !== source))
    return undefined;

  const fields: Fields = { ...object.fields };
  const states: FieldState[] = [];
  for (const { target, source, found, failures, written, clear } of updates) {
    const { name } = target;
    const value = member(fields, name);
    const held = await ownUrlIn(slice, session, value, item.fields.find((state) => state.name === name)?.written);
    const isEdited = !held && !isEmpty(value) && digestOfValue(value) !== found;
    if (written && !isEdited && !refusal) {
      fields[name] = written.url;
      states.push({ name, source, written });
    } else if (clear && held && !refusal) {
      delete fields[name];
      states.push({ name, source });
    } else states.push({ name, source, found, failures, isEdited, written: held });
  }
  // Fields that an earlier definition wrote would be left with URLs whose images get deleted.
  for (const state of item.fields) {
    if (states.some(({ name }) => name === state.name) || !state.written) continue;
    if (member(fields, state.name) !== state.written.url) continue;
    if (refusal) states.push(state);
    else delete fields[state.name];
  }
  const isChanged = [...states, ...item.fields].some(
    ({ name }) => member(fields, name) !== member(object.fields, name),
  );
  if (isChanged) await session.save(path, fields);

  const error = refusal ?? updates.find((update) => update.error)?.error;
  const retryTimes = updates.flatMap(({ retryTime }) => retryTime ?? []);
  const holds = [
    ...updates.flatMap((update) => update.holds),
    ...states.flatMap(({ written }) => written?.imageId ?? []),
  ];
  return {
    key: item.key,
    fields: states,
    holds: [...new Set(holds)],
    error,
    due_time: retryTimes.length ? new Date(Math.min(...retryTimes)) : undefined,
    count: item.in_run ? (error ? "failed" : isChanged ? "updated" : "unchanged") : undefined,
  };
}

/** Recognises a URL of this mirror's: the last one that it wrote, or one that came with a stale or copied object. */
export async function ownUrlIn(
  { plan, deliveries }: Pick<TimeSlice, "plan" | "deliveries">,
  { tx }: WriteSession,
  value: unknown,
  last: FieldState["written"],
): Promise<FieldState["written"]> {
  if (typeof value !== "string") return undefined;
  if (value === last?.url) return last;
  const imageId = await deliveries.imageAt(value, plan.siteId, tx);
  return imageId?.startsWith(plan.imagePrefix) ? { url: value, imageId, recipe: "" } : undefined;
}

async function record(
  { tx }: WriteSession,
  plan: MirrorPlan,
  outcomes: ItemOutcome[],
  runId: number | undefined,
): Promise<void> {
  const counted = (kind: ItemOutcome["count"]) => outcomes.filter(({ count }) => count === kind).length;
  // An item that was taken before a run marked it is still to be done for that run.
  const outside = outcomes.filter(({ count }) => !count).map(({ key }) => key);
  const isOwed = sql`item.in_run and item.key = any(${outside}::text[])`;
  await sql`
    with counted as (
      update mirror_runs set updated = updated + ${counted("updated")}, unchanged = unchanged + ${counted("unchanged")},
        failed = failed + ${counted("failed")} where id = ${runId ?? null}
    )
    insert into mirror_items as item (mirror_id, key, path, in_run, due_time, check_time, seen, fields, holds, error)
    select ${plan.id}, given.key, o.path, false, due_time, now(), ${plan.fingerprint}, given.fields, holds, error
    from jsonb_to_recordset(${JSON.stringify(outcomes)}) as given (key text, fields jsonb, holds text[], error jsonb, due_time timestamptz),
      lateral ${objectWithKey(plan.siteId, sql`given.key`)} o
    on conflict (mirror_id, key) do update set (in_run, due_time, check_time, seen, fields, holds, error) =
      (${isOwed}, case when ${isOwed} then item.due_time else excluded.due_time end, excluded.check_time, excluded.seen, excluded.fields, excluded.holds, excluded.error)
  `.execute(tx);
}
