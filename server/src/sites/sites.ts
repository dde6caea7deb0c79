import { type Selectable, sql as text } from "kysely";
import type { Site, Storage } from "#gen/sites.js";
import { type Database, liftTimeLimit, type Sql } from "../db/database.js";
import type { Tables } from "../db/tables.js";
import { alreadyExists, checkIdentifier, invalidField, notFound, PlinthError } from "../errors.js";
import { checkLimit, type Limits } from "../limits.js";
import type { Caller } from "../rpc/context.js";
import { STORAGE } from "./storage.js";

export const DEFAULT_SITE = "default";

/** jsonb has one spelling for a value, whatever the order of its keys was. */
const CONFIG_ETAG = text<string>`left(encode(sha256(convert_to(config::text, 'UTF8')), 'hex'), 32)`;
const COMPUTED = [STORAGE, CONFIG_ETAG.as("config_etag")] as const;

export async function createSite(sql: Sql, name: string, config: string, quota: number | undefined): Promise<Site> {
  checkIdentifier(name, "name");
  const row = await sql
    .insertInto("sites")
    .values({ name, config, storage_quota: quota })
    .onConflict((conflict) => conflict.doNothing())
    .returningAll()
    .returning(COMPUTED)
    .executeTakeFirstOrThrow(() => alreadyExists("site", name));
  return toSite(row);
}

export function findSite(sql: Sql, name: string): Promise<Caller["site"] | undefined> {
  return sql.selectFrom("sites").select(["id", "name"]).where("name", "=", name).executeTakeFirst();
}

export async function getSite(sql: Sql, site: Caller["site"]): Promise<Site> {
  const query = sql.selectFrom("sites").selectAll().select(COMPUTED).where("id", "=", site.id);
  return toSite(await query.executeTakeFirstOrThrow(() => notFound("site", site.name)));
}

export async function listSites(sql: Sql, after: string, count: number): Promise<Site[]> {
  const rows = await sql
    .selectFrom("sites")
    .selectAll()
    .select(COMPUTED)
    .where("name", ">", after)
    .orderBy("name")
    .limit(count)
    .execute();
  return rows.map(toSite);
}

const updating = (sql: Sql, site: Caller["site"]) =>
  sql.updateTable("sites").where("id", "=", site.id).returningAll().returning(COMPUTED);

export async function setSiteConfig(sql: Sql, site: Caller["site"], config: string, etag: string): Promise<Site> {
  let query = updating(sql, site).set({ config });
  if (etag) query = query.where(text<boolean>`(${CONFIG_ETAG} = ${etag} or config = ${config}::jsonb)`);
  const row = await query.executeTakeFirst();
  if (row) return toSite(row);
  // A site that has just been deleted is NOT_FOUND.
  const { name } = await getSite(sql, site);
  throw new PlinthError("ETAG_MISMATCH", "the site's config has changed since it was read; read it again", { name });
}

export async function setSiteQuota(sql: Sql, site: Caller["site"], bytes: number | undefined): Promise<Site> {
  const query = updating(sql, site).set({ storage_quota: bytes ?? null });
  return toSite(await query.executeTakeFirstOrThrow(() => notFound("site", site.name)));
}

/** The site's rows in every other table go with it, by their foreign keys. */
export async function deleteSite(database: Database, name: string): Promise<void> {
  if (name === DEFAULT_SITE) throw invalidField("name", `is "${DEFAULT_SITE}", the site that cannot be deleted`);
  await database.transaction(async (tx) => {
    await liftTimeLimit(tx);
    const query = tx.deleteFrom("sites").where("name", "=", name).returning("id");
    await query.executeTakeFirstOrThrow(() => notFound("site", name));
  });
}

export function serializeConfig(config: object | undefined, limits: Limits): string {
  const json = JSON.stringify(config ?? {});
  checkLimit(limits, "object_bytes", Buffer.byteLength(json), "the size of config as JSON");
  return json;
}

function toSite(row: Selectable<Tables["sites"]> & { storage: Storage; config_etag: string }): Site {
  const { name, config, storage } = row;
  return { name, config, configEtag: row.config_etag, createTime: row.create_time, storage };
}
