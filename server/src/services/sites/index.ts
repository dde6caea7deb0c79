// The Sites service: sites, their config and quotas, and the API keys that admission checks.
import { SitesDefinition } from "#gen/sites.js";
import type { Caller } from "../../api/caller.js";
import { GATEKEEPING } from "../../platform/queue/semaphore.js";
import type { ServiceHost } from "../host.js";
import { KeyAuthenticator } from "./authenticator.js";
import { sitesHandlers } from "./handlers.js";
import type { CheckPath } from "./key-paths.js";
import { RateLimiter } from "./rate-limiter.js";
import type { SitesSettings } from "./settings.js";
import { readConfig } from "./sites.js";
import { setDefaultQuota } from "./storage-quota.js";

export {
  advancePreviewGeneration,
  isPreviewRevoked,
  type PreviewIssuer,
  readPreviewGeneration,
} from "./preview-revocation.js";
export { checkQuota } from "./storage-quota.js";

export type Sites = ReturnType<typeof startSites>;

export function startSites(host: ServiceHost<SitesSettings>, { checkPath }: { checkPath: CheckPath }) {
  const { database, settings, lifecycle } = host;
  lifecycle.onPrepare(() => setDefaultQuota(database.sql, settings.siteQuotaBytes));
  const rateLimiter = new RateLimiter(database.sql, host.log);
  lifecycle.onStop(() => rateLimiter.stop());
  const defaultRate = settings.keyCallsPerSecond;
  const authenticator = new KeyAuthenticator(database.of(GATEKEEPING).sql, host.rootKey, rateLimiter, defaultRate);
  host.endpoints.addService(SitesDefinition, sitesHandlers(host, authenticator, checkPath));
  return { authenticator, readConfig: (site: Caller["site"]) => readConfig(database.sql, site) };
}
