// libvips reads only the default image of an animated PNG. Each frame is a rectangle that is coded like a PNG's pixels,
// so it is wrapped as a PNG of its own for libvips, and then drawn on a canvas. As in browsers, the canvas starts
// transparent, and the animation ends before a frame that is out of order or lies outside the image.
import sharp from "sharp";
import { LazyImage } from "../../../raster/lazy-image.js";
import { brushOn } from "../../../raster/paint/brush.js";
import { tileShader, translated } from "../../../raster/paint/tiles.js";
import {
  type Area,
  type Bits,
  copyRaster,
  createRaster,
  cut,
  hasAlpha,
  paste,
  type Raster,
  type Size,
  sameSize,
  withAlpha,
  withChannels,
} from "../../../raster/raster.js";
import { unreadable } from "../../formats.js";
import { checkPage, type OpenedImage } from "../../opened-image.js";
import { fields } from "../../write/bytes.js";
import { chunk } from "../../write/formats/png-chunks.js";
import { endsEarly } from "../bytes.js";
import type { InputFile } from "../frame.js";
import { setUpright } from "../orientation.js";
import { openWithVips } from "../vips.js";
import { chunks, headerChunks } from "./chunks.js";

const DISPOSALS = ["keep", "clear", "restore"] as const;

interface Frame extends Area {
  delayMs: number;
  /** This happens to the frame's area before the next frame is drawn. */
  disposal: (typeof DISPOSALS)[number];
  /** The frame is drawn over the canvas. Otherwise it replaces its area. */
  blends: boolean;
  data: Buffer[];
}

/** `control` is the acTL chunk. */
export async function openApng(file: InputFile, control: Buffer): Promise<OpenedImage> {
  const { data, page, field } = file;
  const still = await openWithVips({ ...file, page: undefined });
  const size = { width: data.readUInt32BE(16), height: data.readUInt32BE(20) };
  const [count, loop] = [control.readUInt32BE(0), control.readUInt32BE(4)];
  const { frames, isTruncated } = readFrames(data, size, count);
  const pages = frames.length || 1;
  checkPage(page, pages, field);
  const showsCanvas = frames.some(
    (frame, index) => !sameSize(frame, size) && (!index || frames[index - 1]?.disposal !== "keep"),
  );
  const channels = showsCanvas ? withAlpha(still.shape.channels) : still.shape.channels;
  const shared = [...headerChunks(data)].flatMap(([type, body]) =>
    /^(PLTE|tRNS|iCCP)$/.test(type) ? chunk(type, body) : [],
  );

  async function decode({ width, height, data: parts }: Frame, bits: Bits): Promise<Raster> {
    const header = chunk("IHDR", fields("BE", [4, width], [4, height]), data.subarray(24, 29));
    const png = Buffer.concat([data.subarray(0, 8), header, ...shared, chunk("IDAT", Buffer.concat(parts)), END]);
    const [image] = await (await openWithVips({ ...file, data: png, page: undefined })).frames(false, bits);
    return withChannels(await (image as LazyImage).pixels(), channels);
  }

  return {
    ...still,
    shape: { ...still.shape, channels },
    pages,
    timing: pages > 1 && page === undefined ? { delays: frames.map(({ delayMs }) => delayMs), loop } : undefined,
    framesToPicked: (page ?? 0) + 1,
    // The decoder holds the canvas, a frame in two forms and what lay beneath it, each at up to 16 bits.
    bytesPerPixel: still.bytesPerPixel + 4 * 2 * channels,
    tags: async () => ({
      ...(await still.tags?.()),
      png_delay: String(frames[page ?? 0]?.delayMs ?? 0),
      png_play_count: String(loop),
    }),
    async frames(animated, bits) {
      if (isTruncated && !file.allowPartial) throw unreadable(file.format, `${field}.data`, endsEarly());
      if (!frames.length) return still.frames(false, bits);
      const { orientation } = await sharp(data, { failOn: "none", limitInputPixels: false }).metadata();
      const canvas = createRaster({ ...size, channels, bits });
      const images = [];
      for (const [index, frame] of frames.slice(0, animated ? pages : (page ?? 0) + 1).entries()) {
        const { left, top, disposal } = frame;
        const beneath = disposal === "restore" ? cut(canvas, frame) : undefined;
        draw(canvas, await decode(frame, bits), frame);
        if (animated || index === (page ?? 0))
          images.push(await setUpright(LazyImage.of(copyRaster(canvas)), orientation));
        if (disposal !== "keep") paste(canvas, beneath ?? createRaster({ ...frame, channels, bits }), left, top);
      }
      return images;
    },
  };
}

const END = chunk("IEND");

function draw(canvas: Raster, pixels: Raster, { left, top, width, height, blends }: Frame): void {
  if (blends && hasAlpha(canvas.channels)) {
    const blend = "BLEND_NORMAL";
    const shader = translated(tileShader(pixels, canvas, blend), left, top);
    const brush = brushOn(canvas, shader, { blend, opacity: 1, channelIndexes: [] });
    for (let y = top; y < top + height; y++) brush(y, left, left + width, 1);
  } else paste(canvas, pixels, left, top);
}

/** Lists up to `count` frames that have pixels. A default image with no fcTL chunk before it is not among them. */
function readFrames(data: Buffer, size: Size, count: number): { frames: Frame[]; isTruncated: boolean } {
  const frames: Frame[] = [];
  let [sequence, hasEnded] = [0, false];
  for (const { type, body } of chunks(data)) {
    const isNumbered = type === "fcTL" || type === "fdAT";
    hasEnded = type === "IEND" || (isNumbered && (body.length < 4 || body.readUInt32BE(0) !== sequence++));
    if (hasEnded) break;
    if (type === "IDAT" || type === "fdAT") frames.at(-1)?.data.push(body.subarray(isNumbered ? 4 : 0));
    if (type !== "fcTL") continue;
    const frame = frames.length < count && frames.at(-1)?.data.length !== 0 ? frameOf(body, size) : undefined;
    hasEnded = !frame;
    if (!frame) break;
    frames.push(frame);
  }
  if (!frames.at(-1)?.data.length) frames.pop();
  return { frames, isTruncated: !hasEnded && frames.length < count };
}

/** Reads an fcTL chunk, and returns undefined if it is not valid. */
function frameOf(body: Buffer, size: Size): Frame | undefined {
  if (body.length !== 26) return undefined;
  const [width = 0, height = 0, left = 0, top = 0] = [4, 8, 12, 16].map((at) => body.readUInt32BE(at));
  const disposal = DISPOSALS[body.readUInt8(24)];
  if (!disposal || !width || !height || left + width > size.width || top + height > size.height) return undefined;
  // A denominator of 0 stands for 100.
  const delayMs = Math.round((1000 * body.readUInt16BE(20)) / (body.readUInt16BE(22) || 100));
  return { width, height, left, top, delayMs, disposal, blends: body[25] === 1, data: [] };
}
