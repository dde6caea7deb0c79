import sharp, { type Sharp } from "sharp";
import { type LazyImage, SPACES } from "../../raster/lazy-image.js";
import type { WrittenFile } from "./encoding.js";

/** Ends the picture's pipeline with one of sharp's encoders that holds gray. */
export async function render(image: LazyImage, encode: (pipeline: Sharp) => Sharp): Promise<WrittenFile> {
  const { channels, bits } = image.shape;
  const space = SPACES[bits][channels < 3 ? "gray" : "color"];
  const { data, info } = await image.render((pipeline) => encode(pipeline.toColourspace(space)));
  return { data, channels: info.channels };
}

/** What the encoder made of it: WebP, for one, joins equal frames and drops an unused alpha channel. */
export async function readBack(data: Buffer): Promise<WrittenFile> {
  const { width, height, channels, pages = 1 } = await sharp(data, { limitInputPixels: false }).metadata();
  return { data, width, height, channels, pages };
}
