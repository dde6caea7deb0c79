import type { ContentDefinition } from "#gen/content.js";
import { required } from "../../api/errors.js";
import type { Handlers } from "../../api/service.js";
import type { Feed } from "../../platform/feed/feed.js";
import { advancePreviewGeneration } from "../sites/index.js";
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
import type { ContentRepository } from "./repository.js";
import { type TimelineEvent, watchReleases } from "./watch.js";

export function contentHandlers(repository: ContentRepository, feed: Feed<TimelineEvent>): Handlers<ContentDefinition> {
  return {
    getContent: async (request, { caller }) => ({ version: await getContent(repository, caller, request) }),
    batchGetContent: (request, { caller }) => batchGetContent(repository, caller, request),
    getVersion: async ({ id }, { caller }) => ({ version: await getVersion(repository, caller, id) }),
    listVersions: (request, { caller }) => listVersions(repository, caller, request),
    diff: (request, context) => diff(repository, context, request),
    createPreviewToken: (request, { caller }) => createPreviewToken(repository, caller, request),
    async revokePreviewTokens(_, { caller: { site } }) {
      await advancePreviewGeneration(repository.database.of(site.id).sql, site.id);
      return {};
    },

    listItems: (request, { caller }) => listItems(repository, caller, request),
    async getItem(request, { caller: { site } }) {
      return {
        item: await getItem(
          repository.database.sql,
          site.id,
          checkItemName(request),
          await repository.settledNow(site.id),
        ),
      };
    },
    async updateItem(request, context) {
      const notes = checkItemNotes(request);
      return repository.write(context, async (session) => {
        await putItem(session, notes);
        return { item: await getItem(session.tx, session.siteId, notes, session.now) };
      });
    },
    async purgeItem({ item }, context) {
      await repository.write(context, (session) => purgeItem(session, required(item, "item")));
      return {};
    },

    saveDraft: async (request, context) => ({ version: await saveDraft(repository, context, request) }),
    async discardDraft({ item }, context) {
      await repository.write(context, (session) => discardDraft(session, required(item, "item")));
      return {};
    },
    listEarlierDrafts: (request, { caller }) => listEarlierDrafts(repository, caller.site.id, request),
    restoreDraft: async (request, context) => ({ version: await restoreDraft(repository, context, request) }),
    purgeEarlierDrafts: async (request, context) => ({
      draftCount: await repository.write(context, (session) => purgeEarlierDrafts(session, request)),
    }),
    revert: async (request, context) => ({
      items: await repository.write(context, (session) => revert(session, request)),
    }),

    publish: (request, context) => createRelease(repository, context, request, planPublish),
    unpublish: (request, context) => createRelease(repository, context, request, planUnpublish),
    rollBack: (request, context) => createRelease(repository, context, request, planRollBack),
    async cancelRelease(request, context) {
      await repository.write(context, (session) => cancelRelease(session, request));
      return {};
    },
    getRelease: async ({ id }, { caller }) => ({ release: await getRelease(repository, caller, id) }),
    listReleases: (request, { caller }) => listReleases(repository, caller.site.id, request),
    watchReleases: ({ resumeTime }, context) => watchReleases(repository, feed, context, resumeTime),

    exportContent: (_, context) => exportContent(repository, context),
    importContent: (requests, context) => importContent(repository, context, requests),
  };
}
