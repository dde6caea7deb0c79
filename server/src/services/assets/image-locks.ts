// A write that starts to use an image and the image's deletion exclude each other by these row locks.
import { sql } from "kysely";
import { prepared, type Sql } from "../../platform/db/database.js";

const lockForUse = prepared<{ id: string }>(
  "lock_images_for_use",
  `select found.id from unnest($2::text[]) as wanted (id),
    lateral (select id from images where site_id = $1 and id between wanted.id and wanted.id order by id limit 1 for key share) found`,
);

/** Keeps images from being deleted until the commit, and returns those that exist. It waits for a running deletion. */
export async function lockImagesForUse(tx: Sql, siteId: number, ids: string[]): Promise<Set<string>> {
  return new Set((await lockForUse(tx, [siteId, [...new Set(ids)].sort()])).map(({ id }) => id));
}

/** Waits for the writes that have locked the images for use, and keeps others out until the commit. */
export async function lockImagesForDeletion(tx: Sql, siteId: number, ids: string[]): Promise<void> {
  await sql`select from images where site_id = ${siteId} and id = any(${ids}::text[]) order by id for update`.execute(
    tx,
  );
}
