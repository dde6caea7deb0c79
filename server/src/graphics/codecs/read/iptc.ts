import { decodeTag, type Tag } from "./tags.js";

/** These are the datasets of the application record, by number. */
const NAMES: Record<number, string> = {
  5: "object_name",
  15: "category",
  25: "keywords",
  40: "instructions",
  55: "date_created",
  60: "time_created",
  80: "photogr",
  85: "photogr_title",
  90: "city",
  92: "sublocation",
  95: "state",
  100: "country_code",
  101: "country",
  105: "headln",
  110: "credit",
  115: "source",
  116: "copyright",
  120: "caption",
  122: "writer",
};
export const IPTC_RESOURCE = "8BIM\x04\x04";
export const APPLICATION_RECORD = 2;
const [ENVELOPE_RECORD, CHARACTER_SET] = [1, 90];
/** This maps the last letter of an ISO 2022 escape sequence to the part of ISO 8859 that it selects. */
const ISO_8859_PARTS: Record<string, number> = { A: 1, B: 2, C: 3, D: 4, L: 5, G: 6, F: 7, H: 8, M: 9, b: 15 };
const MARKER = 0x1c;
const MAX_DATA_SETS = 2000;

/** `block` holds the datasets bare, or among Photoshop's resources. `bytes` includes the five-byte header. */
export function* iptcDataSets(block: Buffer): Generator<{ record: number; number: number; bytes: Buffer }> {
  const data = block[0] === MARKER ? block : resourceIn(block);
  for (let at = 0, count = 0; count < MAX_DATA_SETS && data[at] === MARKER && at + 5 <= data.length; count++) {
    const length = data.readUInt16BE(at + 3);
    const end = at + 5 + length;
    // The top bit marks an extended dataset. Only previews need those, and they come last.
    if (length & 0x8000 || end > data.length) return;
    yield { record: data.readUInt8(at + 1), number: data.readUInt8(at + 2), bytes: data.subarray(at, end) };
    at = end;
  }
}

function resourceIn(block: Buffer): Buffer {
  const even = (length: number) => length + (length % 2);
  let at = block.indexOf("8BIM");
  while (at >= 0 && at + 12 <= block.length) {
    const start = at + 6 + even(1 + block.readUInt8(at + 6)) + 4;
    if (start > block.length) break;
    const length = block.readUInt32BE(start - 4);
    if (block.toString("latin1", at, at + 6) === IPTC_RESOURCE) return block.subarray(start, start + length);
    // Some writers leave the padding out.
    at = block.indexOf("8BIM", start + length);
  }
  return Buffer.alloc(0);
}

/** The values of a repeated data set are joined. */
export function* iptcTags(block: Buffer | undefined): Generator<Tag> {
  const values = new Map<string, string[]>();
  let encoding: string | undefined;
  for (const { record, number, bytes } of block ? iptcDataSets(block) : []) {
    if (record === ENVELOPE_RECORD && number === CHARACTER_SET) {
      const part = ISO_8859_PARTS[/[-./](\w)/.exec(bytes.toString("latin1", 5))?.[1] ?? ""];
      encoding = part ? `iso-8859-${part}` : undefined;
    }
    const name = record === APPLICATION_RECORD ? NAMES[number] : undefined;
    const text = name && decodeTag(bytes.subarray(5), encoding);
    if (name && text !== undefined) values.set(name, [...(values.get(name) ?? []), text]);
  }
  for (const [name, texts] of values) yield [`iptc_${name}`, texts.join("; ")];
}
