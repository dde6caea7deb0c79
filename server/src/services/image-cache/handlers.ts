import type { ImageCacheDefinition, PurgeCacheRequest } from "#gen/image_cache.js";
import { invalidField, notFound, required } from "../../api/errors.js";
import type { Handlers } from "../../api/service.js";
import { storageFailed } from "../../platform/blobs/file-store.js";
import { visibleInfo } from "../image-ops/index.js";
import type { ResultDetails } from "./delivery/renders.js";
import { grabHandlers } from "./grabs/index.js";
import { startMirrors } from "./mirrors/index.js";
import { spoolHandlers } from "./spools/index.js";
import type { UpkeepParts } from "./upkeep.js";

export function imageCacheHandlers(parts: UpkeepParts): Handlers<ImageCacheDefinition> {
  const service = parts.imageCache;
  const { intake, images, deliveries, cache, results, blobs } = service;

  async function purge(siteId: number, { target }: PurgeCacheRequest): Promise<number> {
    if (!target) throw invalidField("target", "must be one of url, image_id and source_url");
    if (target.$case === "url") return results.purgeRecipe(await deliveries.recipeAt(target.value, siteId));
    const isUrl = target.$case === "sourceUrl";
    const value = required(target.value, isUrl ? "source_url" : "image_id");
    return results.purgeSource(siteId, { $case: isUrl ? "url" : "imageId", value });
  }

  return {
    ...grabHandlers(parts),
    ...startMirrors(parts),
    ...spoolHandlers(parts),
    storeImage: ({ source }, context) => intake.store(source, context),
    uploadImage: (messages, context) => intake.upload(messages, context),
    async *downloadImage({ imageId }, { caller: { site } }) {
      const { image, blobId } = await images.get(site.id, imageId);
      const file = await blobs.read(site.id, blobId, 0, image.sizeBytes);
      if (!file) throw storageFailed(new Error(`the file of blob ${blobId} is missing`));
      try {
        yield { image };
        for await (const chunk of file) yield { chunk };
      } catch (error) {
        throw storageFailed(error);
      } finally {
        file.destroy();
      }
    },
    async getImage({ imageId }, { caller }) {
      const { image } = await images.get(caller.site.id, imageId);
      return { image: { ...image, info: image.info && visibleInfo(image.info, caller) } };
    },
    listImages: (request, { caller }) => images.list(caller.site.id, request),
    async deleteImage({ imageId }, { caller }) {
      if (!(await service.deleteImage(caller.site.id, required(imageId, "image_id")))) throw notFound("image", imageId);
      return {};
    },
    deliver: (request, context) => deliveries.deliver(request, context),
    deliverSet: (request, context) => deliveries.deliverSet(request, context),
    batchDeliverSet: async ({ requests }, context) => ({ responses: await deliveries.deliverSets(requests, context) }),
    async getCacheStatus({ url }, { caller: { site } }) {
      const rows = await cache.resultsOf<ResultDetails>(site.id, (await deliveries.recipeAt(url, site.id)).key);
      return { results: rows.map((row) => ({ ...row.details, sizeBytes: row.size, createTime: row.create_time })) };
    },
    purgeCache: async (request, { caller }) => ({ purgedCount: await purge(caller.site.id, request) }),
  };
}
