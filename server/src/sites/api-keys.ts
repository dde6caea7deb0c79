import { hash, randomBytes } from "node:crypto";
import type { Selectable } from "kysely";
import type { ApiKey, CreateApiKeyRequest, CreateApiKeyResponse } from "#gen/sites.js";
import type { Sql } from "../db/database.js";
import type { Tables } from "../db/tables.js";
import { checkCharacters, invalidField, notFound, quote, siteDeleted } from "../errors.js";
import type { Caller } from "../rpc/context.js";
import { expandScopes, GRANTABLE_SCOPES, requireScope } from "../rpc/scopes.js";
import { descend, limitsOf } from "./rate-limits.js";

/** Lets secret scanners, and people, know a key when they see one. */
export const KEY_PREFIX = "plinth_";
const MOST_LABEL_CHARACTERS = 200;

/** A key has 256 random bits, so a fast hash is as good as a slow one. */
export const digestKey = (secret: string): string => hash("sha256", secret, "base64");

const keysOf = (sql: Sql, siteId: number) => sql.selectFrom("api_keys").selectAll().where("site_id", "=", siteId);

export async function createApiKey(
  sql: Sql,
  caller: Caller,
  request: CreateApiKeyRequest,
  defaultRate: number,
): Promise<CreateApiKeyResponse> {
  const { label } = request;
  checkCharacters(label, "label", MOST_LABEL_CHARACTERS);
  const secret = KEY_PREFIX + randomBytes(32).toString("hex");
  const id = randomBytes(8).toString("hex");
  const keys = keysOf(sql, caller.site.id);
  const maker = caller.key && (await keys.where("id", "=", caller.key.id).executeTakeFirstOrThrow(siteDeleted));
  const row = await sql
    .insertInto("api_keys")
    .values({
      site_id: caller.site.id,
      id,
      digest: Buffer.from(digestKey(secret), "base64"),
      label,
      scopes: grantedScopes(caller, request.scopes),
      expire_time: expiry(caller, request.expireTime),
      ...descend(maker, id, request.rateLimit, defaultRate),
    })
    .returningAll()
    .executeTakeFirstOrThrow();
  return { apiKey: toApiKey(row, defaultRate), secret };
}

export type KeyCaller = Caller & { key: ApiKey };

/** Those of the digests that are known. All digests are in base64. */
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
        scopes: expandScopes(row.scopes),
        key: toApiKey(row, defaultRate),
        rateLimits: limitsOf(row, defaultRate),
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

export async function revokeApiKey(sql: Sql, siteId: number, id: string): Promise<void> {
  await sql
    .updateTable("api_keys")
    .set((key) => ({ revoke_time: key.fn.coalesce("revoke_time", key.fn<Date>("now")) }))
    .where("site_id", "=", siteId)
    .where("id", "=", id)
    .returning("id")
    .executeTakeFirstOrThrow(() => notFound("API key", id));
}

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

function toApiKey(row: Selectable<Tables["api_keys"]>, defaultRate: number): ApiKey {
  return {
    id: row.id,
    label: row.label,
    scopes: row.scopes,
    createTime: row.create_time,
    expireTime: row.expire_time ?? undefined,
    revokeTime: row.revoke_time ?? undefined,
    rateLimit: limitsOf(row, defaultRate).at(-1),
  };
}
