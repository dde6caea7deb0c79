// The ImageCache service: stored originals, their delivery over HTTP, and the grabs, mirrors and spools that fetch them.
import { ImageCacheDefinition } from "#gen/image_cache.js";
import { withTraceIds } from "../../platform/telemetry/telemetry.js";
import type { ServiceHost } from "../host.js";
import { deliveryHandlers } from "./delivery/handlers.js";
import { startDelivery } from "./delivery/index.js";
import { grabHandlers } from "./grabs/index.js";
import type { Dependencies, ImageCacheHost } from "./host.js";
import { startMirrors } from "./mirrors/index.js";
import { originalHandlers } from "./originals/handlers.js";
import { Intake } from "./originals/intake.js";
import { reexamineImages } from "./originals/reexamine.js";
import type { ImageCacheSettings } from "./settings.js";
import { spoolHandlers } from "./spools/index.js";

export { SEALED_BY_IMAGE_CACHE } from "./sealed.js";

export function startImageCache(serviceHost: ServiceHost<ImageCacheSettings>, dependencies: Dependencies): void {
  const base = { ...serviceHost, ...dependencies, log: withTraceIds(serviceHost.log, serviceHost.telemetry) };
  const intake = new Intake(base);
  const host: ImageCacheHost = { ...base, intake, ...startDelivery({ ...base, intake }) };
  host.sites.authenticator.onAccessEnded(() => host.results.invalidate());
  host.assets.fonts.onChange(() => host.results.invalidate());
  host.jobs.repeat("reexamining-images", host.settings.maintenanceSeconds, (signal) => reexamineImages(host, signal));
  host.endpoints.addService(ImageCacheDefinition, {
    ...originalHandlers(host),
    ...deliveryHandlers(host),
    ...grabHandlers(host),
    ...startMirrors(host),
    ...spoolHandlers(host),
  });
}
