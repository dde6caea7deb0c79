// Some cameras and programs leave out a JPEG's end marker, and libjpeg then fails as it does for a truncated file. So
// the marker is added to a file that has every pixel. Such a file passes two checks: its scans cover all coefficients
// of all components, and libjpeg finds no scan shorter than it should be.
import sharp from "sharp";
import { unreadable } from "../../formats.js";
import type { OpenedImage } from "../../opened-image.js";
import { endsEarly } from "../bytes.js";
import type { InputFile } from "../frame.js";
import { openWithVips } from "../vips.js";
import { END, SCAN, type Segment, segments } from "./segments.js";

const END_MARKER = Buffer.of(0xff, END);
/** These frames are Huffman-coded. In an arithmetic-coded one, libjpeg cannot tell that a scan is short. */
const [BASELINE, EXTENDED, PROGRESSIVE] = [0xc0, 0xc1, 0xc2];
/** The markers from this one on are metadata. */
const FIRST_APPLICATION = 0xe0;

export async function openJpeg(file: InputFile): Promise<OpenedImage> {
  const { data, format, field } = file;
  const parts = file.allowPartial || data.subarray(-2).equals(END_MARKER) ? undefined : segmentsWithoutEnd(data);
  if (!parts || !hasAllScans(parts)) return openWithVips(file);
  // Half a marker needs no care, since any number of bytes 0xff may come before a marker.
  const source = await openWithVips({ ...file, data: Buffer.concat([data, END_MARKER]) });
  return {
    ...source,
    async frames(animated, bits) {
      const bare = Buffer.concat([data.subarray(0, 2), ...parts.map(({ whole }) => whole), END_MARKER]);
      await decodeStrictly(bare).catch((error) => Promise.reject(unreadable(format, `${field}.data`, error)));
      return source.frames(animated, bits);
    },
  };
}

/** Returns the segments that the pixels need, or undefined if there is an end marker, with other data after it. */
function segmentsWithoutEnd(data: Buffer): Segment[] | undefined {
  const parts = [];
  for (const segment of segments(data, "all")) {
    if (segment.marker === END) return undefined;
    if (segment.marker < FIRST_APPLICATION) parts.push(segment);
  }
  return parts;
}

/** A file that is cut between two scans decodes without complaint, to a coarser image. */
function hasAllScans(parts: Segment[]): boolean {
  const frame = parts.find(({ marker }) => [BASELINE, EXTENDED, PROGRESSIVE].includes(marker));
  if (!frame) return false;
  const components = frame.body.subarray(6).filter((_, at) => at % 3 === 0);
  const finished = new Map([...components].map((id) => [id, new Uint8Array(64)]));
  for (const { marker, body } of parts) {
    const [first = 0, last = 63, precision = 0] = frame.marker === PROGRESSIVE ? body.subarray(-3) : [];
    // The low half of the last byte counts the bits of each coefficient that are left for later scans.
    if (marker !== SCAN || precision & 15) continue;
    for (let at = 1; at < body.length - 3; at += 2) finished.get(body.readUInt8(at))?.fill(1, first, last + 1);
  }
  return [...finished.values()].every((coefficients) => coefficients.every(Boolean));
}

/**
 * Decodes every row. libvips reports only libjpeg's first warning, so any warning fails, and `bare` must have no metadata
 * or stray bytes that could cause one. Shrinking on load would be faster, but rounds the height down.
 */
async function decodeStrictly(bare: Buffer): Promise<void> {
  const pipeline = sharp(bare, { failOn: "warning", limitInputPixels: false });
  const { height } = await pipeline.metadata();
  // A warning about the last rows comes too late for `failOn`.
  let isShort = false;
  pipeline.on("warning", (warning: string) => {
    isShort ||= warning.startsWith("VipsJpeg");
  });
  await pipeline
    .extract({ left: 0, top: height - 1, width: 1, height: 1 })
    .raw()
    .toBuffer();
  if (isShort) throw endsEarly();
}
