// A PNG can describe its colours in four ways, of which the first that it has applies: cICP, iCCP, sRGB, and gAMA with
// or without cHRM. libvips converts by the ICC profile of iCCP, and ignores the others, which are converted here. Where
// the specification leaves room, the choices are Chromium's.
import sharp from "sharp";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { PRIMARIES } from "../../color/primaries.js";
import { type ColorSpace, convertToSrgb, isSrgb } from "../../color/to-srgb.js";
import { CURVES } from "../../color/transfer.js";
import { LazyImage } from "../../raster/lazy-image.js";
import { mapColors } from "../../raster/levels.js";
import type { OpenedImage } from "../opened-image.js";
import { openApng } from "./apng.js";
import type { InputFile } from "./frame.js";
import { animationControl, headerChunks } from "./png.js";
import { openWithVips } from "./vips.js";

/** These transfer characteristics are known, and are shown as sRGB. */
const SRGB_TRANSFERS = [1, 6, 13, 14, 15];
/** A gamma within this share of 1/2.2 is shown as sRGB, if the file gives no chromaticities. */
const NEUTRAL_GAMMA_SHARE = 0.05;

/** In narrow range, black is 16 and white is 235, or 256 times those at 16 bits. */
type PngColorSpace = ColorSpace & { isNarrow?: boolean };

export async function openPng(file: InputFile): Promise<OpenedImage> {
  const { data } = file;
  const header = headerChunks(data);
  const space = file.ignoreColorProfile ? undefined : (byCodes(header) ?? (await byGamma(header, data)));
  const stored = space ? { ...file, ignoreColorProfile: true } : file;
  const control = animationControl(header);
  const source = await (control ? openApng(stored, control) : openWithVips(stored));
  if (!space || (isSrgb(space) && !space.isNarrow)) return source;

  const depth = source.bitsPerSample > 8 ? 16 : 8;
  const unit = depth === 16 ? 256 / 65_535 : 1 / 255;
  return {
    ...source,
    // The stored samples are held whole, beside a result of up to 16 bits. The caller counts one copy of an animation.
    bytesPerPixel:
      source.bytesPerPixel + source.shape.channels * ((source.timing ? source.pages : 1) * (depth / 8) + 2),
    frames: async (animated, bits) =>
      mapSeries(await source.frames(animated, depth), async (frame) => {
        const raster = await frame.writablePixels();
        if (space.isNarrow) mapColors(raster, (level) => (level / unit - 16) / 219);
        return LazyImage.of(convertToSrgb(raster, space, bits));
      }),
  };
}

/** Reads cICP. One with an unknown code, or with a matrix, which PNG does not allow, is passed over. */
function byCodes(header: Map<string, Buffer>): PngColorSpace | undefined {
  const [primaries = 0, transfer = 0, matrix, range] = header.get("cICP") ?? [];
  const isKnown = primaries in PRIMARIES && (transfer in CURVES || SRGB_TRANSFERS.includes(transfer));
  if (!isKnown || matrix !== 0 || (range !== 0 && range !== 1)) return undefined;
  const [maxContentLight] = fractions(header.get("cLLI"), 2, 10_000) ?? [];
  const maxDisplayLight = fractions(header.get("mDCV"), 6, 10_000)?.[4];
  return { primaries, transfer, isNarrow: !range, peakNits: maxContentLight || maxDisplayLight };
}

/** Reads gAMA and cHRM, unless a chunk outranks them. Chromaticities without a gamma are ignored. */
async function byGamma(header: Map<string, Buffer>, data: Buffer): Promise<PngColorSpace | undefined> {
  const [gamma] = fractions(header.get("gAMA"), 1, 100_000) ?? [];
  const primaries = fractions(header.get("cHRM"), 8, 100_000);
  if (!gamma || header.has("sRGB")) return undefined;
  if (!primaries && Math.abs(gamma * 2.2 - 1) < NEUTRAL_GAMMA_SHARE) return undefined;
  // libpng drops a profile that is damaged.
  if (header.has("iCCP") && (await sharp(data, { failOn: "none", limitInputPixels: false }).metadata()).hasProfile)
    return undefined;
  return { primaries, transfer: { gamma: 1 / gamma } };
}

/** Reads a chunk of `count` numbers, each stored as `scale` times its value. */
function fractions(body: Buffer | undefined, count: number, scale: number): number[] | undefined {
  if (body?.length !== 4 * count) return undefined;
  return Array.from({ length: count }, (_, index) => body.readUInt32BE(4 * index) / scale);
}
