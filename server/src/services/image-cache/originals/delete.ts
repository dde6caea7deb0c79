import { sql } from "kysely";
import type { ImageCacheHost } from "../host.js";

/** Deletes a stored image and the results that were made from it. Returns false if there was no such image. */
export async function deleteImage(host: ImageCacheHost, siteId: number, id: string): Promise<boolean> {
  // A trigger subtracts the image from its spool's totals. The spool is locked first, in the same order as in an eviction.
  const lockSpool = sql`
    select from spools where site_id = ${siteId}
      and name = (select spool from spool_images where site_id = ${siteId} and image_id = ${id}) for update`;
  const deleted = await host.assets.images.delete(host.database.sql, siteId, [id], lockSpool);
  await host.results.purgeSource(siteId, { $case: "imageId", value: id });
  return deleted > 0;
}
