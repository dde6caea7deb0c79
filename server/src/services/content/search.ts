// SearchContent. The store's query engine does the searching, and this file chooses the view that it reads.
import type { Entry, SearchContentRequest, SearchContentResponse } from "#gen/content.js";
import type { StoredObject } from "#gen/object_store.js";
import { checkLocale } from "../../api/locales.js";
import { idOf, Path, type Present, searchVersions, toStoredObject } from "../object-store/index.js";
import type { ContentCall } from "./call.js";
import { checkRequestFallback, localeChain } from "./locales.js";
import { checkName } from "./names.js";
import { nextChangeTime } from "./next-change.js";
import { checkView } from "./views.js";

export async function searchContent(call: ContentCall, request: SearchContentRequest): Promise<SearchContentResponse> {
  const { repository, siteId } = call;
  const prefix = checkName(request.prefix, "prefix");
  const locale = checkLocale(request.locale, "locale");
  const fallback = checkRequestFallback(request.fallback);
  const { asOf, drafts } = await checkView(call, request.view);
  /** This is set if a scheduled release may change the result. It is the time at which that was read. */
  let readTime: Date | undefined;
  const { objects, included, prefixesRead, queryResult, ...page } = await searchVersions(
    repository.store,
    call.caller,
    {
      prefix,
      request,
      async viewIn(snapshot) {
        const now = await repository.presentStates.in(snapshot, { onlyFallback: Boolean(asOf) });
        readTime = now.hasScheduled && !asOf ? new Date(now.time) : undefined;
        const locales = localeChain(locale, fallback ?? now.fallback);
        return { view: { time: asOf?.getTime() ?? now.time, withDrafts: drafts, locales }, isCurrent: now.isCurrent };
      },
      boundTo: [asOf?.getTime() ?? null, drafts, locale, fallback ?? null],
      present: toEntryOrObject,
    },
  );
  return {
    ...page,
    entries: objects as Entry[],
    includedEntries: included.filter((one) => "name" in one),
    includedObjects: included.filter((one) => "path" in one),
    queryResult: queryResult && {
      ...queryResult,
      hits: queryResult.hits.map((hit) => ({ ...hit, path: nameAt(hit.path) })),
    },
    nextChangeTime: readTime && (await nextChangeTime(call.sql, siteId, prefixesRead, readTime)),
  };
}

const nameAt = (path: string) => Path.trusted(path).label;

const toEntryOrObject: Present<Entry | StoredObject> = (row, project) => {
  if (row.locale === undefined) return toStoredObject(row, project);
  return {
    name: nameAt(row.path),
    id: idOf(row.path),
    locale: row.locale,
    fields: project(row.fields),
    versionId: row.etag,
    createTime: row.create_time,
    updateTime: row.update_time,
    publishTime: row.is_draft ? undefined : row.update_time,
  };
};
