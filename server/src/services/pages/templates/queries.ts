// These statements write and list templates.
import { sql } from "kysely";
import type { Sql, Tx } from "../../../platform/db/database.js";
import type { SavedRow, Summary } from "./rows.js";

/** Gives the site's templates a new version. The row lock makes the site's other writers of templates wait. */
export async function renewVersion(tx: Tx, siteId: number): Promise<void> {
  await sql`
    insert into template_sets values (${siteId}) on conflict (site_id) do update set version = gen_random_uuid()
  `.execute(tx);
}

export async function selectTemplate(db: Sql, siteId: number, path: string): Promise<SavedRow | undefined> {
  return (await sql<SavedRow>`select * from templates where site_id = ${siteId} and path = ${path}`.execute(db))
    .rows[0];
}

/** Returns a result page of templates, without their texts. */
export async function selectResultPage(db: Sql, siteId: number, folder: string, after: string, count: number) {
  const { rows } = await sql<SavedRow>`
    select path, '' as text, escaping, syntax, size, etag, update_time from templates
    where site_id = ${siteId} and starts_with(path, ${folder}) and path > ${after} order by path limit ${count}
  `.execute(db);
  return rows;
}

export async function selectSummaries(db: Sql, siteId: number, folder: string): Promise<Map<string, Summary>> {
  const { rows } = await sql<Summary>`
    select path, etag, escaping, syntax from templates where site_id = ${siteId} and starts_with(path, ${folder}) order by path
  `.execute(db);
  return new Map(rows.map((row) => [row.path, row]));
}

export async function selectTotals(tx: Tx, siteId: number): Promise<{ count: number; bytes: number }> {
  const { rows } = await sql<{ count: number; bytes: number }>`
    select count(*), coalesce(sum(size), 0) as bytes from templates where site_id = ${siteId}
  `.execute(tx);
  return rows[0] ?? { count: 0, bytes: 0 };
}

/** A template that has not changed keeps its `update_time`. */
export async function upsertTemplates(tx: Tx, siteId: number, rows: SavedRow[]): Promise<void> {
  await sql`
    insert into templates (site_id, path, text, escaping, syntax, size, etag)
    select ${siteId}, path, text, escaping, syntax, size, etag
    from jsonb_to_recordset(${JSON.stringify(rows)}::jsonb) as given (path text, text text, escaping text, syntax text, size int, etag text)
    on conflict (site_id, path) do update set (text, escaping, syntax, size, etag, update_time) =
      (excluded.text, excluded.escaping, excluded.syntax, excluded.size, excluded.etag, now())
    where templates.etag <> excluded.etag
  `.execute(tx);
}

/** Returns the etags that the deleted templates had. */
export async function deleteTemplates(tx: Tx, siteId: number, paths: string[]): Promise<string[]> {
  const { rows } = await sql<{ etag: string }>`
    delete from templates where site_id = ${siteId} and path = any(${paths}::text[]) returning etag
  `.execute(tx);
  return rows.map(({ etag }) => etag);
}
