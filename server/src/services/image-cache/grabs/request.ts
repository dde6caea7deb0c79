import type { GrabRequest } from "#gen/image_grabs.js";
import { checkCharacters, checkRange, invalidField } from "../../../api/errors.js";
import { strftime } from "../../../lib/text/strftime.js";
import { parseUrl, withoutCredentials } from "../../../platform/fetch/urls.js";
import type { VisitStart } from "./visit.js";

const MAX_ATTEMPTS = 10;
const MAX_TEMPLATE_CHARACTERS = 8192;

/**
 * Checks a request and expands its time codes. The visit starts at the image if `url` is set, or else at the document.
 */
export function readRequest(request: GrabRequest, now: Date): { start: VisitStart; pattern: string } {
  if (request.referenceTime && !request.expandTime) throw invalidField("reference_time", "needs expand_time");
  if (request.kinds.includes("PAGE_IMAGE_KIND_UNSPECIFIED")) throw invalidField("kinds", "must each be IMG or META");
  const time = request.referenceTime ?? now;
  const expand = (text: string, field: string) => {
    if (!request.expandTime) return text;
    checkCharacters(text, field, MAX_TEMPLATE_CHARACTERS);
    return strftime(text, time, { invalid: (problem) => invalidField(field, problem) });
  };
  const retries = request.maxAttempts
    ? checkRange(request.maxAttempts, "max_attempts", 1, MAX_ATTEMPTS) - 1
    : undefined;
  const sent = { options: request.fetch, retries };
  const pageUrl = () => parseUrl(expand(request.pageUrl, "page_url"), "page_url");
  if (!request.url)
    return { start: { ...sent, url: pageUrl(), field: "page_url" }, pattern: expand(request.pattern, "pattern") };

  const unused = { pattern: request.pattern, index: request.index, kinds: request.kinds.length };
  for (const [field, value] of Object.entries(unused))
    if (value) throw invalidField(field, "must be unset, as url names the image");
  const page = request.pageUrl ? pageUrl() : undefined;
  if (page && request.fetch?.referrer)
    throw invalidField("fetch.referrer", "must be unset, as page_url is the referrer");
  const link = expand(request.url, "url");
  const url = parseUrl(URL.parse(link, page?.href)?.href ?? link, "url");
  return { start: { ...sent, url, field: "url", shownOn: page && withoutCredentials(page).href }, pattern: "" };
}
