// Writes a GIF block by block, for the options that sharp lacks: a palette, and each frame's position and tags.
import { mapSeries } from "../../../../lib/concurrency/map-series.js";
import type { Color } from "../../../raster/color.js";
import { hasAlpha, sameSize } from "../../../raster/raster.js";
import { padded, screenOf } from "../animation.js";
import { fields } from "../bytes.js";
import type { Contents, Encoding, OutputFrame } from "../encoding.js";
import { type Indexed, indexBits } from "../palette/indexed.js";
import { impliedPalette } from "../palette/plan.js";
import { reduce, reduceAll } from "../palette/reduce.js";
import type { Tags } from "../tags.js";
import { compress } from "./gif-lzw.js";

const DEPTHS = [1, 2, 3, 4, 5, 6, 7, 8];
const DISPOSALS = { keep: 1, clear: 2 };
const HAS_TABLE = 0x80;

export async function writeFrames({ frames, plays }: Contents, encoding: Encoding): Promise<Buffer> {
  const { tags } = encoding;
  const plan = encoding.palette ?? impliedPalette("GIF", {});
  const screen = screenOf(frames.map(({ image, tags }) => ({ shape: image.shape, tags })));
  const decoded = await mapSeries(frames, async (frame) => {
    const raster = await frame.image.pixels();
    // Viewers differ on what lies around a small frame, so it is given transparency there.
    const standsAlone = frames.length > 1 && !isPlaced(frame) && !("gif_disposal" in frame.tags);
    return { ...frame, raster: standsAlone && !sameSize(raster, screen) ? padded(raster, screen, 4) : raster };
  });
  const sharing = decoded.filter((frame) => !frame.tags.gif_local_map);
  const shared = reduceAll(
    sharing.map(({ raster }) => raster),
    plan,
    encoding,
  );
  const background = tags.gif_background ?? Math.max(0, transparentIndex(shared[0]));
  const tableBits = Math.max(shared[0] ? indexBits(shared[0], DEPTHS) : 1, Math.ceil(Math.log2(background + 1)));

  const blocks = [
    Buffer.from("GIF89a"),
    fields(
      "LE",
      [2, screen.width],
      [2, screen.height],
      [1, HAS_TABLE | 0x70 | (tableBits - 1)],
      [1, background],
      [1, 0],
    ),
    colorTable(shared[0]?.colors ?? [], tableBits, tags),
  ];
  // The file counts repeats, and plays once without the count.
  const repeats = tags.gif_loop ?? (plays === undefined || plays === 1 ? undefined : Math.max(0, plays - 1));
  if (repeats !== undefined)
    blocks.push(Buffer.from("\x21\xff\x0bNETSCAPE2.0", "latin1"), subBlocks(fields("LE", [1, 1], [2, repeats])));

  let sharedSoFar = 0;
  for (const [index, frame] of decoded.entries()) {
    const indexed = frame.tags.gif_local_map
      ? reduce(frame.raster, plan, encoding)
      : (shared[sharedSoFar++] as Indexed);
    const next = decoded[index + 1] ?? frame;
    const isPatch = next !== frame && isPlaced(next);
    const showsThrough = hasAlpha(next.raster.channels) || !sameSize(next.raster, screen);
    const disposal = frame.tags.gif_disposal ?? DISPOSALS[showsThrough && !isPatch ? "clear" : "keep"];
    blocks.push(...frameBlocks(frame, indexed, disposal, encoding));
  }
  return Buffer.concat([...blocks, Buffer.of(0x3b)]);
}

function* frameBlocks(
  { tags, delay = 0 }: OutputFrame,
  indexed: Indexed,
  disposal: number,
  encoding: Encoding,
): Generator<Buffer> {
  if (tags.gif_comment) yield* [Buffer.of(0x21, 0xfe), subBlocks(Buffer.from(tags.gif_comment))];
  const clear = transparentIndex(indexed);
  const control = (disposal << 2) | (tags.gif_user_input ? 2 : 0) | (clear < 0 ? 0 : 1);
  const hundredths = tags.gif_delay ?? Math.min(delay / 10, 65_535);
  yield* [Buffer.of(0x21, 0xf9), subBlocks(fields("LE", [1, control], [2, hundredths], [1, Math.max(clear, 0)]))];

  const bits = indexBits(indexed, DEPTHS);
  const isInterlaced = tags.gif_interlace ?? encoding.progressive;
  const flags = (tags.gif_local_map ? HAS_TABLE | (bits - 1) : 0) | (isInterlaced ? 0x40 : 0);
  yield fields(
    "LE",
    [1, 0x2c],
    [2, tags.gif_left ?? 0],
    [2, tags.gif_top ?? 0],
    [2, indexed.width],
    [2, indexed.height],
    [1, flags],
  );
  if (tags.gif_local_map) yield colorTable(indexed.colors, bits, tags);
  const codeBits = Math.max(bits, 2);
  yield* [Buffer.of(codeBits), subBlocks(compress(isInterlaced ? interlaced(indexed) : indexed.indexes, codeBits))];
}

const isPlaced = ({ tags }: OutputFrame) => "gif_left" in tags || "gif_top" in tags;

const transparentIndex = (indexed: Indexed | undefined) => indexed?.colors.findIndex(({ alpha }) => !alpha) ?? -1;

function colorTable(colors: Color[], bits: number, tags: Tags): Buffer {
  const shown = colors.map((color) => (color.alpha ? color : (tags.gif_trans_color ?? color)));
  return Buffer.concat([Buffer.from(shown.flatMap(({ r, g, b }) => [r, g, b]))], 3 << bits);
}

function interlaced({ width, height, indexes }: Indexed): Uint8Array {
  const rows = [];
  for (const [top, down] of [
    [0, 8],
    [4, 8],
    [2, 4],
    [1, 2],
  ] as const) {
    for (let y = top; y < height; y += down) rows.push(indexes.subarray(y * width, (y + 1) * width));
  }
  return Buffer.concat(rows);
}

/** Splits data into sub-blocks of up to 255 bytes, each after its length, and ends with an empty one. */
function subBlocks(data: Buffer): Buffer {
  const blocks = Buffer.alloc(data.length + Math.ceil(data.length / 255) + 1);
  for (let from = 0, to = 0; from < data.length; from += 255, to += 256)
    blocks[to] = data.copy(blocks, to + 1, from, from + 255);
  return blocks;
}
