import { setImmediate as nextTurn } from "node:timers/promises";
import type {
  DeleteTemplateRequest,
  ListTemplatesRequest,
  ListTemplatesResponse,
  PutTemplateRequest,
  ReplaceTemplatesRequest,
  Template,
} from "#gen/pages.js";
import type { Caller } from "../../../api/caller.js";
import { alreadyExists, invalidField, notFound, PlinthError, quote } from "../../../api/errors.js";
import { requireNoPaths } from "../../../api/key-paths.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import type { Pager } from "../../../api/paging.js";
import { checkReplacement, etagOf } from "../../../api/replacing.js";
import { requireScope } from "../../../api/scopes.js";
import type { Database, Sql, Tx } from "../../../platform/db/database.js";
import { builtInTemplates } from "./built-in.js";
import { checkFolder, checkPath, isAccountMail } from "./paths.js";
import * as queries from "./queries.js";
import { asSaved, type SavedRow, type Summary, toRow, toTemplate } from "./rows.js";
import { StoredTemplate } from "./stored.js";

interface Put {
  request: PutTemplateRequest;
  row: SavedRow;
}

/** Writes and lists sites' templates. */
export class TemplateRepository {
  /** The built-in templates are held in the order of their paths. */
  private readonly builtIn = new Map(builtInTemplates().map((row) => [row.path, row]));

  constructor(
    private readonly database: Database,
    private readonly pager: Pager,
    private readonly limits: Limits,
  ) {}

  put(caller: Caller, request: PutTemplateRequest): Promise<Template> {
    const siteId = caller.site.id;
    const put = this.checked(request, "");
    return this.write(siteId, async (tx) => {
      this.checkPut(caller, put, await queries.selectTemplate(tx, siteId, put.row.path));
      await this.save(tx, siteId, [put.row]);
      return this.read(tx, siteId, put.row.path);
    });
  }

  /** Returns how many were deleted. */
  async replace(caller: Caller, request: ReplaceTemplatesRequest): Promise<number> {
    const siteId = caller.site.id;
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
      const stored = await queries.selectSummaries(tx, siteId, folder);
      const omitted = [...stored.keys()].filter((path) => !puts.has(path));
      const rows = Array.from(puts.values(), ({ row }) => row);
      for (const path of omitted) checkMayChange(caller, path);
      for (const [path, put] of puts)
        this.checkPut(caller, put, stored.get(path), request.replace || request.etag !== "");
      const isUnchanged = !omitted.length && rows.every(({ path, etag }) => stored.get(path)?.etag === etag);
      const dropped = omitted.map((path) => quote(path));
      checkReplacement(
        { kind: "folder of templates", name: folder, etag: etagOfSet(stored), isUnchanged, dropped },
        request,
      );
      await queries.deleteTemplates(tx, siteId, omitted);
      await this.save(tx, siteId, rows);
      return omitted.length;
    });
  }

  async delete(caller: Caller, request: DeleteTemplateRequest): Promise<void> {
    const siteId = caller.site.id;
    const path = checkPath(request.path, "path");
    checkMayChange(caller, path);
    await this.write(siteId, async (tx) => {
      const [etag] = await queries.deleteTemplates(tx, siteId, [path]);
      if (!etag) throw notFound("template", path);
      checkEtag(etag, request.etag, path);
    });
  }

  get(siteId: number, path: string): Promise<Template> {
    return this.read(this.database.of(siteId).sql, siteId, checkPath(path, "path"));
  }

  async list(siteId: number, request: ListTemplatesRequest): Promise<ListTemplatesResponse> {
    const folder = checkFolder(request.folder, "folder");
    const { sql } = this.database.of(siteId);
    // The etag is read before the list, so that it never covers a template that the caller has not seen.
    const etag =
      request.builtIn || request.pageToken ? "" : etagOfSet(await queries.selectSummaries(sql, siteId, folder));
    const { rows, nextPageToken } = await this.pager.page<SavedRow, string>(request, {
      boundTo: ["templates", siteId, folder, request.builtIn],
      fetch: async (after = "", count) =>
        request.builtIn
          ? [...this.builtIn.values()].filter(({ path }) => path.startsWith(folder) && path > after).slice(0, count)
          : queries.selectResultPage(sql, siteId, folder, after, count),
      cursor: (row) => row.path,
    });
    return { templates: rows.map((row) => toTemplate({ ...row, text: "" })), nextPageToken, etag };
  }

  private async read(sql: Sql, siteId: number, path: string): Promise<Template> {
    const row = (await queries.selectTemplate(sql, siteId, path)) ?? this.builtIn.get(path);
    if (!row) throw notFound("template", path);
    return toTemplate(row);
  }

  private checked(request: PutTemplateRequest, prefix: string): Put {
    const row = toRow({ ...request, path: checkPath(request.path, `${prefix}path`) }, `${prefix}text`, this.limits);
    new StoredTemplate(row).check(this.limits);
    return { request, row: asSaved(row) };
  }

  private write<Result>(siteId: number, work: (tx: Tx) => Promise<Result>): Promise<Result> {
    return this.database.of(siteId).transaction(async (tx) => {
      await queries.renewVersion(tx, siteId);
      return work(tx);
    });
  }

  /** Refuses a write that the caller may not make, or that would lose something. `existing` is the site's template. */
  private checkPut(caller: Caller, { row, request }: Put, existing: Summary | undefined, mayDrop = false): void {
    const { path } = row;
    // A write that changes nothing may be the retry of a call whose response was lost.
    if (existing?.etag === row.etag) return;
    checkMayChange(caller, path);
    if (existing && request.createOnly) throw alreadyExists("template", path);
    checkEtag((existing ?? this.builtIn.get(path))?.etag, request.etag, path);
    if (!existing || mayDrop) return;
    const dropped = (["escaping", "syntax"] as const).filter(
      (name) => request[name].endsWith("_UNSPECIFIED") && existing[name] !== row[name],
    );
    checkReplacement({ kind: "template", name: path, etag: existing.etag, isUnchanged: false, dropped }, request);
  }

  private async save(tx: Tx, siteId: number, rows: SavedRow[]): Promise<void> {
    await queries.upsertTemplates(tx, siteId, rows);
    const { count, bytes } = await queries.selectTotals(tx, siteId);
    checkLimit(this.limits, "templates", count, "the number of the site's templates");
    checkLimit(this.limits, "site_template_bytes", bytes, "the size in bytes of the site's templates");
  }
}

const etagOfSet = (templates: Map<string, Summary>) => etagOf([...templates.values()]);

function checkMayChange(caller: Caller, path: string): void {
  requireNoPaths(caller, "changing a stored template");
  if (isAccountMail(path))
    requireScope(caller, "identity:admin", `changing ${quote(path)}, a part of Identity's mail,`);
}

function checkEtag(current: string | undefined, input: string, path: string): void {
  if (!input || input === current) return;
  const problem = current ? "has changed since it was read" : "no longer exists";
  throw new PlinthError("ETAG_MISMATCH", `${quote(path)} ${problem}; read it again`, { name: path });
}
