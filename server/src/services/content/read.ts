import { sql } from "kysely";
import type {
  BatchGetContentRequest,
  BatchGetContentResponse,
  ContentVersion,
  DiffRequest,
  DiffResponse,
  DiffSide,
  GetContentRequest,
  ListVersionsRequest,
  ListVersionsResponse,
} from "#gen/content.js";
import type { Caller, Context } from "../../api/caller.js";
import { invalidField, notFound, required } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { countFitting } from "../../api/wire-size.js";
import { findEarlierDraft } from "./earlier-drafts.js";
import { lookUpVersions } from "./look-up.js";
import { checkItemName, checkLocale, checkName, label } from "./names.js";
import type { ContentRepository } from "./repository.js";
import { ITEMS_AND_VERSIONS, toVersion, type VersionRow, versionColumns } from "./versions.js";
import { checkView, mayPreview, publishTimeVisibleTo } from "./views.js";

async function findContent(
  repository: ContentRepository,
  caller: Caller,
  request: GetContentRequest,
): Promise<ContentVersion | undefined> {
  const item = checkItemName(request);
  const view = await checkView(repository, caller, request.view);
  const row = await repository.lookUp({ siteId: caller.site.id, ...item, view });
  return row && toVersion(row, view.showsEdits);
}

/** The error is the same whether or not there is a draft. */
export async function getContent(
  repository: ContentRepository,
  caller: Caller,
  request: GetContentRequest,
): Promise<ContentVersion> {
  const version = await findContent(repository, caller, request);
  if (!version) throw notFound("content", request.name);
  return version;
}

export async function batchGetContent(
  repository: ContentRepository,
  caller: Caller,
  request: BatchGetContentRequest,
): Promise<BatchGetContentResponse> {
  checkLimit(repository.limits, "batch_objects", request.names.length, "the number of names");
  const names = [...new Set(request.names.map((name, at) => checkName(name, `names[${at}]`)))];
  const locale = checkLocale(request.locale, "locale");
  const view = await checkView(repository, caller, request.view);
  const rows = await lookUpVersions(
    repository.database.of(caller.site.id).sql,
    names.map((name) => ({ siteId: caller.site.id, name, locale, view })),
    repository.limits,
  );
  return {
    versions: rows.flatMap((row) => (row ? toVersion(row, view.showsEdits) : [])),
    missingNames: names.filter((_, at) => !rows[at]),
  };
}

/** Matches the versions `v` that the caller may know of. */
const visibleTo = (caller: Caller) => sql`v.site_id = ${caller.site.id} and ${publishTimeVisibleTo(caller, "v")}`;

export async function getVersion(repository: ContentRepository, caller: Caller, id: string): Promise<ContentVersion> {
  const database = repository.database.of(caller.site.id).sql;
  const { rows } = await sql<VersionRow>`
    select ${versionColumns(true)} from ${ITEMS_AND_VERSIONS} where ${visibleTo(caller)} and v.id = ${required(id, "id")}
  `.execute(database);
  const row = rows[0] ?? (mayPreview(caller) && (await findEarlierDraft(database, caller.site.id, id)));
  if (!row) throw notFound("version", id);
  return toVersion(row, mayPreview(caller));
}

export async function listVersions(
  repository: ContentRepository,
  caller: Caller,
  request: ListVersionsRequest,
): Promise<ListVersionsResponse> {
  const item = checkItemName(request);
  const { rows, nextPageToken } = await repository.pager.page(request, {
    boundTo: ["versions", caller.site.id, item],
    async fetch(before: string | undefined, count) {
      const { rows } = await sql<VersionRow>`
        select ${versionColumns(false)} from (
          select * from content_items where site_id = ${caller.site.id} and name = ${item.name} and locale = ${item.locale} limit 1
        ) i, lateral (
          select * from content_versions v where ${visibleTo(caller)} and v.item_id = i.id and ${before ? sql`v.publish_time < ${before}` : sql`true`}
          order by v.publish_time desc limit ${count}
        ) v order by v.publish_time desc
      `.execute(repository.database.of(caller.site.id).sql);
      if (!rows.length && !before) throw notFound("content", label(item));
      return rows;
    },
    cursor: (row) => row.publish_time?.toISOString() ?? "infinity",
    countFitting,
  });
  return { versions: rows.map((row) => toVersion(row, mayPreview(caller))), nextPageToken };
}

export async function diff(
  repository: ContentRepository,
  context: Context,
  request: DiffRequest,
): Promise<DiffResponse> {
  const { caller } = context;
  const read = ({ kind }: Partial<DiffSide> = {}) =>
    kind?.$case === "versionId"
      ? getVersion(repository, caller, kind.value)
      : findContent(repository, caller, { ...request, view: kind?.value });
  const isByIds = [request.before, request.after].every((side) => side?.kind?.$case === "versionId");
  if (isByIds && (request.name || request.locale))
    throw invalidField(request.name ? "name" : "locale", "must be unset if both sides are version ids");
  const [before, after] = [await read(request.before), await read(request.after)];
  if (!before && !after) throw notFound("content", request.name);
  const parts = await repository.runTask(
    "diff",
    { before: before?.text ?? "", after: after?.text ?? "", byWord: request.byWord },
    context,
  );
  return { parts, before: before && { ...before, text: "" }, after: after && { ...after, text: "" } };
}
