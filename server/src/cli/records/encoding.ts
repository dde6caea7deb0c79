import { TextDecoder } from "@exodus/bytes/encoding.js";
import { quote } from "../../errors.js";
import { FileFault } from "./fault.js";
import type { Source } from "./source.js";

/** A file's text, from the start with each call. */
export type Text = () => AsyncIterable<string>;

const OTHER_FILES: [start: RegExp, kind: string][] = [
  [/^(504b0304|d0cf11e0)/, "a workbook or a ZIP archive. Save the sheet as CSV"],
  [/^1f8b/, "compressed. Unpack it first"],
  [/^(fffe0000|0000feff)/, "in UTF-32. Save it as UTF-8"],
];

/** What other encodings look like in Windows-1252: unused bytes, runs of accents, signs within words, and UTF-8. */
const NOT_WESTERN =
  /[\x80-\x9f]|[^\0-\x7f\xa0]{4}|[a-z][ŽŸŠ‚ƒ‡ˆ‰]|[A-Za-z][„†³¹¿£¥ì][a-z]|ø[íá]|[ÃÂ][\xa0-\xbf]|Ã[‰–œŸ]|â€/;

export function isEncoding(label: string): boolean {
  try {
    return !!new TextDecoder(label);
  } catch {
    return false;
  }
}

export async function* decode(source: Source, encoding: string): AsyncIterable<string> {
  const decoder = new TextDecoder(encoding, { fatal: true });
  for await (const chunk of source.bytes()) yield decoder.decode(chunk, { stream: true });
  yield decoder.decode();
}

/** Reads the whole file, as its only accent may be in the last row. */
export async function findEncoding(source: Source, given: string | undefined): Promise<string> {
  const stated = given ?? (await encodingByStart(source));
  const encoding = stated ?? "utf-8";
  if (await decodes(source, encoding)) return encoding;
  if (stated) {
    const place = await findText(source, encoding, /\ufffd/);
    throw new FileFault(`${place} is not valid ${encoding}. Mend it, or name the file's encoding with --encoding`);
  }
  const place = await findText(source, "windows-1252", NOT_WESTERN);
  if (!place) return "windows-1252";
  throw new FileFault(
    `it is not UTF-8, and ${place} does not look like Windows-1252. Name the encoding, as in --encoding windows-1251 (or windows-1250, windows-1252, macintosh, shift_jis, gbk…)`,
  );
}

async function encodingByStart(source: Source): Promise<string | undefined> {
  for await (const chunk of source.bytes()) {
    const start = chunk.toString("hex", 0, 4);
    for (const [pattern, kind] of OTHER_FILES) if (pattern.test(start)) throw new FileFault(`it is ${kind}`);
    if (start.startsWith("efbbbf")) return "utf-8";
    if (start.startsWith("fffe")) return "utf-16le";
    if (start.startsWith("feff")) return "utf-16be";
    // In any script, UTF-16 has a zero byte beside each delimiter, digit and line end.
    const zerosAt = (parity: number) => chunk.filter((byte, at) => byte === 0 && at % 2 === parity).length;
    const [even, odd] = [zerosAt(0), zerosAt(1)];
    if (Math.abs(even - odd) > Math.max(1, chunk.length / 50)) return odd > even ? "utf-16le" : "utf-16be";
    break;
  }
  return undefined;
}

async function decodes(source: Source, encoding: string): Promise<boolean> {
  try {
    for await (const _ of decode(source, encoding));
    return true;
  } catch (error) {
    if (error instanceof TypeError) return false;
    throw error;
  }
}

/** The first match's line and surroundings. */
async function findText(source: Source, encoding: string, pattern: RegExp): Promise<string | undefined> {
  const decoder = new TextDecoder(encoding);
  const lineEnds = (text: string) => text.match(/\r\n?|\n/g)?.length ?? 0;
  let line = 1;
  let text = "";
  const place = (at: number) =>
    `line ${line + lineEnds(text.slice(0, at))} (${quote(text.slice(Math.max(0, at - 12), at + 12))})`;
  for await (const chunk of source.bytes()) {
    const overlap = text.slice(-4);
    line += lineEnds(text) - lineEnds(overlap);
    text = overlap + decoder.decode(chunk, { stream: true });
    const at = text.search(pattern);
    if (at >= 0) return place(at);
  }
  return decoder.decode() ? place(text.length) : undefined;
}
