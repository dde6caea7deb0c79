// Node's own TextDecoder reads Windows-1252 as Latin-1, and nothing in Node writes the older encodings.
import { isUtf8 } from "node:buffer";
import { getBOMEncoding, legacyHookDecode, normalizeEncoding } from "@exodus/bytes/encoding.js";
import { percentEncodeAfterEncoding } from "@exodus/bytes/whatwg.js";

/** Undefined for a label that browsers do not know. */
export function encodingNamed(label = ""): string | undefined {
  const encoding = normalizeEncoding(label);
  return encoding && encoding !== "replacement" ? encoding : undefined;
}

export const charsetOf = (contentType = ""): string | undefined =>
  encodingNamed(/charset\s*=[\s"']*([^\s"';,]+)/i.exec(contentType)?.[1]);

/** What the file's first bytes or its Content-Type say. */
export const statedEncoding = (bytes: Uint8Array, contentType?: string): string | undefined =>
  getBOMEncoding(bytes) ?? charsetOf(contentType);

export function guessEncoding(bytes: Uint8Array): string {
  if (bytes[0] && bytes[1] === 0) return "utf-16le";
  if (bytes[0] === 0 && bytes[1]) return "utf-16be";
  return isUtf8(bytes) ? "utf-8" : "windows-1252";
}

/** A byte order mark wins over `encoding`, and is dropped. */
export const decode = (bytes: Uint8Array, encoding = guessEncoding(bytes)): string => legacyHookDecode(bytes, encoding);

/** Browsers send a link's query in the encoding of its page, and its path in UTF-8. */
export function withEncodedQuery(link: string, encoding: string): string {
  const [, start, query] = /^([^?#]*\?)([^#]*)/.exec(link) ?? [];
  if (!query || encoding.startsWith("utf-")) return link;
  return start + percentEncodeAfterEncoding(encoding, query.replace(/[\t\n\r]/g, ""), ` "#'<>`);
}
