import { bytesOf, hasAlpha, pixelCount, type Raster, withChannels } from "../../../raster/raster.js";
import { blueFirst, fields } from "../bytes.js";
import type { Writer } from "../encoding.js";
import { indexedFor } from "../palette/reduce.js";
import { forEachRun } from "../run-length.js";

const KINDS = { indexed: 1, color: 2, gray: 3 };
const COMPRESSED = 8;
const TOP_FIRST = 0x20;
/** TGA has no signature but this optional footer. */
const FOOTER = "\0\0\0\0\0\0\0\0TRUEVISION-XFILE.\0";

interface Stored {
  kind: keyof typeof KINDS;
  pixels: Uint8Array;
  alphaBits: number;
}

export const tga: Writer = {
  check({ tags }, { palette, lossless }, refuse) {
    if ("idstring" in tags && "tga_idstring" in tags) refuse("idstring", "cannot go with tga_idstring, its other name");
    if (tags.wierdpack && (palette || lossless)) refuse("wierdpack", "cannot go with a palette or lossless");
  },
  async write({ frames: [{ image, tags }] }, encoding) {
    const { width, height } = image.shape;
    const indexed = tags.wierdpack ? undefined : await indexedFor(image, encoding);
    const { kind, pixels, alphaBits }: Stored = indexed
      ? { kind: "indexed", pixels: indexed.indexes, alphaBits: 0 }
      : (tags.wierdpack ? packed : direct)(await image.pixels());
    const size = pixels.length / (width * height);
    const colors = indexed?.colors ?? [];
    const id = Buffer.from(tags.idstring ?? tags.tga_idstring ?? "");
    const data = Buffer.concat([
      Buffer.of(id.length, indexed ? 1 : 0, KINDS[kind] + (tags.compress ? COMPRESSED : 0)),
      fields("LE", [2, 0], [2, colors.length], [1, indexed ? 24 : 0]),
      fields("LE", [4, 0], [2, width], [2, height], [1, 8 * size], [1, TOP_FIRST | alphaBits]),
      id,
      Buffer.from(colors.flatMap(({ r, g, b }) => [b, g, r])),
      tags.compress ? compress(pixels, width, size) : pixels,
      Buffer.from(FOOTER),
    ]);
    return { data, channels: kind === "gray" ? 1 : alphaBits ? 4 : 3 };
  },
};

/** Gray with alpha becomes RGBA, as few readers support it. */
function direct(raster: Raster): Stored {
  if (raster.channels === 1) return { kind: "gray", pixels: bytesOf(raster.data), alphaBits: 0 };
  const alphaBits = hasAlpha(raster.channels) ? 8 : 0;
  return { kind: "color", pixels: bytesOf(blueFirst(withChannels(raster, alphaBits ? 4 : 3)).data), alphaBits };
}

/** Packs each pixel into five bits for each colour and one for alpha. */
function packed(raster: Raster): Stored {
  const { data } = withChannels(raster, 4);
  const top = (at: number, bits: number) => (data[at] as number) >> (8 - bits);
  const pixels = Buffer.alloc(2 * pixelCount(raster));
  for (let at = 0; at < data.length; at += 4) {
    pixels.writeUInt16LE((top(at + 3, 1) << 15) | (top(at, 5) << 10) | (top(at + 1, 5) << 5) | top(at + 2, 5), at / 2);
  }
  return { kind: "color", pixels, alphaBits: hasAlpha(raster.channels) ? 1 : 0 };
}

function compress(pixels: Uint8Array, width: number, size: number): Uint8Array {
  const output = new Uint8Array(pixels.length + pixels.length / size);
  let length = 0;
  for (let row = 0; row < pixels.length; row += width * size) {
    function equalsNext(x: number): boolean {
      for (let at = row + x * size; at < row + (x + 1) * size; at++) if (pixels[at] !== pixels[at + size]) return false;
      return true;
    }
    forEachRun(width, 128, equalsNext, (start, count, repeats) => {
      output[length++] = (repeats ? 0x80 : 0) | (count - 1);
      const end = row + (start + (repeats ? 1 : count)) * size;
      for (let at = row + start * size; at < end; at++) output[length++] = pixels[at] as number;
    });
  }
  return output.subarray(0, length);
}
