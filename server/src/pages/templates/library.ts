import { setImmediate as nextTurn } from "node:timers/promises";
import type {
  DeleteTemplateRequest,
  ListTemplatesRequest,
  ListTemplatesResponse,
  PutTemplateRequest,
  ReplaceTemplatesRequest,
  Template,
} from "#gen/pages.js";
import type { Database, Sql, Tx } from "../../db/database.js";
import { alreadyExists, invalidField, notFound, PlinthError, quote } from "../../errors.js";
import { checkLimit, type Limits } from "../../limits.js";
import type { Pager } from "../../paging.js";
import { checkFolder, checkPath } from "./paths.js";
import * as queries from "./queries.js";
import { asSaved, type SavedRow, toRow, toTemplate } from "./rows.js";
import { StoredTemplate } from "./stored.js";

interface Put extends Pick<PutTemplateRequest, "etag" | "createOnly"> {
  row: SavedRow;
}

/** Writes and lists sites' templates. */
export class TemplateLibrary {
  /** In the order of their paths. */
  private readonly builtIn: Map<string, SavedRow>;

  constructor(
    private readonly database: Database,
    builtIn: Map<string, StoredTemplate>,
    private readonly pager: Pager,
    private readonly limits: Limits,
  ) {
    const rows = Array.from(builtIn.values(), ({ row }) => asSaved(row)).sort((a, b) => (a.path < b.path ? -1 : 1));
    this.builtIn = new Map(rows.map((row) => [row.path, row]));
  }

  put(siteId: number, request: PutTemplateRequest): Promise<Template> {
    const put = this.checked(request, "");
    return this.write(siteId, async (tx) => {
      await this.save(tx, siteId, [put]);
      return this.read(tx, siteId, put.row.path);
    });
  }

  /** Returns how many were deleted. */
  async replace(siteId: number, request: ReplaceTemplatesRequest): Promise<number> {
    if (!request.templates.length && !request.folder)
      throw invalidField("templates", 'is empty; to delete every template, set folder to "/"');
    checkLimit(this.limits, "templates", request.templates.length, "the number of templates");
    const folder = checkFolder(request.folder, "folder");
    const puts = new Map<string, Put>();
    for (const [index, template] of request.templates.entries()) {
      const put = this.checked(template, `templates[${index}].`);
      const { path } = put.row;
      const problem = puts.has(path) ? "is given twice" : !path.startsWith(folder) && `is not in ${quote(folder)}`;
      if (problem) throw invalidField(`templates[${index}].path`, `${quote(path)} ${problem}`);
      puts.set(path, put);
      await nextTurn();
    }
    return this.write(siteId, async (tx) => {
      const deletedCount = await queries.deleteOthers(tx, siteId, folder, [...puts.keys()]);
      await this.save(tx, siteId, [...puts.values()]);
      return deletedCount;
    });
  }

  async delete(siteId: number, request: DeleteTemplateRequest): Promise<void> {
    const path = checkPath(request.path, "path");
    await this.write(siteId, async (tx) => {
      const etag = await queries.deleteTemplate(tx, siteId, path);
      if (!etag) throw notFound("template", path);
      checkEtag(etag, request.etag, path);
    });
  }

  get(siteId: number, path: string): Promise<Template> {
    return this.read(this.database.of(siteId).sql, siteId, checkPath(path, "path"));
  }

  async list(siteId: number, request: ListTemplatesRequest): Promise<ListTemplatesResponse> {
    const folder = checkFolder(request.folder, "folder");
    const { rows, nextPageToken } = await this.pager.page<SavedRow, string>(request, {
      boundTo: ["templates", siteId, folder, request.builtIn],
      fetch: async (after = "", count) =>
        request.builtIn
          ? [...this.builtIn.values()].filter(({ path }) => path.startsWith(folder) && path > after).slice(0, count)
          : queries.selectPage(this.database.of(siteId).sql, siteId, folder, after, count),
      cursor: (row) => row.path,
    });
    return { templates: rows.map((row) => toTemplate({ ...row, text: "" })), nextPageToken };
  }

  private async read(sql: Sql, siteId: number, path: string): Promise<Template> {
    const row = (await queries.selectTemplate(sql, siteId, path)) ?? this.builtIn.get(path);
    if (!row) throw notFound("template", path);
    return toTemplate(row);
  }

  private checked(request: PutTemplateRequest, prefix: string): Put {
    const row = toRow({ ...request, path: checkPath(request.path, `${prefix}path`) }, `${prefix}text`, this.limits);
    new StoredTemplate(row).check(this.limits);
    return { row: asSaved(row), etag: request.etag, createOnly: request.createOnly };
  }

  private write<Result>(siteId: number, work: (tx: Tx) => Promise<Result>): Promise<Result> {
    return this.database.of(siteId).transaction(async (tx) => {
      await queries.renewVersion(tx, siteId);
      return work(tx);
    });
  }

  private async save(tx: Tx, siteId: number, puts: Put[]): Promise<void> {
    const rows = puts.map(({ row }) => row);
    const paths = rows.map(({ path }) => path);
    const etags = await queries.selectEtags(tx, siteId, paths);
    for (const { row, etag, createOnly } of puts) {
      const own = etags.get(row.path);
      // It may be the repeat of a call whose answer was lost.
      if (own === row.etag) continue;
      if (own && createOnly) throw alreadyExists("template", row.path);
      checkEtag(own ?? this.builtIn.get(row.path)?.etag, etag, row.path);
    }
    await queries.upsertTemplates(tx, siteId, rows);
    const { count, bytes } = await queries.selectTotals(tx, siteId);
    checkLimit(this.limits, "templates", count, "the number of the site's templates");
    checkLimit(this.limits, "site_template_bytes", bytes, "the size in bytes of the site's templates");
  }
}

function checkEtag(present: string | undefined, given: string, path: string): void {
  if (!given || given === present) return;
  const fate = present ? "has changed since it was read" : "no longer exists";
  throw new PlinthError("ETAG_MISMATCH", `${quote(path)} ${fate}; read it again`, { name: path });
}
