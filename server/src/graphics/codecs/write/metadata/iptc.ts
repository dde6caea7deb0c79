import { APPLICATION_RECORD, IPTC_RESOURCE, iptcDataSets } from "../../read/iptc.js";
import { fields } from "../bytes.js";

/** These are record 2's location code and name, city, sub-location, state, and country code and name. */
const LOCATION_DATASETS = [26, 27, 90, 92, 95, 100, 101];
const FIRST_PREVIEW = 200;
const CHARACTER_SET = 90;
const PHOTOSHOP = "Photoshop 3.0\0";

/** `block` holds the datasets bare or among Photoshop's resources, which also hold thumbnails and copies of EXIF. */
export function filterIptc(block: Buffer, keepLocation: boolean): Buffer | undefined {
  const kept = [];
  for (const { record, number, bytes } of iptcDataSets(block)) {
    const isText =
      record === APPLICATION_RECORD && number < FIRST_PREVIEW && (keepLocation || !LOCATION_DATASETS.includes(number));
    if (isText || (record === 1 && number === CHARACTER_SET)) kept.push(bytes);
  }
  return kept.length ? Buffer.concat(kept) : undefined;
}

/** Wraps datasets in a Photoshop resource, which is how JPEG and PNG store them. */
export function asPhotoshopBlock(datasets: Buffer): Buffer {
  const head = Buffer.from(`${PHOTOSHOP}${IPTC_RESOURCE}\0\0`, "latin1");
  return Buffer.concat([head, fields("BE", [4, datasets.length]), datasets, Buffer.alloc(datasets.length % 2)]);
}
