// What several writers do to a picture before they encode it.
import sharp, { type Sharp } from "sharp";
import type { Color } from "../color.js";
import { Picture, SPACES } from "../picture.js";
import {
  bytesOf,
  colorChannels,
  createRaster,
  fullSample,
  hasAlpha,
  pickChannels,
  type Raster,
  type Samples,
} from "../raster.js";
import type { WrittenFile } from "./encoding.js";

/** Lays the picture on a colour. A translucent one shows white behind it. */
export function flatten(raster: Raster, color: Color): Raster {
  const { channels, bits, data } = raster;
  if (!hasAlpha(channels)) return raster;
  const full = fullSample(bits);
  const isGray = color.r === color.g && color.g === color.b;
  const result = createRaster({ ...raster, channels: isGray ? colorChannels(channels) : 3 });
  const { data: flat, channels: stride } = result;
  for (const [channel, sample] of [color.r, color.g, color.b].slice(0, stride).entries()) {
    const behind = (Math.round(255 - ((255 - sample) * color.alpha) / 255) * full) / 255;
    const offset = channels === 2 ? 0 : channel;
    for (let from = 0, to = channel; from < data.length; from += channels, to += stride) {
      const alpha = data[from + channels - 1] as number;
      flat[to] = ((data[from + offset] as number) * alpha + behind * (full - alpha)) / full + 0.5;
    }
  }
  return result;
}

/** A picture without alpha stays in its pipeline. */
export async function opaque(picture: Picture, background: Color): Promise<Picture> {
  return hasAlpha(picture.shape.channels) ? Picture.of(flatten(await picture.pixels(), background)) : picture;
}

/** Ends the picture's pipeline with one of sharp's encoders that holds gray. */
export async function render(picture: Picture, encode: (pipeline: Sharp) => Sharp): Promise<WrittenFile> {
  const { channels, bits } = picture.shape;
  const space = SPACES[bits][channels < 3 ? "gray" : "color"];
  const { data, info } = await picture.render((pipeline) => encode(pipeline.toColourspace(space)));
  return { data, channels: info.channels };
}

/** What the encoder made of it: WebP, for one, joins equal frames and drops an unused alpha channel. */
export async function readBack(data: Buffer): Promise<WrittenFile> {
  const { width, height, channels, pages = 1 } = await sharp(data, { limitInputPixels: false }).metadata();
  return { data, width, height, channels, pages };
}

/** RGB or RGBA in the order that BMP and TGA store. */
export const blueFirst = (raster: Raster): Raster => pickChannels(raster, [2, 1, 0, 3].slice(0, raster.channels));

export function bigEndian(samples: Samples): Buffer {
  return samples instanceof Uint16Array ? bytesOf(samples.slice()).swap16() : bytesOf(samples);
}

/** Packs a row's values of `bits` bits each into zeroed bytes, from the high end. */
export function packRow(values: Uint8Array, bits: number, target: Uint8Array, start: number): void {
  if (bits === 8) {
    target.set(values, start);
    return;
  }
  for (let x = 0, bit = 0; x < values.length; x++, bit += bits) {
    const at = start + (bit >> 3);
    target[at] = (target[at] as number) | ((values[x] as number) << (8 - bits - (bit & 7)));
  }
}

/** A header's fields, each as its size in bytes and its value. */
export function fields(order: "LE" | "BE", ...list: [bytes: number, value: number][]): Buffer {
  const header = Buffer.alloc(list.reduce((sum, [bytes]) => sum + bytes, 0));
  let at = 0;
  for (const [bytes, value] of list) at = header[`writeUInt${order}`](Math.round(value), at, bytes);
  return header;
}
