import type { ContentDefinition } from "#gen/content.js";
import { required } from "../../api/errors.js";
import type { Handlers } from "../../api/context.js";
import { discardDraft, restoreDraft, revert, saveDraft } from "./drafts.js";
import { listEarlierDrafts, purgeEarlierDrafts } from "./earlier-drafts.js";
import { exportContent } from "./export.js";
import { importContent } from "./import.js";
import { getItem, listItems } from "./item-states.js";
import { checkItemNotes, purgeItem, putItem } from "./items.js";
import type { Library } from "./repository.js";
import { checkItemName } from "./names.js";
import { createPreviewToken, revokePreviewTokens } from "./preview-tokens.js";
import { batchGetContent, diff, getContent, getVersion, listVersions } from "./read.js";
import { getRelease, listReleases } from "./release-log.js";
import { cancelRelease, publish, rollBack, unpublish } from "./releases.js";
import { watchReleases } from "./watch.js";

export function contentHandlers(library: Library): Handlers<ContentDefinition> {
  return {
    getContent: async (request, { caller }) => ({ version: await getContent(library, caller, request) }),
    batchGetContent: (request, { caller }) => batchGetContent(library, caller, request),
    getVersion: async ({ id }, { caller }) => ({ version: await getVersion(library, caller, id) }),
    listVersions: (request, { caller }) => listVersions(library, caller, request),
    diff: (request, context) => diff(library, context, request),
    createPreviewToken: (request, { caller }) => createPreviewToken(library, caller, request),
    async revokePreviewTokens(_, { caller }) {
      await revokePreviewTokens(library, caller.site.id);
      return {};
    },

    listItems: (request, { caller }) => listItems(library, caller, request),
    async getItem(request, { caller: { site } }) {
      return { item: await getItem(library.sql, site.id, checkItemName(request), await library.settledNow(site.id)) };
    },
    async updateItem(request, context) {
      const notes = checkItemNotes(request);
      return library.write(context, async (editing) => {
        await putItem(editing, notes);
        return { item: await getItem(editing.tx, editing.siteId, notes, editing.now) };
      });
    },
    async purgeItem({ item }, context) {
      await library.write(context, (editing) => purgeItem(editing, required(item, "item")));
      return {};
    },

    saveDraft: async (request, context) => ({ version: await saveDraft(library, context, request) }),
    async discardDraft({ item }, context) {
      await library.write(context, (editing) => discardDraft(editing, required(item, "item")));
      return {};
    },
    listEarlierDrafts: (request, { caller }) => listEarlierDrafts(library, caller.site.id, request),
    restoreDraft: async (request, context) => ({
      version: await restoreDraft(library, context, request),
    }),
    purgeEarlierDrafts: async (request, context) => ({
      draftCount: await library.write(context, (editing) => purgeEarlierDrafts(editing, request)),
    }),
    revert: async (request, context) => ({
      items: await library.write(context, (editing) => revert(editing, request)),
    }),

    publish: async (request, context) => ({ release: await publish(library, context, request) }),
    unpublish: async (request, context) => ({ release: await unpublish(library, context, request) }),
    rollBack: async (request, context) => ({ release: await rollBack(library, context, request) }),
    async cancelRelease(request, context) {
      await library.write(context, (editing) => cancelRelease(editing, request));
      return {};
    },
    getRelease: async ({ id }, { caller }) => ({ release: await getRelease(library, caller, id) }),
    listReleases: (request, { caller }) => listReleases(library, caller.site.id, request),
    watchReleases: ({ resumeTime }, context) => watchReleases(library, context, resumeTime),

    exportContent: (_, context) => exportContent(library, context),
    importContent: (requests, context) => importContent(library, context, requests),
  };
}
