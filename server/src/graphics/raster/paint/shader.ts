import { type Color, toSamples } from "../color.js";
import { colorChannels, type PixelFormat } from "../raster.js";

/** An ink is red, green and blue as the target's samples (gray uses only the first), and alpha from 0 to 1. */
export type Ink = [number, number, number, number];

/** Writes the inks of the pixels from `left` up to `right`, one after another. */
export type Shader = (y: number, left: number, right: number, inks: Float64Array) => void;

/** Blends the ink at `from` into the pixel whose samples start at `at`. `strength` is coverage times opacity. */
export type Blender = (at: number, inks: Float64Array, from: number, strength: number) => void;

export function inkOf(color: Color, { channels, bits }: PixelFormat): Ink {
  const [first = 0, second = first, third = first] = toSamples(color, { channels: colorChannels(channels), bits });
  return [first, second, third, color.alpha / 255];
}

export function putInk(inks: Float64Array, at: number, ink: Ink): void {
  inks[at] = ink[0];
  inks[at + 1] = ink[1];
  inks[at + 2] = ink[2];
  inks[at + 3] = ink[3];
}

export function solidShader(ink: Ink): Shader {
  return (_y, left, right, inks) => {
    for (let x = left; x < right; x++) putInk(inks, 4 * (x - left), ink);
  };
}
