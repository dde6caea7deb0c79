// The ImageCache service: stored originals, their delivery over HTTP, and the grabs, mirrors and spools that fetch them.
import { ImageCacheDefinition } from "#gen/image_cache.js";
import type { Authenticator } from "../../api/caller.js";
import { withTraceIds } from "../../platform/telemetry/telemetry.js";
import type { ServiceHost } from "../host.js";
import { imageCacheHandlers } from "./handlers.js";
import { createImageCache } from "./image-cache.js";
import type { ImageCacheSettings } from "./settings.js";
import type { UpkeepParts } from "./upkeep.js";

export { SEALED_BY_IMAGE_CACHE } from "./sealed.js";

type Dependencies = Pick<UpkeepParts, "registry" | "store" | "userTypes"> & { authenticator: Authenticator };

export function startImageCache(host: ServiceHost<ImageCacheSettings>, dependencies: Dependencies) {
  const { endpoints, lifecycle } = host;
  const parts = { ...host, ...dependencies, publicUrl: endpoints.publicUrl };
  const imageCache = createImageCache({ ...parts, log: withTraceIds(host.log, host.telemetry) });
  lifecycle.onStop(() => imageCache.stop());
  dependencies.authenticator.onAccessEnded(() => imageCache.results.forget());
  function inBackground(work: { start(): void; stop(): Promise<void> }) {
    lifecycle.onStart(work.start);
    lifecycle.onStop(work.stop);
  }
  endpoints.addService(ImageCacheDefinition, imageCacheHandlers({ ...parts, imageCache, inBackground }));
  for (const [prefix, route] of Object.entries(imageCache.routes)) endpoints.addRoute(prefix, route);
  return { lend: imageCache.lend };
}
