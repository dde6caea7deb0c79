// A site's quota is counted and enforced by the database: see the migration that makes storage_usage.
import { sql as text } from "kysely";
import type { Storage } from "#gen/sites.js";
import type { Sql } from "../../platform/db/database.js";

/** Of a row of `sites`. */
export const STORAGE = text<Storage>`(
  select json_build_object(
    'quotaBytes', coalesce(sites.storage_quota, (select storage_quota from installation where only_row)),
    'quotaIsDefault', sites.storage_quota is null, 'usedBytes', coalesce(total, 0),
    'objectBytes', coalesce(objects, 0), 'contentBytes', coalesce(content, 0), 'imageBytes', coalesce(images, 0),
    'fontBytes', coalesce(fonts, 0), 'templateBytes', coalesce(templates, 0)
  ) from (select) one left join storage_usage on site_id = sites.id
)`.as("storage");

/** The default lives in the database, so that all replicas have the same: that of the last to start. */
export async function setDefaultQuota(sql: Sql, bytes: number): Promise<void> {
  await text`update installation set storage_quota = ${bytes} where only_row and storage_quota <> ${bytes}`.execute(
    sql,
  );
}
