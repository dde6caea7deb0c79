import { renderFrames } from "../animation.js";
import { fields } from "../bytes.js";
import type { Writer, WrittenFile } from "../encoding.js";
import { exifBlock, type Metadata } from "../metadata/keep.js";
import { readBack } from "../with-sharp.js";

const FLAGS = { alpha: 0x10, exif: 0x08, xmp: 0x04 };

export const webp: Writer = {
  isLossy: (_, { lossless }) => !lossless,
  async write(contents, { quality = 80, lossless, effort = 7 }) {
    // `exact` keeps the colours of invisible pixels.
    const options = { quality, lossless, exact: lossless, effort: Math.round(((effort - 1) * 6) / 9) };
    const file = await readBack(await renderFrames(contents, (to, timing) => to.webp({ ...options, ...timing })));
    return { ...file, data: withMetadata(file, contents.metadata) };
  },
};

function chunk(type: string, body: Buffer): Buffer {
  return Buffer.concat([Buffer.from(type), fields("LE", [4, body.length]), body, Buffer.alloc(body.length % 2)]);
}

function withMetadata({ data, width = 1, height = 1, channels }: WrittenFile, { exif, xmp }: Metadata): Buffer {
  if (!exif && !xmp) return data;
  // Only the extended form, whose first chunk has flags for what follows, holds metadata.
  const isExtended = data.toString("latin1", 12, 16) === "VP8X";
  const flags =
    (isExtended ? data.readUInt8(20) : channels === 4 ? FLAGS.alpha : 0) |
    (exif ? FLAGS.exif : 0) |
    (xmp ? FLAGS.xmp : 0);
  const chunks = [
    Buffer.from("WEBP"),
    chunk("VP8X", fields("LE", [4, flags], [3, width - 1], [3, height - 1])),
    data.subarray(isExtended ? 30 : 12),
    ...(exif ? [chunk("EXIF", exifBlock(exif))] : []),
    ...(xmp ? [chunk("XMP ", Buffer.from(xmp))] : []),
  ];
  return chunk("RIFF", Buffer.concat(chunks));
}
