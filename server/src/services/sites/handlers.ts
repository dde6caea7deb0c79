import type { SitesDefinition } from "#gen/sites.js";
import { required } from "../../api/errors.js";
import { requireNoPaths } from "../../api/key-paths.js";
import type { Handlers } from "../../api/service.js";
import { VERSION } from "../../api/version.js";
import { countFitting } from "../../api/wire-size.js";
import type { ServiceHost } from "../host.js";
import { createApiKey, getApiKey, listApiKeys, revokeApiKey } from "./api-keys.js";
import type { KeyAuthenticator } from "./authenticator.js";
import { deleteSite } from "./delete-site.js";
import type { CheckPath } from "./key-paths.js";
import type { SitesSettings } from "./settings.js";
import { createSite, getSite, listSites, setSiteConfig, setSiteQuota } from "./sites.js";

export function sitesHandlers(
  host: ServiceHost<SitesSettings>,
  authenticator: KeyAuthenticator,
  checkPath: CheckPath,
): Handlers<SitesDefinition> {
  const { database, pager, limits } = host;
  const { sql } = database;
  const defaultRate = host.settings.keyCallsPerSecond;
  return {
    async getCaller(_, { caller }) {
      return { site: caller.site.name, apiKey: caller.key, scopes: [...caller.scopes], serverVersion: VERSION, limits };
    },
    createSite: async (request) => ({ site: await createSite(sql, request, limits) }),
    getSite: async (_, { caller }) => ({ site: await getSite(sql, caller.site) }),
    async listSites(request) {
      const { rows, nextPageToken } = await pager.page(request, {
        boundTo: ["sites"],
        fetch: (after: string | undefined, count) => listSites(sql, after ?? "", count),
        cursor: (site) => site.name,
        countFitting,
      });
      return { sites: rows, nextPageToken };
    },
    async deleteSite({ name }) {
      await deleteSite(database, required(name, "name"));
      authenticator.endAccess();
    },
    async setSiteConfig(request, { caller }) {
      requireNoPaths(caller, "changing the site's config, which templates read and are served by,");
      return { site: await setSiteConfig(database, caller, request, limits) };
    },
    setSiteQuota: async ({ quotaBytes }, { caller }) => ({ site: await setSiteQuota(sql, caller.site, quotaBytes) }),
    createApiKey: (request, { caller }) =>
      database.transaction((tx) => createApiKey(tx, caller, request, defaultRate, checkPath)),
    async getApiKey({ id }, { caller }) {
      return { apiKey: await getApiKey(sql, caller.site.id, required(id, "id"), defaultRate) };
    },
    async listApiKeys(request, { caller: { site } }) {
      const { rows, nextPageToken } = await pager.page(request, {
        boundTo: ["API keys", site.id, request.includeEnded],
        fetch: (after: number | undefined, count) =>
          listApiKeys(sql, site.id, request.includeEnded, after ?? 0, count, defaultRate),
        cursor: (key) => key.number,
      });
      return { apiKeys: rows, nextPageToken };
    },
    async revokeApiKey(request, { caller }) {
      const madeKeyIds = await database.transaction((tx) => revokeApiKey(tx, caller.site.id, request));
      authenticator.endAccess();
      return { madeKeyIds };
    },
  };
}
