import type { Sharp } from "sharp";
import { openRaster } from "../../raster/lazy-image.js";
import {
  type Channels,
  createRaster,
  hasAlpha,
  paste,
  type Raster,
  type Size,
  sameSize,
  withChannels,
} from "../../raster/raster.js";
import type { Contents } from "./encoding.js";
import type { Tags } from "./tags.js";

/** sharp takes no larger delay or loop count. */
export const MAX_TIMING = 65_535;

/** Returns the logical screen, which is the area that holds all the frames of an animation. */
export function screenOf(frames: { shape: Size; tags: Tags }[]): Size {
  const screen = { width: 0, height: 0 };
  for (const { shape, tags } of frames) {
    screen.width = Math.max(screen.width, (tags.gif_left ?? 0) + shape.width, tags.gif_screen_width ?? 0);
    screen.height = Math.max(screen.height, (tags.gif_top ?? 0) + shape.height, tags.gif_screen_height ?? 0);
  }
  return screen;
}

/** Lays a frame at the top left of a transparent screen. */
export function padded(frame: Raster, screen: Size, channels: Channels): Raster {
  const raster = withChannels(frame, channels);
  if (sameSize(raster, screen)) return raster;
  const result = createRaster({ ...raster, ...screen });
  paste(result, raster, 0, 0);
  return result;
}

/** Encodes a still image, or frames of any sizes and channels, with one of sharp's animation encoders. */
export async function renderFrames(
  { frames, plays }: Contents,
  encode: (pipeline: Sharp, timing?: { delay: number[]; loop: number }) => Sharp,
): Promise<Buffer> {
  if (plays === undefined) return (await frames[0].image.render((to) => encode(to.toColourspace("srgb")))).data;
  const screen = screenOf(frames.map(({ image, tags }) => ({ shape: image.shape, tags })));
  const needsAlpha = frames.some(({ image: { shape } }) => hasAlpha(shape.channels) || !sameSize(shape, screen));
  const channels: Channels = needsAlpha ? 4 : 3;
  const strip = createRaster({ width: screen.width, height: screen.height * frames.length, channels, bits: 8 });
  for (const [index, { image }] of frames.entries()) {
    paste(strip, withChannels(await image.pixels(), channels), 0, index * screen.height);
  }
  const delay = frames.map((frame) => Math.min(frame.delay ?? 0, MAX_TIMING));
  return encode(openRaster(strip, screen.height), { delay, loop: Math.min(plays, MAX_TIMING) }).toBuffer();
}
