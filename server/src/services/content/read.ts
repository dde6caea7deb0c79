import { sql } from "kysely";
import type {
  BatchGetContentRequest,
  BatchGetContentResponse,
  ContentVersion,
  DiffRequest,
  DiffResponse,
  DiffSide,
  GetContentRequest,
  GetContentResponse,
  ListVersionsRequest,
  ListVersionsResponse,
} from "#gen/content.js";
import { invalidField, notFound, required } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { checkLocale } from "../../api/locales.js";
import { countFitting } from "../../api/wire-size.js";
import type { ContentCall } from "./call.js";
import { findEarlierDraft } from "./earlier-drafts.js";
import { checkRequestFallback } from "./locales.js";
import { lookUpVersions } from "./look-up.js";
import { checkItemName, checkName, label } from "./names.js";
import { ITEMS_AND_VERSIONS, toVersion, type VersionRow, versionColumns } from "./versions.js";
import { checkView, publishTimeVisibleTo } from "./views.js";

async function findContent(call: ContentCall, request: GetContentRequest) {
  const item = checkItemName(request);
  const fallback = checkRequestFallback(request.fallback);
  const view = await checkView(call, request.view);
  const { row, nextChangeTime } = await call.repository.lookUp({ siteId: call.siteId, ...item, fallback, view });
  return { version: row && toVersion(row, view.showsEdits), nextChangeTime };
}

/** The error is the same whether or not the name has a draft or a scheduled version. */
export async function getContent(call: ContentCall, request: GetContentRequest): Promise<GetContentResponse> {
  const { version, nextChangeTime } = await findContent(call, request);
  if (version) return { version, nextChangeTime };
  const error = notFound("content", request.name);
  if (nextChangeTime) error.metadata.next_change_time = nextChangeTime.toISOString();
  throw error;
}

export async function batchGetContent(
  call: ContentCall,
  request: BatchGetContentRequest,
): Promise<BatchGetContentResponse> {
  checkLimit(call.repository.limits, "batch_objects", request.names.length, "the number of names");
  const names = [...new Set(request.names.map((name, at) => checkName(name, `names[${at}]`)))];
  const locale = checkLocale(request.locale, "locale");
  const fallback = checkRequestFallback(request.fallback);
  const view = await checkView(call, request.view);
  const results = await lookUpVersions(
    call.sql,
    names.map((name) => ({ siteId: call.siteId, name, locale, fallback, view })),
    call.repository.limits,
  );
  return {
    versions: results.flatMap(({ row }) => (row ? toVersion(row, view.showsEdits) : [])),
    missingNames: names.filter((_, at) => !results[at]?.row),
    nextChangeTime: results.flatMap(({ nextChangeTime }) => nextChangeTime ?? []).sort((a, b) => +a - +b)[0],
  };
}

/** Matches the versions `v` that the caller may know of. */
const visibleTo = (call: ContentCall) => sql`v.site_id = ${call.siteId} and ${publishTimeVisibleTo(call, "v")}`;

export async function getVersion(call: ContentCall, id: string): Promise<ContentVersion> {
  const { rows } = await sql<VersionRow>`
    select ${versionColumns(true)} from ${ITEMS_AND_VERSIONS} where ${visibleTo(call)} and v.id = ${required(id, "id")}
  `.execute(call.sql);
  const row = rows[0] ?? (call.mayPreview && (await findEarlierDraft(call, id)));
  if (!row) throw notFound("version", id);
  return toVersion(row, call.mayPreview);
}

export async function listVersions(call: ContentCall, request: ListVersionsRequest): Promise<ListVersionsResponse> {
  const item = checkItemName(request);
  const { rows, nextPageToken } = await call.repository.pager.page(request, {
    boundTo: ["versions", call.siteId, item],
    async fetch(before: string | undefined, count) {
      const { rows } = await sql<VersionRow>`
        select ${versionColumns(false)} from (
          select * from content_items where site_id = ${call.siteId} and name = ${item.name} and locale = ${item.locale} limit 1
        ) i, lateral (
          select * from content_versions v where ${visibleTo(call)} and v.item_id = i.id and ${before ? sql`v.publish_time < ${before}` : sql`true`}
          order by v.publish_time desc limit ${count}
        ) v order by v.publish_time desc
      `.execute(call.sql);
      if (!rows.length && !before) throw notFound("content", label(item));
      return rows;
    },
    cursor: (row) => row.publish_time?.toISOString() ?? "infinity",
    countFitting,
  });
  return { versions: rows.map((row) => toVersion(row, call.mayPreview)), nextPageToken };
}

export async function diff(call: ContentCall, request: DiffRequest): Promise<DiffResponse> {
  const read = async ({ kind }: Partial<DiffSide> = {}) =>
    kind?.$case === "versionId"
      ? getVersion(call, kind.value)
      : (await findContent(call, { ...request, view: kind?.value })).version;
  const isByIds = [request.before, request.after].every((side) => side?.kind?.$case === "versionId");
  const unused = isByIds && (["name", "locale", "fallback"] as const).find((field) => request[field]);
  if (unused) throw invalidField(unused, "must be unset if both sides are version ids");
  const [before, after] = [await read(request.before), await read(request.after)];
  if (!before && !after) throw notFound("content", request.name);
  const parts = await call.repository.runTask(
    "heavy",
    "diff",
    { before: before?.text ?? "", after: after?.text ?? "", byWord: request.byWord },
    call.context,
  );
  return { parts, before: before && { ...before, text: "" }, after: after && { ...after, text: "" } };
}
