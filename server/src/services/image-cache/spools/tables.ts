import type { Selectable } from "kysely";
import { notFound, required } from "../../../api/errors.js";
import type { Sql } from "../../../platform/db/database.js";
import type { Tables } from "../../../platform/db/tables.js";

export type SpoolRow = Selectable<Tables["spools"]>;

export interface SpoolKey {
  site_id: number;
  name: string;
}

export const selectSpool = (sql: Sql, { site_id, name }: SpoolKey) =>
  sql.selectFrom("spools").selectAll().where("site_id", "=", site_id).where("name", "=", required(name, "name"));

export const updateSpool = (sql: Sql, { site_id, name }: SpoolKey) =>
  sql.updateTable("spools").where("site_id", "=", site_id).where("name", "=", name);

export const findSpool = (sql: Sql, key: SpoolKey): Promise<SpoolRow> =>
  selectSpool(sql, key).executeTakeFirstOrThrow(() => notFound("spool", key.name));

/** Locks the spool's row until the commit. Every change of a spool starts here. */
export const lockSpool = (tx: Sql, key: SpoolKey): Promise<SpoolRow> =>
  selectSpool(tx, key)
    .forUpdate()
    .executeTakeFirstOrThrow(() => notFound("spool", key.name));

/** Selects the images that have not been taken. */
export const pooled = (sql: Sql, { site_id, name }: SpoolKey) =>
  sql
    .selectFrom("spool_images")
    .where("spool_images.site_id", "=", site_id)
    .where("spool", "=", name)
    .where("taken_by", "is", null);
