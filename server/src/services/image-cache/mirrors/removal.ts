import { sql } from "kysely";
import { member, Path } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { deleteImage } from "../originals/delete.js";
import { listItems } from "./items.js";
import type { Plan } from "./plan.js";
import type { Shift } from "./shift.js";
import { SOURCE_PREFIX } from "./sources.js";
import { heldBy, writerFor } from "./write-back.js";

const SWEPT_AT_ONCE = 200;
/** So many of the largest objects fit in one write. */
const clearedAtOnce = ({ limits }: ImageCacheHost) =>
  Math.min(100, Math.max(1, Math.floor(limits.batch_bytes / limits.object_bytes)));

/** Deletes some of the sources and pictures whose grace is over, and returns whether there may be more. */
export async function sweep(shift: Shift): Promise<boolean> {
  const { plan, lease, owner } = shift;
  const due = await lease.transaction(async (tx) => {
    const { rows } = await sql<{ hold: string; is_held: boolean }>`
      select hold, (select count(*) from mirror_items where holds @> array[hold collate "default"]) > 0 as is_held
      from mirror_leftovers where mirror_id = ${plan.id} and delete_time <= now() order by delete_time limit ${SWEPT_AT_ONCE}
    `.execute(tx);
    return rows;
  });
  if (!due.length) return false;
  const unused = due.filter(({ is_held }) => !is_held).map(({ hold }) => hold);
  for (const hold of unused) {
    owner.signal.throwIfAborted();
    if (!hold.startsWith(SOURCE_PREFIX)) await deleteImage(shift, plan.siteId, hold);
  }
  await lease.transaction((tx) =>
    sql`
      with forgotten as (delete from mirror_sources where mirror_id = ${plan.id} and key = any(${unused}::text[]))
      delete from mirror_leftovers where mirror_id = ${plan.id} and hold = any(${due.map(({ hold }) => hold)}::text[])
    `.execute(tx),
  );
  return due.length === SWEPT_AT_ONCE;
}

/** Takes the mirror's URLs out of its objects, and only then deletes its pictures. It can be cut off and repeated. */
export async function removePictures(parts: ImageCacheHost, plan: Plan, signal: AbortSignal): Promise<void> {
  const { database, store, deliveries } = parts;
  for (let after: string | undefined = ""; after !== undefined; ) {
    const items = await listItems(database.sql, plan.id, false, after, clearedAtOnce(parts));
    await store.write(writerFor(plan, signal), async (session) => {
      await session.preload(items.map(({ path }) => Path.trusted(path)));
      for (const item of items) {
        const path = Path.trusted(item.path);
        const before = (await session.get(path))?.fields ?? {};
        const fields = { ...before };
        for (const { name, written } of item.fields)
          if (await heldBy({ plan, deliveries }, session, member(fields, name), written)) delete fields[name];
        if (Object.keys(fields).length < Object.keys(before).length) await session.save(path, fields);
      }
    });
    after = items.at(-1)?.key;
  }
  const nextIds = () => parts.assets.images.idsStartingWith(plan.siteId, plan.imagePrefix, SWEPT_AT_ONCE);
  for (let ids = await nextIds(); ids.length; ids = await nextIds()) {
    signal.throwIfAborted();
    for (const id of ids) await deleteImage(parts, plan.siteId, id);
  }
}
