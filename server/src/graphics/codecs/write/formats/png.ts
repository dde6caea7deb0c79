import { LazyImage } from "../../../raster/lazy-image.js";
import { pixelCount, type Raster } from "../../../raster/raster.js";
import type { Encoding, Writer, WrittenFile } from "../encoding.js";
import { colorOfKey, type Indexed, indexExactly, isBilevel, keyAt } from "../palette/indexed.js";
import { type ColorVector, distance, vectorOf } from "../palette/nearest.js";
import { impliedPalette } from "../palette/plan.js";
import { reduce } from "../palette/reduce.js";
import { checkPngTags, withChunks } from "./png-chunks.js";
import { writeDirect } from "./png-direct.js";
import { writeAnimatedPng } from "./png-frames.js";
import { type PngOptions, writeIndexedPng } from "./png-indexed.js";
import { writeOptimized } from "./png-optimized.js";

/** Fewer colours are tried once the result takes this many times the bytes per pixel of its indexed source. */
const MAX_GROWTH = 3;
/** Fewer colours are not used if the root-mean-square error of a sample would exceed this. */
const MAX_ERROR = 5;

export const png: Writer = {
  check: ({ tags }, _, refuse) => checkPngTags(tags, refuse),
  async write(contents, encoding) {
    const [{ image, tags }] = contents.frames;
    const options = {
      progressive: tags.png_interlace ?? encoding.progressive,
      compressionLevel: tags.png_compression_level ?? (encoding.effort && Math.min(encoding.effort, 9)),
    };
    const file = await (contents.plays === undefined
      ? writePixels(image, options, encoding)
      : writeAnimatedPng(contents, options, encoding, (part) => writeDirect(LazyImage.of(part), options)));
    return { ...file, data: withChunks(file.data, tags, contents.metadata) };
  },
};

async function writePixels(image: LazyImage, options: PngOptions, encoding: Encoding): Promise<WrittenFile> {
  const { palette, paletteSource } = encoding;
  if (!palette && !paletteSource) {
    const optimizes = encoding.tags.png_optimize ?? true;
    return (optimizes && image.ready && writeOptimized(image.ready, options)) || writeDirect(image, options);
  }
  const raster = await image.pixels();
  if (palette) {
    const indexed = reduce(raster, palette, encoding);
    return writeIndexedPng(indexed, options, palette.isMono && isBilevel(indexed) ? 1 : undefined);
  }
  // A palette would turn gray with alpha into RGBA.
  const exact = raster.channels === 2 ? undefined : indexExactly(raster);
  if (exact) return writeIndexedPng(exact, options, raster.channels);
  if (encoding.lossless || raster.channels === 2) return writeDirect(LazyImage.of(raster), options);
  return backToPalette(raster, options, encoding);
}

/** Resampling gives a palette image thousands of colours along its edges, and a file many times the size. */
function backToPalette(raster: Raster, options: PngOptions, encoding: Encoding): WrittenFile {
  const allowedBytes = MAX_GROWTH * (encoding.paletteSource?.bytesPerPixel ?? 1) * pixelCount(raster);
  const reduced = (maxColors: number) => reduce(raster, impliedPalette("PNG", { maxColors }), encoding);
  let file = writeIndexedPng(reduced(256), options, raster.channels);
  for (let count = 128; count >= 4 && file.data.length > allowedBytes; count /= 2) {
    const indexed = reduced(count);
    if (errorOf(indexed, raster) > MAX_ERROR) break;
    file = writeIndexedPng(indexed, options, raster.channels);
  }
  return file;
}

function errorOf({ colors, indexes }: Indexed, raster: Raster): number {
  const vectors = colors.map(vectorOf);
  let [sum, samples] = [0, 0];
  for (let pixel = 0; pixel < indexes.length; pixel += 7, samples += 3) {
    sum += distance(vectors[indexes[pixel] as number] as ColorVector, vectorOf(colorOfKey(keyAt(raster, pixel))));
  }
  return Math.sqrt(sum / samples);
}
