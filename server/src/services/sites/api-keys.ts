import { hash, randomBytes } from "node:crypto";
import type { Selectable } from "kysely";
import type { ApiKey, CreateApiKeyRequest, CreateApiKeyResponse, RevokeApiKeyRequest } from "#gen/sites.js";
import type { Caller } from "../../api/caller.js";
import {
  checkCharacters,
  invalidField,
  notFound,
  PlinthError,
  quote,
  required,
  siteDeleted,
} from "../../api/errors.js";
import { GRANTABLE_SCOPES, requireScope } from "../../api/scopes.js";
import type { Sql, Tx } from "../../platform/db/database.js";
import { lockUntilCommit } from "../../platform/db/sql/advisory-locks.js";
import type { Tables } from "../../platform/db/tables.js";
import { type CheckPath, grantedPaths, scopesOfKey } from "./key-paths.js";
import { limitsOf, lineageOfNewKey } from "./key-rate-limits.js";

/** The prefix lets secret scanners and people recognise a key. */
export const KEY_PREFIX = "plinth_";
const MAX_LABEL_CHARACTERS = 200;
const MAX_NAMED_KEYS = 20;

type KeyRow = Selectable<Tables["api_keys"]>;

/** A key has 256 random bits, so a fast hash is as good as a slow one. */
export const digestKey = (secret: string): string => hash("sha256", secret, "base64");

const keysOf = (sql: Sql, siteId: number) => sql.selectFrom("api_keys").selectAll().where("site_id", "=", siteId);

/** Serializes making and revoking a site's keys, so that revoking a key cannot miss one that it is making. */
const lockKeys = (tx: Tx, siteId: number) => lockUntilCommit(tx, "keys", siteId);

export async function createApiKey(
  tx: Tx,
  caller: Caller,
  request: CreateApiKeyRequest,
  defaultRate: number,
  checkPath: CheckPath,
): Promise<CreateApiKeyResponse> {
  const { label } = request;
  checkCharacters(label, "label", MAX_LABEL_CHARACTERS);
  const secret = KEY_PREFIX + randomBytes(32).toString("hex");
  const id = randomBytes(8).toString("hex");
  await lockKeys(tx, caller.site.id);
  const keys = keysOf(tx, caller.site.id);
  const maker = caller.key && (await keys.where("id", "=", caller.key.id).executeTakeFirstOrThrow(siteDeleted));
  if (maker?.revoke_time) throw new PlinthError("API_KEY_INVALID", "the API key has been revoked");
  const row = await tx
    .insertInto("api_keys")
    .values({
      site_id: caller.site.id,
      id,
      digest: Buffer.from(digestKey(secret), "base64"),
      label,
      maker_id: maker?.id,
      scopes: grantedScopes(caller, request.scopes),
      paths: grantedPaths(caller, request, checkPath),
      expire_time: expiry(caller, request.expireTime),
      ...lineageOfNewKey(maker, id, request.rateLimit, defaultRate),
    })
    .returningAll()
    .executeTakeFirstOrThrow();
  return { apiKey: toApiKey(row, defaultRate), secret };
}

export type KeyCaller = Caller & { key: ApiKey };

/** Returns the callers of those digests that belong to a key. All digests are in base64. */
export async function findApiKeys(sql: Sql, digests: string[], defaultRate: number): Promise<Map<string, KeyCaller>> {
  const wanted = digests.map((digest) => Buffer.from(digest, "base64"));
  const rows = await sql
    .selectFrom("api_keys")
    .innerJoin("sites", "sites.id", "site_id")
    .selectAll("api_keys")
    .select("sites.name")
    .where((eb) => eb("digest", "=", eb.fn.any(eb.val(wanted))))
    .execute();
  return new Map(
    rows.map((row) => [
      row.digest.toString("base64"),
      {
        site: { id: row.site_id, name: row.name },
        scopes: scopesOfKey(row),
        key: toApiKey(row, defaultRate),
        rateLimits: limitsOf(row, defaultRate),
        paths: row.paths.length ? row.paths : undefined,
      },
    ]),
  );
}

export async function getApiKey(sql: Sql, siteId: number, id: string, defaultRate: number): Promise<ApiKey> {
  const query = keysOf(sql, siteId).where("id", "=", id);
  return toApiKey(await query.executeTakeFirstOrThrow(() => notFound("API key", id)), defaultRate);
}

export async function listApiKeys(
  sql: Sql,
  siteId: number,
  includeEnded: boolean,
  after: number,
  count: number,
  defaultRate: number,
) {
  let query = keysOf(sql, siteId).where("number", ">", after);
  if (!includeEnded) {
    query = query
      .where("revoke_time", "is", null)
      .where((key) => key("expire_time", "is", null).or("expire_time", ">", new Date()));
  }
  const rows = await query.orderBy("number").limit(count).execute();
  return rows.map((row) => ({ ...toApiKey(row, defaultRate), number: row.number }));
}

/** Revokes a key, and returns the ids of the valid keys that descend from it. */
export async function revokeApiKey(tx: Tx, siteId: number, { id, madeKeys }: RevokeApiKeyRequest): Promise<string[]> {
  await lockKeys(tx, siteId);
  const query = keysOf(tx, siteId).where("id", "=", required(id, "id"));
  const made = await validDescendants(tx, await query.executeTakeFirstOrThrow(() => notFound("API key", id)));
  if (made.length && madeKeys === "MADE_KEYS_UNSPECIFIED") {
    const named = made.slice(0, MAX_NAMED_KEYS).join(", ");
    const others = made.length > MAX_NAMED_KEYS ? ` and ${made.length - MAX_NAMED_KEYS} more` : "";
    const message = `made_keys must say whether to revoke or keep the keys that ${id} made: ${named}${others}`;
    throw new PlinthError("FIELD_INVALID", message, { field: "made_keys", key_ids: named });
  }
  const ids = madeKeys === "MADE_KEYS_REVOKE" ? [id, ...made] : [id];
  await tx
    .updateTable("api_keys")
    .set((key) => ({ revoke_time: key.fn.coalesce("revoke_time", key.fn<Date>("now")) }))
    .where("site_id", "=", siteId)
    .where((key) => key("id", "=", key.fn.any(key.val(ids))))
    .execute();
  return made;
}

/** Finds a key's valid descendants, also those that descend through revoked or expired keys. */
async function validDescendants(tx: Tx, key: KeyRow): Promise<string[]> {
  const relatives = await keysOf(tx, key.site_id)
    .where("first_key_id", "=", key.first_key_id ?? key.id)
    .orderBy("number")
    .execute();
  const family = new Set([key.id]);
  const valid: string[] = [];
  // A maker is older than its keys, so one pass finds them all.
  for (const row of relatives) {
    if (!family.has(makerOf(row))) continue;
    family.add(row.id);
    if (!row.revoke_time && !(row.expire_time && row.expire_time <= new Date())) valid.push(row.id);
  }
  return valid;
}

/** Release 0.1.0 recorded no maker, but only the key's first ancestor and the ancestors that have rate limits. */
const makerOf = ({ id, maker_id, rate_limits, first_key_id }: KeyRow): string =>
  maker_id ?? rate_limits.findLast(({ apiKeyId }) => apiKeyId !== id)?.apiKeyId ?? first_key_id ?? "";

function grantedScopes(caller: Caller, scopes: string[]): string[] {
  if (!scopes.length) throw invalidField("scopes", "must name at least one scope");
  for (const [index, scope] of scopes.entries()) {
    if (!GRANTABLE_SCOPES.includes(scope)) {
      throw invalidField(`scopes[${index}]`, `must be one of ${GRANTABLE_SCOPES.join(", ")}; not ${quote(scope)}`);
    }
    requireScope(caller, scope, `granting ${scope}`);
  }
  return [...new Set(scopes)];
}

function expiry(caller: Caller, wanted: Date | undefined): Date | undefined {
  const own = caller.key?.expireTime;
  if (!wanted) return own;
  if (wanted <= new Date()) throw invalidField("expire_time", `must be in the future, not ${wanted.toISOString()}`);
  if (own && wanted > own)
    throw invalidField("expire_time", `must not be after the calling key's own, ${own.toISOString()}`);
  return wanted;
}

function toApiKey(row: KeyRow, defaultRate: number): ApiKey {
  return {
    id: row.id,
    label: row.label,
    scopes: row.scopes,
    createTime: row.create_time,
    expireTime: row.expire_time ?? undefined,
    revokeTime: row.revoke_time ?? undefined,
    rateLimit: limitsOf(row, defaultRate).at(-1),
    makerId: makerOf(row),
    paths: row.paths,
  };
}
