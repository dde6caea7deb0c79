// Content's preview tokens hold while the site's preview generation is unchanged, and their maker's key is not revoked.
import { sql } from "kysely";
import { siteDeleted } from "../../api/errors.js";
import type { Sql } from "../../platform/db/database.js";

export async function previewGeneration(db: Sql, siteId: number): Promise<number> {
  const query = sql<{ generation: number }>`select preview_generation as generation from sites where id = ${siteId}`;
  const [site] = (await query.execute(db)).rows;
  if (!site) throw siteDeleted();
  return site.generation;
}

/** `keyId` is null for the root key. */
export async function hasPreviewAccess(db: Sql, siteId: number, generation: number, keyId: string | null) {
  const { rows } = await sql`
    select from sites where id = ${siteId} and preview_generation = ${generation}
      and not exists (select from api_keys where site_id = ${siteId} and id = ${keyId} and revoke_time is not null)
  `.execute(db);
  return rows.length > 0;
}

export async function revokePreviewAccess(db: Sql, siteId: number): Promise<void> {
  await sql`update sites set preview_generation = preview_generation + 1 where id = ${siteId}`.execute(db);
}
