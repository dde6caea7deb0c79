// A token is sealed and not stored, so making one writes nothing. Each use asks the database whether it was revoked.

import type { CreatePreviewTokenRequest, CreatePreviewTokenResponse } from "#gen/content.js";
import { milliseconds } from "../../api/duration.js";
import { invalidField, PlinthError } from "../../api/errors.js";
import { isPreviewRevoked, type PreviewIssuer, readPreviewGeneration } from "../sites/index.js";
import type { ContentCall } from "./call.js";

const PURPOSE = "preview token";
const DEFAULT_LIFETIME_MS = 3_600_000;
const MAX_LIFETIME_MS = 7 * 86_400_000;

type TokenClaims = PreviewIssuer & { expiry: number };

export async function createPreviewToken(
  call: ContentCall,
  { lifetime }: CreatePreviewTokenRequest,
): Promise<CreatePreviewTokenResponse> {
  const ms = lifetime ? milliseconds(lifetime) : DEFAULT_LIFETIME_MS;
  if (ms <= 0 || ms > MAX_LIFETIME_MS) throw invalidField("lifetime", "must be from a millisecond to 7 days");
  const { key } = call.caller;
  const generation = await readPreviewGeneration(call.sql, call.siteId);
  const expiry = Math.min(Date.now() + ms, key?.expireTime?.getTime() ?? Infinity);
  const claims: TokenClaims = { expiry, generation, keyId: key?.id ?? null };
  return { previewToken: call.repository.keyring.seal(PURPOSE, claims, call.siteId), expireTime: new Date(expiry) };
}

export async function checkPreviewToken(call: ContentCall, token: string): Promise<void> {
  const claims = call.repository.keyring.open<TokenClaims>(PURPOSE, token, call.siteId);
  if (!claims || claims.expiry <= Date.now())
    throw new PlinthError("TOKEN_INVALID", "the preview token is unknown or has expired");
  if (await isPreviewRevoked(call.sql, call.siteId, claims))
    throw new PlinthError("TOKEN_INVALID", "the preview token, or the key that made it, was revoked");
}
