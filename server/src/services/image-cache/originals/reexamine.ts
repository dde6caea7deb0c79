// An image's info, placeholder and downscaled copy are derived from its file when it is stored. A release that reads
// some files differently marks their images as outdated, by a migration, and this job derives those parts again. It
// runs in the background, one image at a time, because decoding them all could delay the server's start by hours.
import { ImageSource } from "#gen/image_files.js";
import { PlinthError, type Reason } from "../../../api/errors.js";
import type { Assets } from "../../assets/index.js";
import type { ServiceHost } from "../../host.js";
import type { CacheTasks } from "../tasks.js";

/** After these errors another attempt would fail too, so the image keeps what it has. */
const FINAL: Reason[] = ["IMAGE_UNREADABLE", "LIMIT_EXCEEDED", "NOT_FOUND"];
const SCOPES = new Set(["images:use", "images:write"]);

export async function reexamineImages({ assets, log }: ServiceHost & { assets: Assets }, signal: AbortSignal) {
  const { images } = assets;
  for (let image = await images.nextOutdated(0); image; image = await images.nextOutdated(image.number)) {
    const { siteId, id } = image;
    const source = ImageSource.create({ kind: { $case: "imageId", value: id } });
    const request = { source, upload: undefined, downscales: true };
    const owner = { caller: { site: { id: siteId }, scopes: SCOPES }, signal };
    try {
      await images.refresh(siteId, id, await assets.runner<CacheTasks>()("heavy", "examineImage", request, owner));
    } catch (err) {
      signal.throwIfAborted();
      log.warn({ err, siteId, imageId: id }, "a stored image could not be examined again");
      if (err instanceof PlinthError && FINAL.includes(err.reason)) await images.markCurrent(siteId, id);
    }
  }
}
