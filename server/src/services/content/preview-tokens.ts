// A token is sealed and not stored, so making one writes nothing. Each use asks the database whether it was revoked.
import { sql } from "kysely";
import type { CreatePreviewTokenRequest, CreatePreviewTokenResponse } from "#gen/content.js";
import type { Caller } from "../../api/caller.js";
import { milliseconds } from "../../api/duration.js";
import { invalidField, PlinthError, siteDeleted } from "../../api/errors.js";
import type { ContentRepository } from "./repository.js";

const PURPOSE = "preview token";
const DEFAULT_LIFETIME_MS = 3_600_000;
const MAX_LIFETIME_MS = 7 * 86_400_000;

interface TokenClaims {
  expiry: number;
  generation: number;
  /** This is the id of the key that made the token, or null for the root key. */
  keyId: string | null;
}

export async function createPreviewToken(
  { database, keyring }: ContentRepository,
  { site, key }: Caller,
  { lifetime }: CreatePreviewTokenRequest,
): Promise<CreatePreviewTokenResponse> {
  const ms = lifetime ? milliseconds(lifetime) : DEFAULT_LIFETIME_MS;
  if (ms <= 0 || ms > MAX_LIFETIME_MS) throw invalidField("lifetime", "must be from a millisecond to 7 days");
  const query = sql<{ generation: number }>`select preview_generation as generation from sites where id = ${site.id}`;
  const [current] = (await query.execute(database.of(site.id).sql)).rows;
  if (!current) throw siteDeleted();
  const expiry = Math.min(Date.now() + ms, key?.expireTime?.getTime() ?? Infinity);
  const claims: TokenClaims = { expiry, generation: current.generation, keyId: key?.id ?? null };
  return { previewToken: keyring.seal(PURPOSE, claims, site.id), expireTime: new Date(expiry) };
}

export async function checkPreviewToken(
  { database, keyring }: ContentRepository,
  siteId: number,
  token: string,
): Promise<void> {
  const claims = keyring.open<TokenClaims>(PURPOSE, token, siteId);
  if (!claims || claims.expiry <= Date.now())
    throw new PlinthError("TOKEN_INVALID", "the preview token is unknown or has expired");
  const { rows } = await sql`
    select from sites where id = ${siteId} and preview_generation = ${claims.generation}
      and not exists (select from api_keys where site_id = ${siteId} and id = ${claims.keyId} and revoke_time is not null)
  `.execute(database.of(siteId).sql);
  if (!rows.length) throw new PlinthError("TOKEN_INVALID", "the preview token, or the key that made it, was revoked");
}

export async function revokePreviewTokens({ database }: ContentRepository, siteId: number): Promise<void> {
  const query = sql`update sites set preview_generation = preview_generation + 1 where id = ${siteId}`;
  await query.execute(database.of(siteId).sql);
}
