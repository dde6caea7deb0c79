import type { ContentVersion, ImportContentRequest } from "#gen/content.js";
import { invalidField, required } from "../../api/errors.js";
import { checkLimit, type Limits } from "../../api/limits.js";
import { checkItemNotes } from "./items.js";
import { checkItemName, checkNotes } from "./names.js";
import { checkText, JSON_TYPE } from "./versions.js";

/** One checked request of an import. Its releases and versions have the columns that import.ts stores. */
export type ImportBatch = ReturnType<typeof checkBatch>;

export function checkBatch(
  { items, releases, versions, earlierDrafts }: ImportContentRequest,
  limits: Limits,
  isTyped: (name: string) => boolean = () => false,
) {
  checkLimit(
    limits,
    "batch_objects",
    items.length + releases.length + versions.length + earlierDrafts.length,
    "the number of items, releases and versions",
  );
  for (const [at, { version, hasDraft, live, nextPublishTime }] of items.entries())
    refuseDerived({ version, has_draft: hasDraft, live, next_publish_time: nextPublishTime }, `items[${at}].`);
  return {
    // An empty note cannot be told from an unset one, so it erases nothing.
    items: items.map(({ name, locale, description, instruction, previewUrl }, at) =>
      checkItemNotes(
        {
          name,
          locale,
          description: description || undefined,
          instruction: instruction || undefined,
          previewUrl: previewUrl || undefined,
        },
        `items[${at}].`,
      ),
    ),
    releases: releases.map(({ publishTime, comment, author, items, withdrawnItems }, at) => {
      refuseDerived({ items: items.length, withdrawn_items: withdrawnItems.length }, `releases[${at}].`);
      checkNotes({ comment, author }, `releases[${at}].`);
      return { publish_time: required(publishTime, `releases[${at}].publish_time`).toISOString(), comment, author };
    }),
    versions: versions.map((version, at) => {
      if (version.discardTime) throw invalidField(`versions[${at}].discard_time`, "belongs only in earlier_drafts");
      return checkVersion(version, limits, isTyped(version.name), `versions[${at}].`);
    }),
    earlierDrafts: earlierDrafts.map((draft, at) => {
      const prefix = `earlier_drafts[${at}].`;
      if (draft.publishTime) throw invalidField(`${prefix}publish_time`, "belongs only in versions");
      return {
        ...checkVersion(draft, limits, isTyped(draft.name), prefix),
        discard_time: draft.discardTime?.toISOString() ?? null,
      };
    }),
  };
}

function refuseDerived(fields: Record<string, unknown>, prefix: string): void {
  const input = Object.keys(fields).find((name) => fields[name]);
  if (input) throw invalidField(prefix + input, "must be unset, as it follows from the versions");
}

function checkVersion(version: ContentVersion, limits: Limits, isTyped: boolean, prefix: string) {
  const { text, comment, author, withdrawn, publishTime } = version;
  checkNotes({ comment, author }, prefix);
  const mimeType = version.mimeType || (isTyped && !withdrawn ? JSON_TYPE : "text/plain");
  checkText(text, mimeType, limits, prefix);
  if (withdrawn && (text || version.mimeType || !publishTime))
    throw invalidField(`${prefix}withdrawn`, "needs a publish_time, and no text or mime_type");
  return {
    ...checkItemName(version, prefix),
    comment,
    author,
    text: withdrawn ? null : text,
    mime_type: withdrawn ? "" : mimeType,
    publish_time: publishTime?.toISOString() ?? null,
    update_time: (version.updateTime ?? publishTime)?.toISOString() ?? null,
  };
}
