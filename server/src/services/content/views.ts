import { sql } from "kysely";
import type { ContentView } from "#gen/content.js";
import type { Caller } from "../../api/caller.js";
import { requireScope } from "../../api/scopes.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import type { View } from "./look-up.js";
import { checkPreviewToken } from "./preview-tokens.js";
import type { ContentRepository } from "./repository.js";

export const mayPreview = (caller: Caller): boolean => caller.scopes.has("content:preview");

/** Returns a condition for the versions or releases that the caller may know of. */
export const publishTimeVisibleTo = (caller: Caller, table: string): Fragment =>
  mayPreview(caller) ? sql`true` : sql`${sql.ref(`${table}.publish_time`)} <= now()`;

/** Checks a view. Only this function decides whether a caller may see drafts and the future. */
export async function checkView(
  repository: ContentRepository,
  caller: Caller,
  input: ContentView | undefined,
): Promise<View> {
  const { kind, previewToken = "" } = input ?? {};
  if (previewToken) await checkPreviewToken(repository, caller.site.id, previewToken);
  const needPreview = (purpose: string) => previewToken || requireScope(caller, "content:preview", purpose);
  if (kind?.$case === "asOf") {
    if (kind.value > (await repository.settledNow(caller.site.id))) needPreview("a view of the future");
    return { asOf: kind.value, drafts: false, showsEdits: false };
  }
  const drafts = kind?.value ?? !!previewToken;
  if (drafts) needPreview("a preview");
  return { asOf: undefined, drafts, showsEdits: drafts || mayPreview(caller) };
}
