// Writes an animated PNG. Each frame holds the smallest rectangle that differs from the frame before, and replaces that
// area. The rectangle is encoded as a PNG of its own, whose compressed pixels are then moved into the animation.
import { mapSeries } from "../../../../lib/concurrency/map-series.js";
import {
  type Area,
  bytesOf,
  type Channels,
  cut,
  hasAlpha,
  pixelCount,
  type Raster,
  sameSize,
} from "../../../raster/raster.js";
import { chunks } from "../../read/png/chunks.js";
import { MAX_TIMING, padded, screenOf } from "../animation.js";
import { fields } from "../bytes.js";
import type { Contents, Encoding, WrittenFile } from "../encoding.js";
import { type Indexed, indexExactly } from "../palette/indexed.js";
import { reduceAll } from "../palette/reduce.js";
import { chunk } from "./png-chunks.js";
import { type PngOptions, writeIndexedPng } from "./png-indexed.js";

const MAX_PLAYS = 2 ** 31 - 1;

export async function writeAnimatedPng(
  { frames, plays = 0 }: Contents,
  options: PngOptions,
  encoding: Encoding,
  writeDirect: (raster: Raster) => Promise<WrittenFile>,
): Promise<WrittenFile> {
  const shapes = frames.map(({ image }) => image.shape);
  const screen = screenOf(shapes.map((shape) => ({ shape, tags: {} })));
  const needsAlpha = shapes.some((shape) => hasAlpha(shape.channels) || !sameSize(shape, screen));
  const channels = ((shapes.some((shape) => shape.channels > 2) ? 3 : 1) + Number(needsAlpha)) as Channels;
  const rasters = await mapSeries(frames, async ({ image }) => padded(await image.pixels(), screen, channels));
  const indexed = withSharedPalette(rasters, encoding);
  const planes = indexed?.map(({ indexes }): Raster => ({ ...screen, channels: 1, bits: 8, data: indexes })) ?? rasters;
  const writePart = (part: Raster) =>
    indexed?.[0]
      ? writeIndexedPng(
          { ...part, colors: indexed[0].colors, indexes: part.data as Uint8Array },
          options,
          encoding.palette ? undefined : channels,
        )
      : writeDirect(part);

  const first = await writePart(planes[0] as Raster);
  const parts = [first.data.subarray(0, 8)];
  for (const { type, body } of chunks(first.data)) if (!/IDAT|IEND/.test(type)) parts.push(chunk(type, body));
  parts.push(chunk("acTL", fields("BE", [4, frames.length], [4, Math.min(plays, MAX_PLAYS)])));
  let sequence = 0;
  for (const [index, plane] of planes.entries()) {
    const previous = planes[index - 1];
    const area = previous ? changedArea(previous, plane) : { ...screen, left: 0, top: 0 };
    const { data } = previous ? await writePart(cut(plane, area)) : first;
    const pixels = Buffer.concat([...chunks(data)].flatMap(({ type, body }) => (type === "IDAT" ? body : [])));
    parts.push(frameControl(sequence++, area, frames[index]?.delay ?? 0));
    parts.push(previous ? chunk("fdAT", fields("BE", [4, sequence++]), pixels) : chunk("IDAT", pixels));
  }
  return { ...screen, data: Buffer.concat([...parts, chunk("IEND")]), channels: first.channels };
}

/** Applies the requested palette, or else indexes an indexed source's colours if they are still few. */
function withSharedPalette(rasters: Raster[], encoding: Encoding): Indexed[] | undefined {
  if (encoding.palette) return reduceAll(rasters, encoding.palette, encoding);
  const frame = rasters[0] as Raster;
  // A palette would turn gray with alpha into RGBA.
  if (!encoding.paletteSource || frame.channels === 2) return undefined;
  const data = Buffer.concat(rasters.map((raster) => bytesOf(raster.data)));
  const all = indexExactly({ ...frame, height: frame.height * rasters.length, data });
  const count = pixelCount(frame);
  return (
    all && rasters.map((_, at) => ({ ...frame, ...all, indexes: all.indexes.subarray(at * count, (at + 1) * count) }))
  );
}

/** A frame cannot be empty, so equal frames get one pixel. */
function changedArea(before: Raster, { data, width, height, channels }: Raster): Area {
  const length = width * channels;
  let [start, end, top, bottom] = [length, 0, height, 0];
  for (let y = 0, row = 0; y < height; y++, row += length) {
    let [from, to] = [0, length];
    while (from < to && data[row + from] === before.data[row + from]) from++;
    if (from === to) continue;
    while (data[row + to - 1] === before.data[row + to - 1]) to--;
    [start, end, top, bottom] = [Math.min(start, from), Math.max(end, to), Math.min(top, y), y + 1];
  }
  if (!bottom) return { left: 0, top: 0, width: 1, height: 1 };
  const left = Math.floor(start / channels);
  return { left, top, width: Math.ceil(end / channels) - left, height: bottom - top };
}

/** The last two bytes say that the frame replaces its area, and stays. */
function frameControl(sequence: number, { left, top, width, height }: Area, delayMs: number): Buffer {
  const perSecond = delayMs > MAX_TIMING ? 1 : 1000;
  const delay = fields("BE", [2, Math.min((delayMs * perSecond) / 1000, MAX_TIMING)], [2, perSecond]);
  return chunk(
    "fcTL",
    fields("BE", [4, sequence], [4, width], [4, height], [4, left], [4, top]),
    delay,
    Buffer.of(0, 0),
  );
}
