// Delivery gives out URLs of transformed images, and serves them over HTTP. `Deliveries` checks a request and encrypts it
// into a URL. When a browser asks for the URL, the route calls `Results`, which holds small results in memory. Below it,
// `Renders` reads the result from the `Cache` or renders it, and `Upgrades` later replaces a quick format with a smaller one.

import { shuttingDown } from "../../../api/errors.js";
import { deleteExpired } from "../../../platform/queue/lease.js";
import { LocalJob } from "../../../platform/queue/local-job.js";
import type { Assets } from "../../assets/index.js";
import type { ServiceHost } from "../../host.js";
import type { Intake } from "../originals/intake.js";
import type { ImageCacheSettings } from "../settings.js";
import { Cache } from "./cache/cache.js";
import { Evictor } from "./cache/evictor.js";
import { Deliveries } from "./deliveries.js";
import { Origins } from "./origins.js";
import { RENDER_LEASES } from "./render-leases.js";
import { Results } from "./results.js";
import { IMAGES_PATH, imageRoute } from "./route.js";
import { TransformSpecs } from "./transform-specs.js";

export type Delivery = ReturnType<typeof startDelivery>;

export function startDelivery(host: ServiceHost<ImageCacheSettings> & { assets: Assets; intake: Intake }) {
  const { database, blobs, settings, log } = host;
  const specs = new TransformSpecs(database.sql, host.keyring, host.limits);
  const evictor = new Evictor(database.sql, blobs, settings.cacheBytes, () => void evict().catch(report));
  const cache = new Cache(database.sql, blobs, evictor, log);
  const origins = new Origins(cache, host.fetcher, settings.cacheMaxAgeSeconds);
  const parts = { ...host, specs, cache, origins };
  const results = new Results(parts);
  host.endpoints.addRoute(IMAGES_PATH, imageRoute(results, settings, log));

  // Every replica has its own cache hits to record, so this is a local job.
  const stopping = new AbortController();
  const report = (err: unknown) => stopping.signal.aborted || log.warn({ err }, "the cache's maintenance failed");
  const evict = (): Promise<unknown> => evictor.run(stopping.signal);
  const maintain = () => Promise.all([evict(), specs.deleteExpired(), deleteExpired(database.sql, RENDER_LEASES)]);
  const maintenance = new LocalJob(settings.maintenanceSeconds * 1000, maintain, report);
  host.lifecycle.onStop(async () => {
    void maintenance.stop();
    stopping.abort(shuttingDown());
    await results.upgrades.stop();
    await cache.flush();
    await evictor.flushHits().catch(report);
  });
  return { cache, results, deliveries: new Deliveries(parts) };
}
