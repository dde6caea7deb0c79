import type { LazyImage } from "../../raster/lazy-image.js";

/** For EXIF orientations 2 to 8, these mirrorings and then quarter turns make the image upright. */
const UPRIGHT: [mirror: boolean, quarters: number][] = [
  [true, 0],
  [false, 2],
  [true, 2],
  [true, 3],
  [false, 1],
  [true, 1],
  [false, 3],
];

/** Applies an EXIF orientation. sharp cannot rotate the frames of an animation, so they are oriented one by one. */
export async function setUpright(frame: LazyImage, orientation = 1): Promise<LazyImage> {
  const [mirror, quarters] = UPRIGHT[orientation - 2] ?? [false, 0];
  const mirrored = mirror ? await frame.flip(true, false) : frame;
  return quarters ? mirrored.rotate(quarters) : mirrored;
}
