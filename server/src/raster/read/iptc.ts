import { decodeText, type Tag } from "./tags.js";

/** The data sets of the application record, by number. */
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
const RESOURCE = Buffer.from("8BIM\x04\x04", "latin1");
const [MARKER, APPLICATION_RECORD] = [0x1c, 2];
const MOST_DATA_SETS = 2000;

/** `block` holds IPTC records, bare or among Photoshop's resources. The values of a repeated one are joined. */
export function* iptcTags(block: Buffer | undefined): Generator<Tag> {
  if (!block) return;
  let at = 0;
  if (block[0] !== MARKER) {
    const resource = block.indexOf(RESOURCE);
    if (resource < 0) return;
    // After its name, which is padded to an even length, and its size.
    at = resource + RESOURCE.length + ((block.readUInt8(resource + RESOURCE.length) + 2) & ~1) + 4;
  }
  const values = new Map<string, string[]>();
  for (let count = 0; count < MOST_DATA_SETS && block[at] === MARKER && at + 5 <= block.length; count++) {
    const name = block[at + 1] === APPLICATION_RECORD ? NAMES[block.readUInt8(at + 2)] : undefined;
    const end = at + 5 + block.readUInt16BE(at + 3);
    if (name) values.set(name, [...(values.get(name) ?? []), decodeText(block.subarray(at + 5, end))]);
    at = end;
  }
  for (const [name, texts] of values) yield [`iptc_${name}`, texts.join("; ")];
}
