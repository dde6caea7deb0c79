// An image's info, placeholder and downscaled copies are derived from its file when it is stored. A release that derives
// them differently marks the images as outdated, by a migration. A job examines those again in the background, one at a
// time, because decoding them all could delay the server's start by hours. A delivery that needs a copy does so at once.
import { ImageSource } from "#gen/image_files.js";
import { PlinthError, type Reason } from "../../../api/errors.js";
import type { Assets } from "../../assets/index.js";
import type { ServiceHost } from "../../host.js";
import type { CacheTasks } from "../tasks.js";

/** After these errors another attempt would fail too, so the image keeps what it has. */
const FINAL: Reason[] = ["IMAGE_UNREADABLE", "LIMIT_EXCEEDED", "NOT_FOUND"];
const SCOPES = new Set(["images:use", "images:write"]);
const FAILED = "a stored image could not be examined again";

type Host = ServiceHost & { assets: Assets };

export async function reexamineImages(host: Host, signal: AbortSignal) {
  const { images } = host.assets;
  for (let image = await images.nextOutdated(0); image; image = await images.nextOutdated(image.number)) {
    const { siteId, id } = image;
    await reexamineImage(host, siteId, id, signal).catch((err) => {
      signal.throwIfAborted();
      host.log.warn({ err, siteId, imageId: id }, FAILED);
    });
  }
}

/** Throws if the image is still outdated afterwards. */
export async function reexamineImage({ assets, log }: Host, siteId: number, id: string, signal: AbortSignal) {
  const source = ImageSource.create({ kind: { $case: "imageId", value: id } });
  const request = { source, upload: undefined, downscales: true };
  const owner = { caller: { site: { id: siteId }, scopes: SCOPES }, signal };
  try {
    await assets.images.refresh(siteId, id, await assets.runner<CacheTasks>()("heavy", "examineImage", request, owner));
  } catch (err) {
    if (!(err instanceof PlinthError && FINAL.includes(err.reason))) throw err;
    log.warn({ err, siteId, imageId: id }, FAILED);
    await assets.images.markCurrent(siteId, id);
  }
}
