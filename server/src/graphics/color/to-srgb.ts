// A file may describe its colours by numbers in place of an ICC profile: AVIF and HEIC by the codes of ITU-T H.273,
// and PNG by those or by a gamma and chromaticities. libvips ignores them, so they are converted to sRGB here, as
// Chromium does for an SDR screen. A table takes each sample to linear light. HDR is then tone-mapped, by a gain that
// is worked out in BT.2020. A matrix takes the light to sRGB, where it is clipped, and a table encodes it. A generated
// ICC profile would let libvips do the work, but cannot express tone mapping.
import { getOrInsert } from "../../lib/get-or-insert.js";
import { lookupTable } from "../raster/levels.js";
import { type Bits, createRaster, hasAlpha, maxSample, type Raster } from "../raster/raster.js";
import { BT2020, type Chromaticities, gamutMatrix, PRIMARIES, SRGB } from "./primaries.js";
import { CURVES, fromSrgb, HLG, hlgGain, PQ, power, toneMapGain, toSrgb } from "./transfer.js";

/** What is missing, or has an unknown code, is taken to be as in sRGB. */
export interface ColorSpace {
  /** This is a code of H.273, or chromaticities. */
  primaries?: number | Chromaticities;
  /** This is a code of H.273, or the exponent that takes a level to light, such as 2.2. */
  transfer?: number | { gamma: number };
  /** This is the brightest light in PQ or HLG content. */
  peakNits?: number;
}

function primariesOf({ primaries = SRGB }: ColorSpace): Chromaticities {
  const given = typeof primaries === "number" ? (PRIMARIES[primaries] ?? SRGB) : primaries;
  const isNearSrgb = given.every((value, index) => Math.abs(value - (SRGB[index] as number)) < 0.001);
  return isNearSrgb || !gamutMatrix(given, SRGB).flat().every(Number.isFinite) ? SRGB : given;
}

const curveOf = ({ transfer = 0 }: ColorSpace) =>
  typeof transfer === "number" ? (CURVES[transfer] ?? fromSrgb) : power(transfer.gamma);

/** Tells whether `convertToSrgb` would leave the colours as they are, so that a reader can skip it. */
export const isSrgb = (space: ColorSpace): boolean => primariesOf(space) === SRGB && curveOf(space) === fromSrgb;

const encodingTables = new Map<Bits, Uint16Array>();

/** The table is indexed by the square root of light, which keeps 16 bits of precision near black. */
function encodingTable(bits: Bits): Uint16Array {
  return getOrInsert(encodingTables, bits, () =>
    bits === 16
      ? lookupTable(16, (root) => toSrgb(root * root))
      : encodingTable(16).map((sample) => sample / 257 + 0.5),
  );
}

/** Returns a new raster with the same channels and `bits` a sample. Pass the file's full depth as `source`. */
export function convertToSrgb(source: Raster, space: ColorSpace, bits: Bits): Raster {
  const { data, channels } = source;
  const [curve, full] = [curveOf(space), maxSample(source.bits)];
  const light = new Float32Array(full + 1).map((_, sample) => curve(sample / full));
  const encoded = encodingTable(bits);
  const encode = (value: number) =>
    encoded[value <= 0 ? 0 : value >= 1 ? 65_535 : (Math.sqrt(value) * 65_535 + 0.5) | 0];
  const isHlg = space.transfer === HLG;
  const toneMap = isHlg || space.transfer === PQ ? toneMapGain(space.peakNits || undefined) : undefined;
  const [wideRed, wideGreen, wideBlue] = gamutMatrix(primariesOf(space), BT2020);
  const [red, green, blue] = gamutMatrix(primariesOf(space), SRGB);

  function hdrGain(r: number, g: number, b: number, toneMap: (brightest: number) => number): number {
    const [x, y, z] = [mix(wideRed, r, g, b), mix(wideGreen, r, g, b), mix(wideBlue, r, g, b)];
    const display = isHlg ? hlgGain(0.2627 * x + 0.678 * y + 0.0593 * z) : 1;
    return display * toneMap(display * Math.max(x, y, z));
  }

  const result = createRaster({ ...source, bits });
  const samples = result.data;
  // A gray pixel is read and written three times over.
  const step = channels < 3 ? 0 : 1;
  for (let at = 0; at < data.length; at += channels) {
    const r = light[data[at] as number] as number;
    const g = light[data[at + step] as number] as number;
    const b = light[data[at + 2 * step] as number] as number;
    const gain = toneMap ? hdrGain(r, g, b, toneMap) : 1;
    samples[at] = encode(gain * mix(red, r, g, b)) as number;
    samples[at + step] = encode(gain * mix(green, r, g, b)) as number;
    samples[at + 2 * step] = encode(gain * mix(blue, r, g, b)) as number;
  }
  if (hasAlpha(channels)) {
    const factor = maxSample(bits) / full;
    for (let at = channels - 1; at < data.length; at += channels) samples[at] = (data[at] as number) * factor + 0.5;
  }
  return result;
}

const mix = (row: [number, number, number], r: number, g: number, b: number) => row[0] * r + row[1] * g + row[2] * b;
