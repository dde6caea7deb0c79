import { constants, gunzipSync } from "node:zlib";
import { decodeText, EncodingError } from "../../../../lib/text/decode.js";
import { bytesOf } from "../../../raster/raster.js";

const MAX_PROLOG_BYTES = 1_048_576;
const MAX_INFLATED_MIB = 32;

const isGzip = (data: Uint8Array) => data[0] === 0x1f && data[1] === 0x8b;

/** Only the first kilobyte of a gzip file is inflated, which shows whether it holds markup. */
export function looksLikeSvg(data: Uint8Array): boolean {
  const markupOf = (start: Uint8Array) => decodeText(start, undefined, { lenient: true });
  try {
    if (!isGzip(data)) return hasSvgRoot(markupOf(data.subarray(0, MAX_PROLOG_BYTES)));
    return /^\s*</.test(markupOf(gunzipSync(data.subarray(0, 1024), { finishFlush: constants.Z_SYNC_FLUSH })));
  } catch {
    return false;
  }
}

/** Returns the document's markup, without its XML declaration. */
export function svgText(data: Uint8Array): string {
  const text = decodeXml(isGzip(data) ? inflate(data) : data);
  if (!hasSvgRoot(text)) throw new Error("its root element is not svg");
  return text.replace(/^\s*<\?xml\s[^>]*>/, "");
}

function inflate(data: Uint8Array): Buffer {
  try {
    return gunzipSync(data, { maxOutputLength: MAX_INFLATED_MIB * 2 ** 20 });
  } catch (error) {
    throw error instanceof RangeError ? new Error(`it inflates to more than ${MAX_INFLATED_MIB} MiB`) : error;
  }
}

function decodeXml(data: Uint8Array): string {
  const start = bytesOf(data).toString("latin1", 0, 200);
  // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)/i.exec(start)?.[1];
  try {
    return decodeText(data, declared);
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    throw new Error(`its text is ${error.message}. Save it as UTF-8, or name its encoding in the XML declaration`);
  }
}

/** Skips instructions, comments, and a doctype with its declarations. */
function hasSvgRoot(text: string): boolean {
  const prolog = /[\s\]>]+|<\?.*?\?>|<!--.*?-->|<![A-Z](?:[^"'>[]|"[^"]*"|'[^']*'){0,2000}[>[]|%[\w.-]+;/sy;
  let at = 0;
  while (prolog.test(text)) at = prolog.lastIndex;
  return /^<([\w.-]+:)?svg[\s>/]/.test(text.slice(at, at + 100));
}
