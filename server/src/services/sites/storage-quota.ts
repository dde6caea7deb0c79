// Triggers count and enforce a site's storage quota (platform/db/migrations/012-quotas.ts). This file reads and sets it.
import { sql } from "kysely";
import type { Storage } from "#gen/sites.js";
import type { Sql } from "../../platform/db/database.js";

/** Selects the quota and the usage for a row of `sites`. */
export const STORAGE_USAGE = sql<Storage>`(
  select json_build_object(
    'quotaBytes', coalesce(sites.storage_quota, (select storage_quota from installation where only_row)),
    'quotaIsDefault', sites.storage_quota is null, 'usedBytes', coalesce(total, 0),
    'objectBytes', coalesce(objects, 0), 'contentBytes', coalesce(content, 0), 'imageBytes', coalesce(images, 0),
    'fontBytes', coalesce(fonts, 0), 'templateBytes', coalesce(templates, 0)
  ) from (select) one left join storage_usage on site_id = sites.id
)`.as("storage");

/** Throws if adding `bytes` would exceed the site's quota. This only saves work, as the commit checks exactly. */
export async function checkQuota(db: Sql, siteId: number, bytes: number): Promise<void> {
  const used = sql`coalesce((select total from storage_usage where site_id = ${siteId}), 0)`;
  await sql`select check_storage_quota(${siteId}, ${bytes}::bigint + ${used})`.execute(db);
}

/** The default is stored in the database, so that all replicas use that of the last one to start. */
export async function setDefaultQuota(db: Sql, bytes: number): Promise<void> {
  await sql`update installation set storage_quota = ${bytes} where only_row and storage_quota <> ${bytes}`.execute(db);
}
