import { bytesOf } from "../../raster/raster.js";
import { RESOLUTION_UNITS, resolutionTags, type Tag } from "./tags.js";

const [JFIF, COMMENT, SCAN] = [0xe0, 0xfe, 0xda];
const PROGRESSIVE_FRAMES = [0xc2, 0xc6, 0xca, 0xce];

/** Yields the complete segments up to the first scan. Stray bytes between them are skipped, as libjpeg does. */
function* segments(file: Uint8Array): Generator<{ marker: number; body: Buffer }> {
  const data = bytesOf(file);
  for (let at = data.indexOf(0xff, 2); at >= 0 && at + 4 <= data.length; at = data.indexOf(0xff, at)) {
    const marker = data.readUInt8(++at);
    if (marker <= 1 || marker === 0xff || (marker >= 0xd0 && marker <= 0xd9)) continue;
    const end = at + 1 + data.readUInt16BE(at + 1);
    if (end > data.length) return;
    yield { marker, body: data.subarray(at + 3, end) };
    if (marker === SCAN) return;
    at = end;
  }
}

export function jpegHeaderIsComplete(start: Uint8Array): boolean {
  for (const { marker } of segments(start)) if (marker === SCAN) return true;
  return false;
}

export function* jpegTags(data: Uint8Array): Generator<Tag> {
  let isProgressive = false;
  for (const { marker, body } of segments(data)) {
    isProgressive ||= PROGRESSIVE_FRAMES.includes(marker);
    if (marker === COMMENT) {
      yield ["jpeg_comment", body];
      yield ["i_comment", body];
    } else if (marker === JFIF && body.length >= 12 && body.toString("latin1", 0, 5) === "JFIF\0") {
      const unit = body.readUInt8(7);
      yield ["jpeg_density_unit", unit];
      yield ["jpeg_density_unit_name", RESOLUTION_UNITS[unit]?.[0]];
      yield* resolutionTags(body.readUInt16BE(8), body.readUInt16BE(10), RESOLUTION_UNITS[unit]?.[1]);
    }
  }
  yield ["jpeg_progressive", isProgressive];
}
