import type { ContentView, CreatePreviewTokenRequest, CreatePreviewTokenResponse } from "#gen/content.js";
import { milliseconds } from "../duration.js";
import { invalidField, PlinthError } from "../errors.js";
import type { Caller } from "../rpc/context.js";
import { requireScope } from "../rpc/scopes.js";
import type { Library } from "./library.js";

const DEFAULT_LIFETIME_MS = 3_600_000;
const LONGEST_LIFETIME_MS = 7 * 86_400_000;

/** A view that the caller may have. */
export interface View {
  /** Unset for the present. */
  asOf: Date | undefined;
  drafts: boolean;
  /** Whether its etags follow the item's edits. */
  showsEdits: boolean;
}

export const mayPreview = (caller: Caller): boolean => caller.scopes.has("content:preview");

/** The one place that decides whether drafts and the future may be seen. */
export async function checkView(library: Library, caller: Caller, given: ContentView | undefined): Promise<View> {
  const { kind, previewToken = "" } = given ?? {};
  if (previewToken) {
    const expiry = library.keyring.open<number>("preview token", previewToken, caller.site.id);
    if (!expiry || expiry <= Date.now())
      throw new PlinthError("TOKEN_INVALID", "the preview token is unknown or has expired");
  }
  const needPreview = (purpose: string) => previewToken || requireScope(caller, "content:preview", purpose);
  if (kind?.$case === "asOf") {
    if (kind.value > (await library.settledNow(caller.site.id))) needPreview("a view of the future");
    return { asOf: kind.value, drafts: false, showsEdits: false };
  }
  const drafts = kind?.value ?? !!previewToken;
  if (drafts) needPreview("a preview");
  return { asOf: undefined, drafts, showsEdits: drafts || mayPreview(caller) };
}

export function createPreviewToken(
  { keyring }: Library,
  caller: Caller,
  { lifetime }: CreatePreviewTokenRequest,
): CreatePreviewTokenResponse {
  const ms = lifetime ? milliseconds(lifetime) : DEFAULT_LIFETIME_MS;
  if (ms <= 0 || ms > LONGEST_LIFETIME_MS) throw invalidField("lifetime", "must be from a millisecond to 7 days");
  const expiry = Math.min(Date.now() + ms, caller.key?.expireTime?.getTime() ?? Infinity);
  return { token: keyring.seal("preview token", expiry, caller.site.id), expireTime: new Date(expiry) };
}
