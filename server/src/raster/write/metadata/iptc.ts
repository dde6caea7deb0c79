import { fields } from "../pixels.js";

/** In record 2: location code and name, city, sub-location, state, and country code and name. */
const PLACES = [26, 27, 90, 92, 95, 100, 101];
const FIRST_PREVIEW = 200;
const CHARACTER_SET = 90;
const PHOTOSHOP = "Photoshop 3.0\0";
const IPTC_RESOURCE = "8BIM\x04\x04";

/** `block` is IPTC's datasets, bare or among Photoshop's resources, which also hold thumbnails and copies of EXIF. */
export function keptIptc(block: Buffer, keepLocation: boolean): Buffer | undefined {
  const datasets = block[0] === 0x1c ? block : resourceIn(block);
  const kept = [];
  for (let at = 0, end = 0; datasets[at] === 0x1c && at + 5 <= datasets.length; at = end) {
    const [record, number, length] = [datasets[at + 1], datasets.readUInt8(at + 2), datasets.readUInt16BE(at + 3)];
    end = at + 5 + length;
    // The top bit marks a long dataset, which only previews need, and they come last.
    if (length & 0x8000 || end > datasets.length) break;
    const isText = record === 2 && number < FIRST_PREVIEW && (keepLocation || !PLACES.includes(number));
    if (isText || (record === 1 && number === CHARACTER_SET)) kept.push(datasets.subarray(at, end));
  }
  return kept.length ? Buffer.concat(kept) : undefined;
}

function resourceIn(block: Buffer): Buffer {
  const even = (length: number) => length + (length % 2);
  let at = block.indexOf("8BIM");
  while (at >= 0 && at + 12 <= block.length) {
    const start = at + 6 + even(1 + block.readUInt8(at + 6)) + 4;
    if (start > block.length) break;
    const length = block.readUInt32BE(start - 4);
    if (block.toString("latin1", at, at + 6) === IPTC_RESOURCE) return block.subarray(start, start + length);
    at = start + even(length);
  }
  return Buffer.alloc(0);
}

/** As JPEG and PNG hold the datasets. */
export function asPhotoshopBlock(datasets: Buffer): Buffer {
  const head = Buffer.from(`${PHOTOSHOP}${IPTC_RESOURCE}\0\0`, "latin1");
  return Buffer.concat([head, fields("BE", [4, datasets.length]), datasets, Buffer.alloc(datasets.length % 2)]);
}
