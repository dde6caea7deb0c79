// A PNG can describe its colours in four ways, of which the first that it has applies: cICP, iCCP, sRGB, and gAMA with
// or without cHRM. libvips converts by the ICC profile of iCCP, and ignores the others, which are converted here. Where
// the specification leaves room, the choices are Chromium's.
import { constants, inflateSync } from "node:zlib";
import { mapSeries } from "../../../../lib/concurrency/map-series.js";
import { gamutMatrix, PRIMARIES, SRGB } from "../../../color/primaries.js";
import { type ColorSpace, convertToSrgb, isSrgb } from "../../../color/to-srgb.js";
import { CURVES } from "../../../color/transfer.js";
import { LazyImage } from "../../../raster/lazy-image.js";
import { mapColors } from "../../../raster/levels.js";
import type { OpenedImage } from "../../opened-image.js";
import type { InputFile } from "../frame.js";
import { openWithVips } from "../vips.js";
import { openApng } from "./animation.js";
import { animationControl, headerChunks } from "./chunks.js";

const SRGB_TRANSFER = 13;
/** In a PNG, these camera curves of video are shown as a studio's display shows them (ITU-R BT.1886). */
const VIDEO_TRANSFERS = [1, 6, 11, 14, 15];
const VIDEO_GAMMA = 2.4;
/** An sRGB chunk holds one of four rendering intents. */
const MAX_INTENT = 3;
/** A gamma within this share of 1/2.2 is shown as sRGB, if the file gives no chromaticities. */
const NEUTRAL_GAMMA_SHARE = 0.05;

/** In narrow range, black is 16 and white is 235, or 256 times those at 16 bits. */
type PngColorSpace = ColorSpace & { isNarrow?: boolean };

export async function openPng(file: InputFile): Promise<OpenedImage> {
  const header = headerChunks(file.data);
  const space = file.ignoreColorProfile ? undefined : (byCodes(header) ?? byGamma(header));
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
  const [primaries = 0, code = 0, matrix, range] = header.get("cICP") ?? [];
  const isVideo = VIDEO_TRANSFERS.includes(code);
  const isKnown = primaries in PRIMARIES && (code in CURVES || code === SRGB_TRANSFER || isVideo);
  if (!isKnown || matrix !== 0 || (range !== 0 && range !== 1)) return undefined;
  const [maxContentLight] = fractions(header.get("cLLI"), 2, 10_000) ?? [];
  const maxDisplayLight = fractions(header.get("mDCV"), 6, 10_000)?.[4];
  const transfer = isVideo ? { gamma: VIDEO_GAMMA } : code;
  return { primaries, transfer, isNarrow: !range, peakNits: maxContentLight || maxDisplayLight };
}

/** Reads gAMA and cHRM, unless a valid chunk outranks them. Chromaticities without a gamma are ignored. */
function byGamma(header: Map<string, Buffer>): PngColorSpace | undefined {
  const [gamma] = fractions(header.get("gAMA"), 1, 100_000) ?? [];
  const primaries = fractions(header.get("cHRM"), 8, 100_000);
  const [intent = Number.NaN] = header.get("sRGB") ?? [];
  if (!gamma || intent <= MAX_INTENT || holdsProfile(header.get("iCCP"))) return undefined;
  const applies = primaries ? arePossible(primaries) : Math.abs(gamma * 2.2 - 1) >= NEUTRAL_GAMMA_SHARE;
  return applies ? { primaries, transfer: { gamma: 1 / gamma } } : undefined;
}

const arePossible = (primaries: number[]): boolean =>
  primaries.every((value) => value <= 1) && gamutMatrix(primaries, SRGB).flat().every(Number.isFinite);

/** An iCCP chunk holds a name, a compression method and a profile, of which only the signature is inflated. */
function holdsProfile(body: Buffer | undefined): boolean {
  if (!body) return false;
  try {
    const start = inflateSync(body.subarray(body.indexOf(0) + 2, 1024), { finishFlush: constants.Z_SYNC_FLUSH });
    return start.toString("latin1", 36, 40) === "acsp";
  } catch {
    return false;
  }
}

/** Reads a chunk of `count` numbers, each stored as `scale` times its value. */
function fractions(body: Buffer | undefined, count: number, scale: number): number[] | undefined {
  if (body?.length !== 4 * count) return undefined;
  return Array.from({ length: count }, (_, index) => body.readUInt32BE(4 * index) / scale);
}
