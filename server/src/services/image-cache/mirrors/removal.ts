import { sql } from "kysely";
import { member, Path } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { deleteUnusedImage } from "../originals/delete.js";
import { listItems } from "./items.js";
import type { MirrorPlan } from "./plan.js";
import { SOURCE_PREFIX } from "./sources.js";
import type { TimeSlice } from "./time-slice.js";
import { ownUrlIn, writerFor } from "./write-back.js";

const SWEEP_BATCH_SIZE = 200;
/** This many objects of the maximum size fit in one write. */
const clearBatchSize = ({ limits }: ImageCacheHost) =>
  Math.min(100, Math.max(1, Math.floor(limits.batch_bytes / limits.object_bytes)));

/** Deletes a batch of the sources and images whose grace period is over, and returns whether there may be more. */
export async function sweep(slice: TimeSlice): Promise<boolean> {
  const { plan, lease, owner } = slice;
  const due = await lease.transaction(async (tx) => {
    const { rows } = await sql<{ hold: string; is_held: boolean }>`
      select hold, (select count(*) from mirror_items where holds @> array[hold collate "default"]) > 0 as is_held
      from mirror_leftovers where mirror_id = ${plan.id} and delete_time <= now() order by delete_time limit ${SWEEP_BATCH_SIZE}
    `.execute(tx);
    return rows;
  });
  if (!due.length) return false;
  const unused = due.filter(({ is_held }) => !is_held).map(({ hold }) => hold);
  const inUse: string[] = [];
  for (const hold of unused) {
    owner.signal.throwIfAborted();
    if (!hold.startsWith(SOURCE_PREFIX) && (await deleteUnusedImage(slice, plan.siteId, hold)) === "in use")
      inUse.push(hold);
  }
  const done = due.map(({ hold }) => hold).filter((hold) => !inUse.includes(hold));
  await lease.transaction((tx) =>
    sql`
      with deleted as (delete from mirror_sources where mirror_id = ${plan.id} and key = any(${unused}::text[])),
      postponed as (
        update mirror_leftovers set delete_time = now() + interval '1 day' where mirror_id = ${plan.id} and hold = any(${inUse}::text[])
      )
      delete from mirror_leftovers where mirror_id = ${plan.id} and hold = any(${done}::text[])
    `.execute(tx),
  );
  return due.length === SWEEP_BATCH_SIZE;
}

/** Removes the mirror's URLs from its objects, and then deletes the images that no object holds. It can be repeated. */
export async function removeImages(host: ImageCacheHost, plan: MirrorPlan, signal: AbortSignal): Promise<void> {
  const { database, store, deliveries } = host;
  for (let after: string | undefined = ""; after !== undefined; ) {
    const items = await listItems(database.sql, plan.id, false, after, clearBatchSize(host));
    await store.write(writerFor(plan, signal), async (session) => {
      await session.preload(items.map(({ path }) => Path.trusted(path)));
      for (const item of items) {
        const path = Path.trusted(item.path);
        const before = (await session.get(path))?.fields ?? {};
        const fields = { ...before };
        for (const { name, written } of item.fields)
          if (await ownUrlIn({ plan, deliveries }, session, member(fields, name), written)) delete fields[name];
        if (Object.keys(fields).length < Object.keys(before).length) await session.save(path, fields);
      }
    });
    after = items.at(-1)?.key;
  }
  const nextIds = (after?: string) =>
    host.assets.images.idsStartingWith(plan.siteId, plan.imagePrefix, SWEEP_BATCH_SIZE, after);
  for (let ids = await nextIds(); ids.length; ids = await nextIds(ids.at(-1))) {
    signal.throwIfAborted();
    for (const id of ids) await deleteUnusedImage(host, plan.siteId, id);
  }
}
