// Content's preview tokens are not stored. Each names its site's preview generation and the API key that made it,
// so it is revoked by advancing the generation or by revoking the key.
import { sql } from "kysely";
import { siteDeleted } from "../../api/errors.js";
import type { Sql } from "../../platform/db/database.js";

export interface PreviewIssuer {
  generation: number;
  /** The key's id is null for the root key. */
  keyId: string | null;
}

export async function readPreviewGeneration(database: Sql, siteId: number): Promise<number> {
  const query = sql<{ generation: number }>`select preview_generation as generation from sites where id = ${siteId}`;
  const [site] = (await query.execute(database)).rows;
  if (!site) throw siteDeleted();
  return site.generation;
}

export async function advancePreviewGeneration(database: Sql, siteId: number): Promise<void> {
  await sql`update sites set preview_generation = preview_generation + 1 where id = ${siteId}`.execute(database);
}

export async function isPreviewRevoked(database: Sql, siteId: number, issuer: PreviewIssuer): Promise<boolean> {
  const { rows } = await sql`
    select from sites where id = ${siteId} and preview_generation = ${issuer.generation}
      and not exists (select from api_keys where site_id = ${siteId} and id = ${issuer.keyId} and revoke_time is not null)
  `.execute(database);
  return !rows.length;
}
