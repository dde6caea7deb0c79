import type { ImageCacheDefinition } from "#gen/image_cache.js";
import type { Handlers } from "../../../api/service.js";
import { storageFailed } from "../../../platform/blobs/file-store.js";
import { visibleInfo } from "../../image-ops/index.js";
import type { ImageCacheHost } from "../host.js";
import { deleteImage } from "./delete.js";

export function originalHandlers(host: ImageCacheHost) {
  const { intake, blobs } = host;
  const { images } = host.assets;
  return {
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
    deleteImage: (request, context) => deleteImage(host, context, request),
  } satisfies Partial<Handlers<ImageCacheDefinition>>;
}
