import sharp, { type Sharp } from "sharp";
import { type LazyImage, SPACES } from "../../raster/lazy-image.js";
import type { WrittenFile } from "./encoding.js";

/** Ends the image's pipeline with one of sharp's encoders that can store gray. */
export async function render(image: LazyImage, encode: (pipeline: Sharp) => Sharp): Promise<WrittenFile> {
  const { channels, bits } = image.shape;
  const space = SPACES[bits][channels < 3 ? "gray" : "color"];
  const { data, info } = await image.render((pipeline) => encode(pipeline.toColourspace(space)));
  return { data, channels: info.channels };
}

/** Reads back what the encoder wrote. WebP, for one, joins equal frames and drops an unused alpha channel. */
export async function readBack(data: Buffer): Promise<WrittenFile> {
  const { width, height, channels, pages = 1 } = await sharp(data, { limitInputPixels: false }).metadata();
  return { data, width, height, channels, pages };
}
