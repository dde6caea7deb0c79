import { setImmediate as nextTurn } from "node:timers/promises";
import { sql } from "kysely";
import type {
  ListTemplatesRequest,
  ListTemplatesResponse,
  PutTemplateRequest,
  ReplaceTemplatesRequest,
  Template,
} from "#gen/pages.js";
import { digest } from "../../canonical.js";
import type { Database, Tx } from "../../db/database.js";
import { invalidField, notFound, quote } from "../../errors.js";
import { checkLimit, type Limits } from "../../limits.js";
import type { Pager } from "../../paging.js";
import { checkFolder, checkPath } from "./paths.js";
import { StoredTemplate, type TemplateRow } from "./stored.js";

type Row = TemplateRow & { update_time?: Date };

export function toRow(
  { path, text, escaping, syntax }: PutTemplateRequest,
  field: string,
  limits: Limits,
): TemplateRow {
  checkLimit(limits, "template_bytes", Buffer.byteLength(text), `the size in bytes of ${field}`);
  return {
    path,
    text,
    escaping: escaping === "ESCAPING_EXPLICIT" ? "explicit" : "auto",
    syntax: syntax === "TEMPLATE_SYNTAX_CAM" ? "cam" : "xao",
  };
}

/** Writes and lists sites' templates. */
export class TemplateLibrary {
  constructor(
    private readonly database: Database,
    private readonly builtIn: Map<string, StoredTemplate>,
    private readonly pager: Pager,
    private readonly limits: Limits,
  ) {}

  async put(siteId: number, request: PutTemplateRequest): Promise<void> {
    const row = this.checked(request, "");
    await this.write(siteId, (tx) => this.save(tx, siteId, [row]));
  }

  /** Returns how many were deleted. */
  async replace(siteId: number, request: ReplaceTemplatesRequest): Promise<number> {
    if (!request.templates.length && !request.folder)
      throw invalidField("templates", 'is empty; to delete every template, set folder to "/"');
    checkLimit(this.limits, "templates", request.templates.length, "the number of templates");
    const folder = checkFolder(request.folder, "folder");
    const rows = new Map<string, TemplateRow>();
    for (const [index, template] of request.templates.entries()) {
      const row = this.checked(template, `templates[${index}].`);
      const problem = rows.has(row.path)
        ? "is given twice"
        : !row.path.startsWith(folder) && `is not in ${quote(folder)}`;
      if (problem) throw invalidField(`templates[${index}].path`, `${quote(row.path)} ${problem}`);
      rows.set(row.path, row);
      await nextTurn();
    }
    return this.write(siteId, async (tx) => {
      const { numAffectedRows } = await sql`
        delete from templates where site_id = ${siteId} and starts_with(path, ${folder}) and path <> all(${[...rows.keys()]}::text[])
      `.execute(tx);
      await this.save(tx, siteId, [...rows.values()]);
      return Number(numAffectedRows);
    });
  }

  async delete(siteId: number, given: string): Promise<void> {
    const path = checkPath(given, "path");
    await this.write(siteId, async (tx) => {
      const { numAffectedRows } = await sql`delete from templates where site_id = ${siteId} and path = ${path}`.execute(
        tx,
      );
      if (!numAffectedRows) throw notFound("template", path);
    });
  }

  async get(siteId: number, given: string): Promise<Template> {
    const path = checkPath(given, "path");
    const { rows } = await sql<Row>`select * from templates where site_id = ${siteId} and path = ${path}`.execute(
      this.database.sql,
    );
    const row = rows[0] ?? this.builtIn.get(path)?.row;
    if (!row) throw notFound("template", path);
    return toTemplate(row);
  }

  async list(siteId: number, request: ListTemplatesRequest): Promise<ListTemplatesResponse> {
    const folder = checkFolder(request.folder, "folder");
    const builtIn = async (after = "", count = 0) =>
      Array.from(this.builtIn.values(), ({ row }) => ({ ...row, text: "" }))
        .filter(({ path }) => path.startsWith(folder) && path > after)
        .sort((a, b) => (a.path < b.path ? -1 : 1))
        .slice(0, count);
    const own = async (after = "", count = 0) => {
      const query = sql<Row>`
        select path, '' as text, escaping, syntax, update_time from templates
        where site_id = ${siteId} and starts_with(path, ${folder}) and path > ${after} order by path limit ${count}`;
      return (await query.execute(this.database.sql)).rows;
    };
    const { rows, nextPageToken } = await this.pager.page<Row, string>(request, {
      boundTo: ["templates", siteId, folder, request.builtIn],
      fetch: request.builtIn ? builtIn : own,
      cursor: (row) => row.path,
    });
    return { templates: rows.map(toTemplate), nextPageToken };
  }

  private checked(request: PutTemplateRequest, prefix: string): TemplateRow {
    const row = toRow({ ...request, path: checkPath(request.path, `${prefix}path`) }, `${prefix}text`, this.limits);
    new StoredTemplate(row).check(this.limits);
    return row;
  }

  private write<Result>(siteId: number, work: (tx: Tx) => Promise<Result>): Promise<Result> {
    return this.database.transaction(async (tx) => {
      await sql`insert into template_sets values (${siteId}) on conflict (site_id) do update set version = gen_random_uuid()`.execute(
        tx,
      );
      return work(tx);
    });
  }

  private async save(tx: Tx, siteId: number, rows: TemplateRow[]): Promise<void> {
    const records = rows.map((row) => ({
      ...row,
      digest: digest(`${row.escaping} ${row.syntax} ${row.text}`).toString("base64url"),
    }));
    await sql`
      insert into templates (site_id, path, text, escaping, syntax, size, digest)
      select ${siteId}, path, text, escaping, syntax, octet_length(text), digest
      from jsonb_to_recordset(${JSON.stringify(records)}::jsonb) as given (path text, text text, escaping text, syntax text, digest text)
      on conflict (site_id, path) do update set (text, escaping, syntax, size, digest, update_time) =
        (excluded.text, excluded.escaping, excluded.syntax, excluded.size, excluded.digest, now())
      where templates.digest <> excluded.digest
    `.execute(tx);
    const totals = await sql<{ count: number; bytes: number }>`
      select count(*), coalesce(sum(size), 0) as bytes from templates where site_id = ${siteId}
    `.execute(tx);
    checkLimit(this.limits, "templates", totals.rows[0]?.count ?? 0, "the number of the site's templates");
    checkLimit(
      this.limits,
      "site_template_bytes",
      totals.rows[0]?.bytes ?? 0,
      "the size in bytes of the site's templates",
    );
  }
}

function toTemplate({ path, text, escaping, syntax, update_time }: Row): Template {
  return {
    path,
    text,
    escaping: escaping === "auto" ? "ESCAPING_AUTO" : "ESCAPING_EXPLICIT",
    syntax: syntax === "xao" ? "TEMPLATE_SYNTAX_XAO" : "TEMPLATE_SYNTAX_CAM",
    updateTime: update_time,
  };
}
