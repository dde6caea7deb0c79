// AVIF and HEIC share a container, HEIF, and libheif decodes both: inside libvips for a still AVIF, and inside
// ImageMagick for HEIC and for an animated AVIF. It turns YCbCr into RGB, but leaves the rest of what a browser does:
// it does not expand limited-range monochrome or alpha, undo premultiplied alpha, or convert the colours to sRGB.
// Neither library reports the fields concerned, so this folder reads them from the file, and corrects the pixels.
import { type ColorSpace, convertToSrgb, isSrgb } from "../../../color/to-srgb.js";
import { lookupTable, mapChannel } from "../../../raster/levels.js";
import { type Bits, colorChannels, hasAlpha, maxSample, type Raster, withBits } from "../../../raster/raster.js";
import { type ColorCodes, UNSPECIFIED } from "./av1.js";
import { findBox, readNumber } from "./boxes.js";
import type { Layer, Layers } from "./items.js";

export interface Corrections {
  space: ColorSpace;
  expandsColor: boolean;
  expandsAlpha: boolean;
  isPremultiplied: boolean;
}

/** A correction holds the decoded pixels and their converted copy, each of up to four 16-bit samples. */
export const CORRECTION_BYTES_PER_PIXEL = 16;

const YCGCO = 8;
/** libheif decodes these matrices wrongly or not at all, and Chromium draws nothing for them. */
const UNREAD_MATRICES: Record<number, string> = {
  10: "BT.2020 constant luminance",
  11: "YDzDx",
  13: "constant luminance",
  14: "ICtCp",
};

const colorBox = ({ properties }: Layer, kind: RegExp) =>
  properties.find(({ type, body }) => type === "colr" && kind.test(body.toString("latin1", 0, 4)))?.body.subarray(4);

export const iccProfileOf = (layer: Layer): Buffer | undefined => {
  const profile = colorBox(layer, /prof|rICC/);
  return profile?.length ? profile : undefined;
};

export function nclxOf(layer: Layer): ColorCodes | undefined {
  const nclx = colorBox(layer, /nclx/);
  if (!nclx) return undefined;
  const [primaries, transfer, matrix] = [readNumber(nclx, 0, 2), readNumber(nclx, 2, 2), readNumber(nclx, 4, 2)];
  return { primaries, transfer, matrix, isFullRange: readNumber(nclx, 6, 1) > 127 };
}

/** An ICC profile, which the decoder applies, overrides the `nclx` box, and that overrides the AV1 header. */
export function correctionsFor({ color, alpha, isPremultiplied }: Layers, ignoreColorProfile: boolean): Corrections {
  const { primaries, transfer, matrix = UNSPECIFIED, isFullRange = true } = nclxOf(color) ?? color.av1 ?? {};
  const [av1C, hvcC, clli] = ["av1C", "hvcC", "clli"].map((type) => findBox(color.properties, type));
  const isMonochrome = av1C ? readNumber(av1C, 2, 1) & 0x10 : hvcC && !(readNumber(hvcC, 16, 1) & 3);
  const unread = UNREAD_MATRICES[matrix] ?? (matrix === YCGCO && !isFullRange && "limited-range YCgCo");
  if (unread && !isMonochrome) throw new Error(`its matrix coefficients, ${unread}, are not read`);
  return {
    space:
      ignoreColorProfile || iccProfileOf(color)
        ? {}
        : { primaries, transfer, peakNits: clli && readNumber(clli, 0, 2) },
    expandsColor: Boolean(isMonochrome) && !isFullRange,
    expandsAlpha: alpha?.av1?.isFullRange === false,
    isPremultiplied,
  };
}

export const changesPixels = ({ space, expandsColor, expandsAlpha, isPremultiplied }: Corrections): boolean =>
  !isSrgb(space) || expandsColor || expandsAlpha || isPremultiplied;

/** Overwrites `raster`, whose samples use their top `usedBits` bits, and returns the result with `bits` a sample. */
export function correct(raster: Raster, corrections: Corrections, bits: Bits, usedBits: number = raster.bits): Raster {
  const full = maxSample(raster.bits);
  for (let channel = 0; channel < raster.channels; channel++) {
    const isLimited = channel < colorChannels(raster.channels) ? corrections.expandsColor : corrections.expandsAlpha;
    if (!isLimited && usedBits === raster.bits) continue;
    // Limited range runs from 16 to 235 of 256, at every depth.
    const [black, white] = isLimited ? [16 / 256, 235 / 256] : [0, 1 - 2 ** -usedBits];
    const table = lookupTable(raster.bits, (level) => ((level * full) / (full + 1) - black) / (white - black));
    mapChannel(raster, channel, table);
  }
  if (corrections.isPremultiplied && hasAlpha(raster.channels)) unpremultiply(raster);
  return isSrgb(corrections.space) ? withBits(raster, bits) : convertToSrgb(raster, corrections.space, bits);
}

function unpremultiply({ data, channels, bits }: Raster): void {
  const full = maxSample(bits);
  for (let alphaAt = channels - 1; alphaAt < data.length; alphaAt += channels) {
    const factor = full / (data[alphaAt] || full);
    for (let at = alphaAt - channels + 1; at < alphaAt; at++) {
      data[at] = Math.min((data[at] as number) * factor + 0.5, full);
    }
  }
}
