import { parse, rgb } from "culori";
import { invalidField, quote } from "../../api/errors.js";
import { type Channels, clamp, hasAlpha, maxSample, type PixelFormat, withAlpha } from "./raster.js";

/** Each component is from 0 to 255. */
export interface Color {
  r: number;
  g: number;
  b: number;
  alpha: number;
}

export const gray = (level: number): Color => ({ r: level, g: level, b: level, alpha: 255 });

const MAX_COLOR_LENGTH = 200;

/** Parses a CSS colour, or bare hex digits. */
export function parseColor(text: string, field: string): Color {
  const color = readCss(text);
  if (!color) throw invalidField(field, `must be a CSS colour or hex digits, not ${quote(text)}`);
  const byte = (value = 0) => Math.round(clamp(value || 0, 0, 1) * 255);
  return { r: byte(color.r), g: byte(color.g), b: byte(color.b), alpha: byte(color.alpha ?? 1) };
}

function readCss(text: string) {
  // culori throws on some malformed functions, and looks names up in a plain object.
  try {
    const name = text.trim().toLowerCase();
    return name.length > MAX_COLOR_LENGTH || name in Object.prototype ? undefined : rgb(parse(name));
  } catch {
    return undefined;
  }
}

/** These are the weights of red, green and blue in a conversion to gray. */
export const GRAY_WEIGHTS = [222 / 1000, 707 / 1000, 71 / 1000] as const;

/** Converts a colour to the samples of one pixel. For a gray format, it converts the colour to gray. */
export function toSamples({ r, g, b, alpha }: Color, { channels, bits }: PixelFormat): number[] {
  const colors = channels < 3 ? [GRAY_WEIGHTS[0] * r + GRAY_WEIGHTS[1] * g + GRAY_WEIGHTS[2] * b] : [r, g, b];
  const samples = hasAlpha(channels) ? [...colors, alpha] : colors;
  return samples.map((sample) => Math.round((sample * maxSample(bits)) / 255));
}

/** Returns the channels that an image needs when it is extended with this background. */
export function channelsOn(background: Color, channels: Channels): Channels {
  return background.alpha < 255 ? withAlpha(channels) : channels;
}

/** Formats three samples as "#rrggbb", and four as "#rrggbbaa". */
export const toHex = (samples: ArrayLike<number>): string =>
  `#${Buffer.from(Uint8Array.from(samples)).toString("hex")}`;
