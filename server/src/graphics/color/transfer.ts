/** A curve takes a stored level from 0 to 1 to linear light, in which SDR white is 1. */
export type Curve = (level: number) => number;

export const [PQ, HLG] = [16, 18];
/** HDR content shows diffuse white at this many nits (ITU-R BT.2408). */
const WHITE_NITS = 203;
/** This is the peak of HLG's reference display, and is assumed for content that states none. */
const DEFAULT_PEAK_NITS = 1000;

export const power =
  (exponent: number): Curve =>
  (level) =>
    level ** exponent;
export const fromSrgb: Curve = (level) => (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4);
export const toSrgb = (light: number): number =>
  light <= 0.0031308 ? light * 12.92 : 1.055 * light ** (1 / 2.4) - 0.055;

const logarithmic =
  (decades: number): Curve =>
  (level) =>
    level && 10 ** (decades * (level - 1));

function fromPq(level: number): number {
  const root = level ** (32 / 2523);
  const share = (Math.max(root - 107 / 128, 0) / (2413 / 128 - (2392 / 128) * root)) ** (8192 / 1305);
  return (share * 10_000) / WHITE_NITS;
}

/** HLG stores the scene's light, from 0 to 1. `hlgGain` takes it to the display's. */
const fromHlg: Curve = (level) =>
  level <= 0.5 ? level ** 2 / 3 : (Math.exp((level - 0.55991073) / 0.17883277) + 0.28466892) / 12;

export const hlgGain = (luminance: number): number => (Math.max(luminance, 0) ** 0.2 * DEFAULT_PEAK_NITS) / WHITE_NITS;

/**
 * These are the transfer characteristics of ITU-T H.273, by their code. Browsers show the camera curves of video
 * (1, 6, 14 and 15) as sRGB, like any code that is not listed.
 */
export const CURVES: Record<number, Curve> = {
  4: power(2.2),
  5: power(2.8),
  7: (level) => (level < 0.0913 ? level / 4 : ((level + 0.1115) / 1.1115) ** (1 / 0.45)),
  8: power(1),
  9: logarithmic(2),
  10: logarithmic(2.5),
  [PQ]: fromPq,
  17: (level) => (level ** 2.6 * 52.37) / 48,
  [HLG]: fromHlg,
};

/**
 * Returns the gain for a pixel by its brightest channel, which fits light up to `peakNits` into SDR. This is the
 * reference white tone mapping of SMPTE ST 2094-50: light up to diffuse white is dimmed evenly, by at most a half, and
 * a quadratic Bézier curve takes the rest up to the peak.
 */
export function toneMapGain(peakNits = DEFAULT_PEAK_NITS): (brightest: number) => number {
  const peak = Math.min(peakNits / WHITE_NITS, 64);
  if (peak <= 1) return () => 1;
  const white = 1 - 0.5 * Math.min(Math.log(peak) / Math.log(DEFAULT_PEAK_NITS / WHITE_NITS), 1);
  // The control point continues the straight part, 65% of the way to full brightness.
  const controlY = white + 0.65 * (1 - white);
  const controlX = controlY / white;
  const [slope, bend] = [controlX - 1, 1 - 2 * controlX + peak];
  return (brightest) => {
    if (brightest <= 1) return white;
    if (brightest >= peak) return 1 / brightest;
    const t = (brightest - 1) / (slope + Math.sqrt(slope * slope + bend * (brightest - 1)));
    return ((1 - t) * (1 - t) * white + 2 * t * (1 - t) * controlY + t * t) / brightest;
  };
}
