import type { Generated, Selectable } from "kysely";
import { notFound, required } from "../../../api/errors.js";
import type { Sql } from "../../../platform/db/database.js";

type SpoolTables = {
  spools: {
    site_id: number;
    name: string;
    definition: Buffer;
    source: string;
    words_digest: Generated<string>;
    word_count: Generated<number>;
    drawn: Generated<number>;
    image_count: Generated<number>;
    used_bytes: Generated<number>;
    run_count: Generated<number>;
    added_count: Generated<number>;
    first_run_time: Date | null;
    last_run_time: Date | null;
  };
  spool_words: { site_id: number; spool: string; part: number; words: string };
  spool_images: {
    site_id: number;
    image_id: string;
    spool: string;
    number: Generated<number>;
    size: number;
    digest: string;
    url: string;
    url_digest: string;
    word: string;
    taken_by: string | null;
  };
};

export type SpoolRow = Selectable<SpoolTables["spools"]>;

export interface SpoolKey {
  site_id: number;
  name: string;
}

export const tables = (sql: Sql) => sql.withTables<SpoolTables>();

export const selectSpool = (sql: Sql, { site_id, name }: SpoolKey) =>
  tables(sql)
    .selectFrom("spools")
    .selectAll()
    .where("site_id", "=", site_id)
    .where("name", "=", required(name, "name"));

export const updateSpool = (sql: Sql, { site_id, name }: SpoolKey) =>
  tables(sql).updateTable("spools").where("site_id", "=", site_id).where("name", "=", name);

export const findSpool = (sql: Sql, key: SpoolKey): Promise<SpoolRow> =>
  selectSpool(sql, key).executeTakeFirstOrThrow(() => notFound("spool", key.name));

/** Locks the spool's row until the commit. Every change of a spool starts here. */
export const lockSpool = (tx: Sql, key: SpoolKey): Promise<SpoolRow> =>
  selectSpool(tx, key)
    .forUpdate()
    .executeTakeFirstOrThrow(() => notFound("spool", key.name));

/** Selects the images that have not been taken. */
export const pooled = (sql: Sql, { site_id, name }: SpoolKey) =>
  tables(sql)
    .selectFrom("spool_images")
    .where("spool_images.site_id", "=", site_id)
    .where("spool", "=", name)
    .where("taken_by", "is", null);
