import type { ContentDefinition } from "#gen/content.js";
import type { Context } from "../../api/caller.js";
import type { Handlers } from "../../api/service.js";
import type { Feed } from "../../platform/feed/feed.js";
import { advancePreviewGeneration } from "../sites/index.js";
import { ContentCall } from "./call.js";
import { discardDraft, restoreDraft, revert, saveDraft } from "./drafts.js";
import { listEarlierDrafts, purgeEarlierDrafts } from "./earlier-drafts.js";
import { exportContent } from "./export.js";
import { importContent } from "./import.js";
import { getItem, listItems } from "./item-states.js";
import { checkItemNotes, purgeItem, putItem } from "./items.js";
import { checkItemName } from "./names.js";
import { createPreviewToken } from "./preview-tokens.js";
import { batchGetContent, diff, getContent, getVersion, listVersions } from "./read.js";
import { getRelease, listReleases } from "./release-log.js";
import { cancelRelease, createRelease, planPublish, planRollBack, planUnpublish } from "./releases.js";
import type { ContentRepository, ContentSession } from "./repository.js";
import { searchContent } from "./search.js";
import { getContentSettings, setContentSettings } from "./site-settings.js";
import { defineContentType, deleteContentType, getContentType, listContentTypes } from "./types.js";
import { type TimelineEvent, watchReleases } from "./watch.js";

export function contentHandlers(repository: ContentRepository, feed: Feed<TimelineEvent>): Handlers<ContentDefinition> {
  const withCall =
    <Request, Response>(handle: (call: ContentCall, request: Request) => Response) =>
    (request: Request, context: Context) =>
      handle(new ContentCall(repository, context), request);

  /** Makes a handler that runs under the site's content lock. */
  const withLock =
    <Request, Response>(handle: (session: ContentSession, request: Request) => Promise<Response>) =>
    (request: Request, context: Context) =>
      repository.write(context, (session) => handle(session, request));

  return {
    searchContent: withCall(searchContent),

    getContent: withCall(getContent),
    batchGetContent: withCall(batchGetContent),
    getVersion: withCall(async (call, { id }) => ({ version: await getVersion(call, id) })),
    listVersions: withCall(listVersions),
    diff: withCall(diff),
    createPreviewToken: withCall(createPreviewToken),
    revokePreviewTokens: withCall(({ sql, siteId }) => advancePreviewGeneration(sql, siteId)),

    getContentSettings: withCall(getContentSettings),
    setContentSettings: withLock(setContentSettings),

    listItems: withCall(listItems),
    getItem: withCall(async ({ sql, siteId }, request) => ({
      item: await getItem(sql, siteId, checkItemName(request), await repository.settledNow(siteId)),
    })),
    async updateItem(request, context) {
      const notes = checkItemNotes(request);
      return repository.write(context, async (session) => {
        await putItem(session, notes);
        return { item: await getItem(session.tx, session.siteId, notes, session.now) };
      });
    },
    purgeItem: withLock(purgeItem),

    saveDraft: withCall(async (call, request) => ({ version: await saveDraft(call, request) })),
    discardDraft: withLock(discardDraft),
    listEarlierDrafts: withCall(listEarlierDrafts),
    restoreDraft: withCall(async (call, request) => ({ version: await restoreDraft(call, request) })),
    purgeEarlierDrafts: withLock(async (session, request) => ({
      draftCount: await purgeEarlierDrafts(session, request),
    })),
    revert: withLock(async (session, request) => ({ items: await revert(session, request) })),

    publish: withCall((call, request) => createRelease(call, request, planPublish)),
    unpublish: withCall((call, request) => createRelease(call, request, planUnpublish)),
    rollBack: withCall((call, request) => createRelease(call, request, planRollBack)),
    cancelRelease: withLock(cancelRelease),
    getRelease: withCall(async (call, { id }) => ({ release: await getRelease(call, id) })),
    listReleases: withCall(listReleases),
    watchReleases: ({ resumeTime }, context) => watchReleases(repository, feed, context, resumeTime),

    defineContentType: withCall(async (call, request) => ({ type: await defineContentType(call, request) })),
    getContentType: withCall(async (call, { prefix }) => ({ type: await getContentType(call, prefix) })),
    listContentTypes: withCall(listContentTypes),
    deleteContentType: withCall(deleteContentType),

    exportContent: (_, context) => exportContent(repository, context),
    importContent: (requests, context) => importContent(repository, context, requests),
  };
}
