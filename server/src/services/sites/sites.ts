import type { Selectable } from "kysely";
import type { CreateSiteRequest, SetSiteConfigRequest, Site, Storage } from "#gen/sites.js";
import type { Caller } from "../../api/caller.js";
import { alreadyExists, checkIdentifier, notFound } from "../../api/errors.js";
import { checkSafeNumbers } from "../../api/exact-numbers.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { checkReplacement, droppedKeys, etagOf } from "../../api/replacing.js";
import { type Database, prepared, type Sql } from "../../platform/db/database.js";
import type { Tables } from "../../platform/db/tables.js";
import { checkMailOverride } from "./mail-override.js";
import { STORAGE_USAGE } from "./storage-quota.js";

export const DEFAULT_SITE = "default";

const selectSites = (sql: Sql) => sql.selectFrom("sites").selectAll().select(STORAGE_USAGE);

export async function createSite(sql: Sql, request: CreateSiteRequest, limits: Limits): Promise<Site> {
  const { name } = request;
  checkSafeNumbers(request.config, "config");
  const config = serializeConfig(request.config, limits);
  checkIdentifier(name, "name");
  const row = await sql
    .insertInto("sites")
    .values({ name, config, storage_quota: request.quotaBytes })
    .onConflict((conflict) => conflict.doNothing())
    .returningAll()
    .returning(STORAGE_USAGE)
    .executeTakeFirstOrThrow(() => alreadyExists("site", name));
  return toSite(row);
}

export function findSite(sql: Sql, name: string): Promise<Caller["site"] | undefined> {
  return sql.selectFrom("sites").select(["id", "name"]).where("name", "=", name).executeTakeFirst();
}

export async function getSite(sql: Sql, site: Caller["site"]): Promise<Site> {
  const query = selectSites(sql).where("id", "=", site.id);
  return toSite(await query.executeTakeFirstOrThrow(() => notFound("site", site.name)));
}

const selectConfig = prepared<Pick<Site, "config">>("select_site_config", "select config from sites where id = $1");

/** Reads only the config, as most pages do. */
export async function readConfig(sql: Sql, site: Caller["site"]): Promise<Site["config"]> {
  const [row] = await selectConfig(sql, [site.id]);
  if (!row) throw notFound("site", site.name);
  return row.config;
}

export async function listSites(sql: Sql, after: string, count: number): Promise<Site[]> {
  const rows = await selectSites(sql).where("name", ">", after).orderBy("name").limit(count).execute();
  return rows.map(toSite);
}

const updating = (sql: Sql, site: Caller["site"]) =>
  sql.updateTable("sites").where("id", "=", site.id).returningAll().returning(STORAGE_USAGE);

export function setSiteConfig(
  database: Database,
  caller: Caller,
  request: SetSiteConfigRequest,
  limits: Limits,
): Promise<Site> {
  const { site } = caller;
  const requested = request.config ?? {};
  const config = serializeConfig(requested, limits);
  return database.transaction(async (tx) => {
    const query = tx.selectFrom("sites").select("config").where("id", "=", site.id).forNoKeyUpdate();
    const { config: stored } = await query.executeTakeFirstOrThrow(() => notFound("site", site.name));
    checkMailOverride(caller, stored, requested);
    checkSafeNumbers(requested, "config", stored);
    const etag = etagOf(stored);
    const isUnchanged = etag === etagOf(requested);
    const dropped = droppedKeys(stored, requested);
    checkReplacement({ kind: "config of the site", name: site.name, etag, isUnchanged, dropped }, request);
    return toSite(await updating(tx, site).set({ config }).executeTakeFirstOrThrow());
  });
}

export async function setSiteQuota(sql: Sql, site: Caller["site"], bytes: number | undefined): Promise<Site> {
  const query = updating(sql, site).set({ storage_quota: bytes ?? null });
  return toSite(await query.executeTakeFirstOrThrow(() => notFound("site", site.name)));
}

function serializeConfig(config: object | undefined, limits: Limits): string {
  const json = JSON.stringify(config ?? {});
  checkLimit(limits, "object_bytes", Buffer.byteLength(json), "the size of config as JSON");
  return json;
}

function toSite(row: Selectable<Tables["sites"]> & { storage: Storage }): Site {
  const { name, config, storage } = row;
  return { name, config, configEtag: etagOf(config), createTime: row.create_time, storage };
}
