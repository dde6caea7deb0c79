import type { ImageCacheDefinition, PurgeCacheRequest } from "#gen/image_cache.js";
import { invalidField, required } from "../../../api/errors.js";
import type { Handlers } from "../../../api/service.js";
import type { Delivery } from "./index.js";
import type { ResultDetails } from "./renders.js";

export function deliveryHandlers({ deliveries, cache, results }: Delivery) {
  async function purge(siteId: number, { target }: PurgeCacheRequest): Promise<number> {
    if (!target) throw invalidField("target", "must be one of url, image_id and source_url");
    if (target.$case === "url") return results.purgeSpec(await deliveries.specAt(target.value, siteId));
    const isUrl = target.$case === "sourceUrl";
    const value = required(target.value, isUrl ? "source_url" : "image_id");
    return results.purgeSource(siteId, { $case: isUrl ? "url" : "imageId", value });
  }

  return {
    deliver: (request, context) => deliveries.deliver(request, context),
    deliverSet: (request, context) => deliveries.deliverSet(request, context),
    batchDeliverSet: async (request, context) => ({ responses: await deliveries.deliverSets(request, context) }),
    async getCacheStatus({ url }, { caller: { site } }) {
      const rows = await cache.resultsOf<ResultDetails>(site.id, (await deliveries.specAt(url, site.id)).key);
      return {
        results: rows.map(({ details: { mimeType, isProvisional = false }, size, create_time }) => ({
          mimeType,
          provisional: isProvisional,
          sizeBytes: size,
          createTime: create_time,
        })),
      };
    },
    purgeCache: async (request, { caller }) => ({ purgedCount: await purge(caller.site.id, request) }),
  } satisfies Partial<Handlers<ImageCacheDefinition>>;
}
