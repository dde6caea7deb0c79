// Resolves a document's image references to absolute URLs, and compiles the pattern that picks among them.
import { RE2JS, RE2JSException } from "re2js";
import type { PageImage } from "#gen/image_grabs.js";
import { invalidField, PlinthError } from "../../../api/errors.js";
import { checkLimit, type Limits } from "../../../api/limits.js";
import { parseUrl, withoutCredentials } from "../../../platform/fetch/urls.js";
import { withEncodedQuery } from "./charsets.js";
import type { ParsedDocument } from "./document.js";

export function compilePattern(pattern: string, field: string): (url: string) => boolean {
  if (!pattern) return () => true;
  try {
    const compiled = RE2JS.compile(pattern);
    return (url) => compiled.test(url);
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    throw invalidField(field, `is not a regular expression of RE2: ${error.message.slice(0, 200).toWellFormed()}`);
  }
}

/** Yields a document's images lazily. `url` is the document's own. */
export function* imagesOf(document: ParsedDocument, url: string, limits: Limits): Generator<Omit<PageImage, "index">> {
  const base = (document.base && absolute(document.base, url, document.encoding)) || url;
  const inMeta = new Set<string>();
  let previous: string[] = [];
  let bytes = 0;
  for (const { kind, links, alt, inNoscript } of document.references) {
    const urls = new Set<string>();
    bytes += Buffer.byteLength(alt);
    for (const link of links) {
      // Such a link names the document itself, or holds its data inline.
      if (/^\s*(#|$|data:)/i.test(link)) continue;
      const found = absolute(link, base, document.encoding);
      // A long base URL could turn a small document into gigabytes of URLs.
      bytes += (found ?? base).length;
      checkLimit(limits, "message_bytes", bytes, "the size in bytes of the URLs that the page names");
      if (found) urls.add(found);
    }
    const [best, ...otherUrls] = urls;
    if (!best) continue;
    const isMeta = kind === "PAGE_IMAGE_KIND_META";
    const isRepeat = isMeta
      ? [...urls].some((one) => inMeta.has(one))
      : inNoscript && previous.some((one) => urls.has(one));
    if (isMeta) for (const one of urls) inMeta.add(one);
    previous = isMeta || inNoscript ? [] : [...urls];
    if (!isRepeat) yield { url: best, kind, alt, otherUrls };
  }
}

/** Returns undefined if the link is not a URL that could be fetched. */
function absolute(link: string, base: string, encoding: string): string | undefined {
  const url = URL.parse(withEncodedQuery(link.trim(), encoding), base);
  if (!url?.protocol.startsWith("http")) return undefined;
  try {
    return withoutCredentials(parseUrl(url.href, "link")).href;
  } catch (error) {
    if (error instanceof PlinthError) return undefined;
    throw error;
  }
}
