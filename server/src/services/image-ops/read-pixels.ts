import type { Point } from "#gen/drawing.js";
import type { ReadPixelsRequest, ReadPixelsResponse } from "#gen/image_reading.js";
import { checkRange, invalidField } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { colorKey, colorOfKey, keyAt } from "../../graphics/codecs/write/palette/indexed.js";
import { type Color, toHex } from "../../graphics/raster/color.js";
import { createRaster, pixelCount, type Raster, type Size } from "../../graphics/raster/raster.js";
import { planImage } from "./plan.js";
import { cropArea } from "./steps/crop.js";
import type { TaskTools } from "./steps/step.js";

export async function readPixels(request: ReadPixelsRequest, tools: TaskTools): Promise<ReadPixelsResponse> {
  const { place, type, channelIndexes } = request;
  const isIndex = type === "SAMPLE_TYPE_INDEX";
  const bits = type === "SAMPLE_TYPE_SIXTEEN_BIT" || type === "SAMPLE_TYPE_FLOAT" ? 16 : 8;
  // A palette lists the stored colours, so only those lead back to an index.
  const source = isIndex && request.source ? { ...request.source, ignoreColorProfile: true } : request.source;
  const plan = await planImage({ ...request, source }, tools, bits);
  const { shape } = plan;

  const palette = isIndex ? plan.source.palette?.() : undefined;
  if (isIndex && !palette) throw invalidField("type", "asks for indexes, but the source has no palette");
  if (isIndex && channelIndexes.length) throw invalidField("channel_indexes", "cannot go with SAMPLE_TYPE_INDEX");
  for (const channel of channelIndexes) checkRange(channel, "channel_indexes", 0, shape.channels - 1);
  const picks = channelIndexes.length ? channelIndexes : [0, 1, 2, 3].slice(0, isIndex ? 1 : shape.channels);
  const area = place?.$case === "area" ? cropArea(place.value, shape, "area") : undefined;
  const points = place?.$case === "points" ? checkPoints(place.value.points, shape) : undefined;
  const { width, height } = points ? { width: points.length, height: 1 } : (area ?? shape);
  checkLimit(tools.limits, "read_samples", width * height * picks.length, "the number of samples");

  await tools.reserveMemory(plan.memoryBytes + 8 * width * height * picks.length);
  const image = await plan.image();
  const pixels = await (area ? await image.crop(area) : image).pixels();
  const raster = points ? pixelsAt(pixels, points) : pixels;
  return {
    samples: palette ? indexes(raster, palette) : samples(raster, picks, type === "SAMPLE_TYPE_FLOAT" ? 65_535 : 1),
    width,
    height,
    channels: picks.length,
    colors: (palette ?? []).map(hexOf),
  };
}

function checkPoints(points: Point[], { width, height }: Size): Point[] {
  for (const [index, { x, y }] of points.entries()) {
    if (x >= 0 && y >= 0 && x < width && y < height) continue;
    throw invalidField(`points.points[${index}]`, `is (${x}, ${y}), outside the image of ${width}×${height}`);
  }
  return points;
}

function pixelsAt(source: Raster, points: Point[]): Raster {
  const { width, channels, data } = source;
  const row = createRaster({ ...source, width: points.length, height: 1 });
  for (const [index, { x, y }] of points.entries()) {
    const at = (Math.floor(y) * width + Math.floor(x)) * channels;
    row.data.set(data.subarray(at, at + channels), index * channels);
  }
  return row;
}

function samples({ data, channels }: Raster, picks: number[], divisor: number): number[] {
  const result = [];
  for (let at = 0; at < data.length; at += channels) {
    for (const pick of picks) result.push((data[at + pick] as number) / divisor);
  }
  return result;
}

const hexOf = ({ r, g, b, alpha }: Color) => toHex([r, g, b, alpha]);

function indexes(raster: Raster, palette: Color[]): number[] {
  const indexOfColor = new Map(palette.map((color, index) => [colorKey(color), index] as const).reverse());
  // A decoder need not keep the colour of an invisible pixel.
  const invisible = palette.findIndex(({ alpha }) => alpha === 0);
  return Array.from({ length: pixelCount(raster) }, (_, pixel) => {
    const key = keyAt(raster, pixel);
    const index = indexOfColor.get(key) ?? (colorOfKey(key).alpha ? -1 : invisible);
    if (index >= 0) return index;
    throw invalidField("type", `asks for indexes, but the colour ${hexOf(colorOfKey(key))} is not in the palette`);
  });
}
