// A mirror that follows changes reads them from the store's feed, and keeps its position in its own row.
import { sql } from "kysely";
import type { Sql } from "../../../platform/db/database.js";
import { isFree } from "../../../platform/queue/lease.js";
import { readChanges } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { markChanged } from "./items.js";
import { MIRROR_LEASES } from "./lease.js";
import { MirrorPlan, type MirrorRow } from "./plan.js";
import { restartRun } from "./runs.js";
import type { TimeSlice } from "./time-slice.js";

async function findFollowers(database: Sql, ids: string[]) {
  const { rows } = await sql<MirrorRow & { epoch: string; number: number }>`
    select id, site_id, name, definition, epoch, followed as number from mirrors where id = any(${ids}) and followed is not null
  `.execute(database);
  return rows;
}

/** Reads the next changes and marks their items due. If they were pruned, it restarts a run and returns "lost". */
export async function follow({ store, database, lease, plan }: TimeSlice): Promise<"done" | "more" | "lost"> {
  const [from] = await findFollowers(database.sql, [plan.id]);
  if (!from) return "done";
  const { paths, position, isLost, hasMore } = await readChanges(store, plan.siteId, plan.collection, from);
  if (!isLost && position.number === from.number) return "done";
  await lease.transaction(async (tx) => {
    await sql`update mirrors set followed = ${position.number}, epoch = ${position.epoch} where id = ${plan.id}`.execute(
      tx,
    );
    if (isLost) await restartRun(tx, plan.id);
    else if (paths.length) await markChanged(tx, plan, paths);
  });
  if (isLost) return "lost";
  return hasMore ? "more" : "done";
}

/**
 * Advances mirrors past the changes of other collections, all in one statement, and returns those that have no work.
 * This counts as their turn in the scheduler's order.
 */
export async function skipUnrelatedChanges(
  { store, database, keyring }: ImageCacheHost,
  ids: string[],
): Promise<string[]> {
  if (!ids.length) return [];
  const reads = (await findFollowers(database.sql, ids)).map(async (row) => {
    const { collection } = MirrorPlan.open(keyring, row);
    const { paths, position, isLost, hasMore } = await readChanges(store, row.site_id, collection, row);
    return paths.length || isLost || hasMore ? [] : [{ id: row.id, after: row.number, through: position.number }];
  });
  // A mirror whose read fails gets a time slice, which reports the cause.
  const skipped = (await Promise.allSettled(reads)).flatMap((read) => (read.status === "fulfilled" ? read.value : []));
  if (!skipped.length) return [];
  await sql`
    update mirrors m set followed = through, lease_time = now() from (
      select id, through from json_to_recordset(${JSON.stringify(skipped)}) given (id uuid, after bigint, through bigint)
      join mirrors using (id) where followed = after and ${sql.raw(isFree(MIRROR_LEASES))}
      for no key update of mirrors skip locked
    ) unlocked where m.id = unlocked.id
  `.execute(database.sql);
  return skipped.map(({ id }) => id);
}
