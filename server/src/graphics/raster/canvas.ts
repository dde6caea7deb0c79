// Only this module imports canvas. It premultiplies, which ruins translucent pixels, so it never gets a user's image.
import { createRequire } from "node:module";
import type { CanvasRenderingContext2D, Image } from "canvas";
import type { Mask } from "./mask.js";
import { type Area, pixelCount, type Raster, type Size, samplesOf } from "./raster.js";

export type Context = CanvasRenderingContext2D;

/** Larger surfaces are freed at once, as the garbage collector cannot free one within a turn of the event loop. */
const MAX_UNFREED_PIXELS = 1024;

/** The library is loaded on first use, since most tasks draw no text. */
const library = (): typeof import("canvas") => createRequire(import.meta.url)("canvas");

/** `draw` works in the area's coordinates, in which the mask's corner is at (left, top). */
export function drawMask(area: Area, draw: (context: Context) => void): Mask {
  const canvas = library().createCanvas(area.width, area.height);
  const context = canvas.getContext("2d", { pixelFormat: "A8" });
  context.translate(-area.left, -area.top);
  draw(context);
  const mask = { ...area, data: canvas.toBuffer("raw"), stride: canvas.stride };
  closeLayer(context);
  return mask;
}

/** Creates a transparent RGBA surface. */
export const openLayer = ({ width, height }: Size): Context => library().createCanvas(width, height).getContext("2d");

export function closeLayer({ canvas }: Context): void {
  if (pixelCount(canvas) > MAX_UNFREED_PIXELS) canvas.width = 1;
}

export function pixelsOfLayer(layer: Context): Raster {
  const { width, height } = layer.canvas;
  const { buffer } = layer.getImageData(0, 0, width, height).data;
  return { width, height, channels: 4, bits: 8, data: samplesOf(new Uint8Array(buffer), 8) };
}

/** Returns undefined if the file is damaged. */
export function decodePng(file: Buffer): Image | undefined {
  const image = new (library().Image)();
  image.onerror = () => {};
  image.src = file;
  return image.width ? image : undefined;
}
