import { sql } from "kysely";
import type { DeleteImageRequest } from "#gen/image_cache.js";
import type { Context } from "../../../api/caller.js";
import { notFound, required } from "../../../api/errors.js";
import { requireScope } from "../../../api/scopes.js";
import type { Tx } from "../../../platform/db/database.js";
import { lockImagesForDeletion } from "../../assets/index.js";
import { imagesInUse, releaseImage } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";

export async function deleteImage(host: ImageCacheHost, { caller, signal }: Context, request: DeleteImageRequest) {
  const [siteId, id] = [caller.site.id, required(request.imageId, "image_id")];
  if (request.force) requireScope(caller, "objects:write", "taking an image out of the objects that hold it");
  const outcome = await deleteUnusedImage(host, siteId, id);
  if (outcome === "missing") throw notFound("image", id);
  if (outcome === "deleted") return;
  // The store's lock keeps out new uses, and the renewal of an object that is about to expire.
  await host.store.write({ siteId, caller, signal }, async (session) => {
    await releaseImage(session, id, request.force);
    await lockSpoolOf(session.tx, siteId, id);
    if (!(await host.assets.images.delete(session.tx, siteId, [id]))) throw notFound("image", id);
  });
  await host.results.purgeSource(siteId, { $case: "imageId", value: id });
}

/** Deletes a stored image and the results that were made from it, unless an object holds it. */
export async function deleteUnusedImage(host: ImageCacheHost, siteId: number, id: string) {
  const outcome = await host.database.transaction(async (tx) => {
    await lockSpoolOf(tx, siteId, id);
    await lockImagesForDeletion(tx, siteId, [id]);
    if ((await imagesInUse(tx, siteId, [id])).size) return "in use";
    return (await host.assets.images.delete(tx, siteId, [id])) ? "deleted" : "missing";
  });
  if (outcome !== "in use") await host.results.purgeSource(siteId, { $case: "imageId", value: id });
  return outcome;
}

/** A trigger subtracts the image from its spool's totals. The spool is locked first, in the same order as in an eviction. */
const lockSpoolOf = (tx: Tx, siteId: number, id: string) =>
  sql`select from spools where site_id = ${siteId}
    and name = (select spool from spool_images where site_id = ${siteId} and image_id = ${id}) for update`.execute(tx);
