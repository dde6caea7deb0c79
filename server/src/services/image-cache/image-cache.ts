import { shuttingDown } from "../../api/errors.js";
import type { Pager } from "../../api/paging.js";
import type { Blobs } from "../../platform/blobs/blobs.js";
import type { Database } from "../../platform/db/database.js";
import type { Fetcher } from "../../platform/fetch/fetcher.js";
import type { Scratch } from "../../platform/files/scratch.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { PlatformSettings } from "../../platform/settings/index.js";
import type { Log } from "../../platform/telemetry/log.js";
import { type RunnerParts, siteRunner } from "../image-ops/index.js";
import { Cache } from "./delivery/cache/cache.js";
import { Evictor } from "./delivery/cache/evictor.js";
import { Deliveries } from "./delivery/deliveries.js";
import { Origins } from "./delivery/origins.js";
import { RenderLeases } from "./delivery/render-leases.js";
import { Results } from "./delivery/results.js";
import { PICTURES_PATH, pictureRoute } from "./delivery/route.js";
import { TransformSpecs } from "./delivery/transform-specs.js";
import { lendAfresh } from "./lend.js";
import { Intake } from "./originals/intake.js";
import type { ImageCacheSettings } from "./settings.js";
import { StoredImages } from "./stored-images.js";

export interface ImageCacheParts extends RunnerParts {
  database: Database;
  blobs: Blobs;
  fetcher: Fetcher;
  keyring: Keyring;
  pager: Pager;
  scratch: Scratch;
  settings: PlatformSettings & ImageCacheSettings;
  log: Log;
  publicUrl(): string;
}

export type ImageCache = ReturnType<typeof createImageCache>;

/** Joins the service's own parts. */
export function createImageCache(parts: ImageCacheParts) {
  const { database, blobs, fetcher, settings, limits, log } = parts;
  const stopping = new AbortController();
  const { signal } = stopping;
  const maxAgeSeconds = settings.cacheMaxAgeSeconds;

  const images = new StoredImages(database.sql, blobs, parts.pager);
  const lend = lendAfresh(images, fetcher);
  const intake = new Intake({ ...parts, images, lend, run: siteRunner(parts, lend) });
  const recipes = new TransformSpecs(database.sql, parts.keyring, limits);
  const room = new Evictor(database.sql, blobs, settings.cacheBytes, () => void tidy());
  const cache = new Cache(database.sql, blobs, room, log);
  const origins = new Origins(cache, fetcher, maxAgeSeconds);
  const leases = settings.databaseUrl ? new RenderLeases(database.sql) : undefined;
  const results = new Results({ ...parts, images, origins, recipes, cache, leases });
  const deliveries = new Deliveries({ ...parts, images, origins, recipes, intake, maxAgeSeconds });

  // Each replica has uses of its own to write down, so this is no shared job.
  const report = (err: unknown) => signal.aborted || log.warn({ err }, "the cache could not be tidied");
  const tidy = (): Promise<unknown> =>
    Promise.all([room.tidy(signal), recipes.forgetExpired(), leases?.forgetExpired()]).catch(report);
  const timer = setInterval(tidy, settings.maintenanceSeconds * 1000);

  return {
    blobs,
    images,
    lend,
    intake,
    cache,
    results,
    deliveries,
    routes: { [PICTURES_PATH]: pictureRoute(results, settings, log) },
    /** False if there was none. */
    async deleteImage(siteId: number, id: string): Promise<boolean> {
      const existed = await images.delete(siteId, id);
      await results.purgeSource(siteId, { $case: "imageId", value: id });
      return existed;
    },
    async stop(): Promise<void> {
      clearInterval(timer);
      stopping.abort(shuttingDown());
      await cache.settle();
      await room.writeUses().catch(report);
    },
  };
}
