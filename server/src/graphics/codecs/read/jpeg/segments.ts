import { bytesOf } from "../../../raster/raster.js";
import { RESOLUTION_UNITS, resolutionTags, type Tag } from "../tags.js";

const [JFIF, COMMENT] = [0xe0, 0xfe];
export const [END, SCAN] = [0xd9, 0xda];
const PROGRESSIVE_FRAMES = [0xc2, 0xc6, 0xca, 0xce];

export interface Segment {
  marker: number;
  body: Buffer;
  /** This includes the marker, and a scan's coded pixels. */
  whole: Buffer;
}

/** Finds the next marker that is not a restart marker, or else the file's end. Stray bytes are skipped, as in libjpeg. */
function nextMarker(data: Buffer, from: number): number {
  for (let at = data.indexOf(0xff, from); at >= 0; at = data.indexOf(0xff, at + 1)) {
    const marker = data[at + 1] ?? 0;
    if (marker > 1 && marker !== 0xff && (marker < 0xd0 || marker >= END)) return at;
  }
  return data.length;
}

/** Yields the complete segments up to the first scan's header, or all of them up to the end marker. */
export function* segments(file: Uint8Array, extent: "header" | "all" = "header"): Generator<Segment> {
  const data = bytesOf(file);
  for (let at = nextMarker(data, 2); at < data.length; ) {
    const marker = data.readUInt8(at + 1);
    if (marker !== END && at + 4 > data.length) return;
    const end = at + 2 + (marker === END ? 0 : data.readUInt16BE(at + 2));
    if (end > data.length) return;
    const isLast = marker === (extent === "all" ? END : SCAN);
    const next = isLast ? end : nextMarker(data, end);
    yield { marker, body: data.subarray(at + 4, end), whole: data.subarray(at, marker === SCAN ? next : end) };
    if (isLast) return;
    at = next;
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
