import { getBOMEncoding } from "@exodus/bytes/encoding.js";
import { percentEncodeAfterEncoding } from "@exodus/bytes/whatwg.js";
import { encodingNamed } from "../../../lib/text/decode.js";

export const charsetOf = (contentType = ""): string | undefined =>
  encodingNamed(/charset\s*=[\s"']*([^\s"';,]+)/i.exec(contentType)?.[1]);

/** Returns the encoding that the byte order mark or the Content-Type states. */
export const statedEncoding = (bytes: Uint8Array, contentType?: string): string | undefined =>
  getBOMEncoding(bytes) ?? charsetOf(contentType);

/** Encodes a link's query in its document's encoding, as browsers do. The path stays in UTF-8. */
export function withEncodedQuery(link: string, encoding: string): string {
  const [, start, query] = /^([^?#]*\?)([^#]*)/.exec(link) ?? [];
  if (!query || encoding.startsWith("utf-")) return link;
  return start + percentEncodeAfterEncoding(encoding, query.replace(/[\t\n\r]/g, ""), ` "#'<>`);
}
