// A mirror's items are its queue: runs and the store's changes make them due.

import { sql } from "kysely";
import type { MirrorError, MirrorItem } from "#gen/image_mirrors.js";
import type { Sql, Tx } from "../../../platform/db/database.js";
import { type Fields, inCollection, objectsInCollection, objectWithKey, Path } from "../../object-store/index.js";
import type { MirrorPlan } from "./plan.js";
import type { Run } from "./runs.js";

const SCAN_BATCH_SIZE = 500;

/** What the mirror knows about one field that it writes. It is stored as JSON, so its keys cannot be renamed. */
export interface FieldState {
  name: string;
  /** A digest of the source's value. */
  source: string;
  /** A digest of what the field held when that source was first seen. Any other foreign value is someone's edit. */
  found?: string | undefined;
  isEdited?: boolean;
  /** The number of consecutive failures to make the field's URL. */
  failures?: number | undefined;
  /** The URL that was written. `recipe` is a digest of everything that it was made from. */
  written?: { url: string; imageId: string; recipe: string } | undefined;
}

export interface ItemRow {
  key: string;
  path: string;
  in_run: boolean;
  due_time: Date | null;
  check_time: Date | null;
  fields: FieldState[];
  error: MirrorError | null;
}

/** `object` has only the fields that the mirror reads and writes, and is null if the object is gone. */
export type DueItem = ItemRow & { due_time: Date; object: Fields | null; now: Date };

/** Marks a run's next objects due, and drops the items of deleted ones. Returns the last key, or null at the end. */
export async function scan(tx: Tx, plan: MirrorPlan, run: Run, after: string): Promise<string | null> {
  const only = run.options.path ? sql`key = ${Path.trusted(run.options.path).key}` : sql`true`;
  const { rows } = await sql<{ scanned: string | null }>`
    with found as (
      select key, path from ${objectsInCollection(plan.siteId, plan.collection)} o
      where key > ${after} and ${only} order by key limit ${SCAN_BATCH_SIZE}
    ), batch as (
      select count(*) as size, case when count(*) = ${SCAN_BATCH_SIZE} then max(key) end as last from found
    ), marked as (
      insert into mirror_items (mirror_id, key, path, in_run, due_time) select ${plan.id}, key, path, true, ${run.start_time} from found
      on conflict (mirror_id, key) do update set in_run = true, due_time = excluded.due_time
    ), dropped as (
      delete from mirror_items where mirror_id = ${plan.id} and ${only} and key > ${after}
        and key <= coalesce((select last from batch), chr(1114111)) and key not in (select key from found)
    )
    update mirror_runs set scanned = last, total = total + size from batch where id = ${run.id} returning scanned
  `.execute(tx);
  return rows[0]?.scanned ?? null;
}

/**
 * Marks changed objects due, but only those whose mirrored fields differ from how the mirror left them. So neither its
 * own writes nor edits of other fields cause work.
 */
export async function markChanged(tx: Tx, plan: MirrorPlan, paths: string[]): Promise<void> {
  const keys = [...new Set(paths)].map((path) => Path.trusted(path).key);
  await sql`
    with changed as (
      select given.key, found.path, found.seen from unnest(${keys}::text[]) given (key) left join lateral (
        select path, ${plan.fingerprint} as seen from ${objectWithKey(plan.siteId, sql`given.key`)} o
        where ${inCollection("o", plan.collection)}
      ) found on true
    ), dropped as (
      delete from mirror_items where mirror_id = ${plan.id} and key = any(array(select key from changed where path is null))
    )
    insert into mirror_items as item (mirror_id, key, path, in_run, due_time)
    select ${plan.id}, key, path, false, now() from changed
    where path is not null and seen is distinct from (select seen from mirror_items where mirror_id = ${plan.id} and key = changed.key)
    on conflict (mirror_id, key) do update set due_time = least(item.due_time, excluded.due_time)
  `.execute(tx);
}

/**
 * Returns due items other than those `taken`. Changes come before a run's items, so that a long run does not delay
 * them.
 */
export async function dueItems(database: Sql, plan: MirrorPlan, withRun: boolean, taken: string[], count: number) {
  const { rows } = await sql<DueItem>`
    select key, path, in_run, due_time, check_time, fields, error, now() as now,
      (select ${plan.ownFields} from ${objectWithKey(plan.siteId, sql`item.key`)} o) as object
    from mirror_items item
    where mirror_id = ${plan.id} and in_run <= ${withRun} and due_time <= now()::timestamptz(3) and key <> all(${taken}::text[])
    order by in_run, due_time, key limit ${count}
  `.execute(database);
  return rows;
}

export async function listItems(database: Sql, mirrorId: string, failedOnly: boolean, after: string, count: number) {
  const { rows } = await sql<ItemRow>`
    select key, path, in_run, due_time, check_time, fields, error from mirror_items
    where mirror_id = ${mirrorId} and key > ${after} and ${failedOnly ? sql`error is not null` : sql`true`} order by key limit ${count}
  `.execute(database);
  return rows;
}

export function toMirrorItem({ path, fields, error, check_time, due_time }: ItemRow): MirrorItem {
  return {
    path,
    fields: fields.flatMap(({ name, written }) =>
      written ? { field: name, url: written.url, imageId: written.imageId } : [],
    ),
    editedFields: fields.filter(({ isEdited }) => isEdited).map(({ name }) => name),
    error: error ?? undefined,
    checkTime: check_time ?? undefined,
    dueTime: due_time ?? undefined,
  };
}
