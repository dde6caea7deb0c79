// Content's tasks for the worker processes.
import type { DiffPart } from "#gen/content.js";
import { type Markup, textOfMarkup } from "./html-text.js";

/** A diff's time is quadratic in its edits. Past this many, the old text counts as removed and the new as added. */
const MAX_EDITS = 5000;

export const contentTasks = {
  markupTexts: async (documents: Markup[]): Promise<string[]> => documents.map(textOfMarkup),

  async diff({ before, after, byWord }: { before: string; after: string; byWord: boolean }): Promise<DiffPart[]> {
    const { diffLines, diffWordsWithSpace } = await import("diff");
    const limit = { maxEditLength: MAX_EDITS };
    const changes = (byWord ? diffWordsWithSpace(before, after, limit) : diffLines(before, after, limit)) ?? [
      { value: before, added: false, removed: true },
      { value: after, added: true, removed: false },
    ];
    return changes
      .filter(({ value }) => value)
      .map(({ value, added, removed }) => ({
        text: value,
        kind: added ? "DIFF_KIND_ADDED" : removed ? "DIFF_KIND_REMOVED" : "DIFF_KIND_SAME",
      }));
  },
};
