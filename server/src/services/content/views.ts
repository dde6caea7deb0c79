import { sql } from "kysely";
import type { ContentView } from "#gen/content.js";
import { requireScope } from "../../api/scopes.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import type { ContentCall } from "./call.js";
import type { View } from "./look-up.js";
import { checkPreviewToken } from "./preview-tokens.js";

/** Returns a condition for the versions or releases that the caller may know of. */
export const publishTimeVisibleTo = (call: ContentCall, table: string): Fragment =>
  call.mayPreview ? sql`true` : sql`${sql.ref(`${table}.publish_time`)} <= now()`;

/** Checks a view. Only this function decides whether a caller may see drafts and the future. */
export async function checkView(call: ContentCall, input: ContentView | undefined): Promise<View> {
  const { kind, previewToken = "" } = input ?? {};
  if (previewToken) await checkPreviewToken(call, previewToken);
  const needPreview = (purpose: string) => previewToken || requireScope(call.caller, "content:preview", purpose);
  if (kind?.$case === "asOf") {
    if (!(await call.repository.isPast(call.siteId, kind.value))) needPreview("a view of the future");
    return { asOf: kind.value, drafts: false, showsEdits: false };
  }
  const drafts = kind?.value ?? !!previewToken;
  if (drafts) needPreview("a preview");
  return { asOf: undefined, drafts, showsEdits: drafts || call.mayPreview };
}
