// An image's properties may crop it (clap), rotate it (irot) and mirror it (imir), in the order that lists them.
// libheif applies them to a still image. These functions serve where it does not, or does it wrongly.
import type { LazyImage } from "../../../raster/lazy-image.js";
import { type Area, clamp, type Size } from "../../../raster/raster.js";
import { type Box, findBox } from "./boxes.js";

export const TRANSFORMS = /clap|irot|imir/;
export const transformsIn = (properties: Box[]): Box[] => properties.filter(({ type }) => TRANSFORMS.test(type));

/** The file counts its quarter turns anticlockwise. */
const clockwiseQuarters = (irot: Buffer) => -irot.readUInt8() & 3;

/** A clap box has four fractions: the area's width and height, and its centre's offset from the image's. */
function cleanAperture(clap: Buffer, size: Size): Area {
  const fraction = (index: number) => clap.readInt32BE(8 * index) / (clap.readUInt32BE(8 * index + 4) || 1);
  function span(axis: number, full: number): [start: number, length: number] {
    const length = clamp(Math.round(fraction(axis)), 1, full);
    return [clamp(Math.floor((full - length) / 2 + fraction(axis + 2)), 0, full - length), length];
  }
  const [[left, width], [top, height]] = [span(0, size.width), span(1, size.height)];
  return { left, top, width, height };
}

/** Returns an item's size before its transforms. */
export function storedSizeOf(properties: Box[]): Size | undefined {
  const ispe = findBox(properties, "ispe");
  return ispe && { width: ispe.readUInt32BE(4), height: ispe.readUInt32BE(8) };
}

/** Returns an item's size before its transforms, if they crop it. */
export const uncroppedSize = (properties: Box[]): Size | undefined =>
  findBox(properties, "clap") && storedSizeOf(properties);

export function transformedSize(stored: Size, transforms: Box[]): Size {
  let { width, height } = stored;
  for (const { type, body } of transforms) {
    if (type === "clap") ({ width, height } = cleanAperture(body, { width, height }));
    if (type === "irot" && clockwiseQuarters(body) % 2) [width, height] = [height, width];
  }
  return { width, height };
}

export async function applyTransforms(stored: LazyImage, transforms: Box[]): Promise<LazyImage> {
  let image = stored;
  for (const { type, body } of transforms) {
    const isLeftToRight = Boolean(body.readUInt8() & 1);
    if (type === "clap") image = await image.crop(cleanAperture(body, image.shape));
    else if (type === "imir") image = await image.flip(isLeftToRight, !isLeftToRight);
    else if (clockwiseQuarters(body)) image = await image.rotate(clockwiseQuarters(body));
  }
  return image;
}
