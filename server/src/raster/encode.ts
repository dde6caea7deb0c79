import sharp, { type Sharp } from "sharp";
import type { EncodedImage } from "#gen/image_files.js";
import type { LimitName } from "../limits.js";
import type { Color } from "./color.js";
import { type Format, MIME_TYPES } from "./formats.js";
import { openRaster, Picture } from "./picture.js";
import { bytesOf, colorChannels, hasAlpha, withChannels } from "./raster.js";
import type { Timing } from "./source.js";

export interface Encoding {
  format: Format;
  quality: number | undefined;
  background: Color;
}

interface Encoder {
  write(pipeline: Sharp, quality: number | undefined, animation?: { delay: number[]; loop: number }): Sharp;
  /** The encoder's own memory. */
  bytesPerPixel: number;
  holdsGray?: boolean;
  holdsAnimation?: boolean;
  pixelLimit?: LimitName;
  longestSide?: number;
}

export const ENCODERS = {
  IMAGE_FORMAT_JPEG: { write: (to, quality = 80) => to.jpeg({ quality }), bytesPerPixel: 6, holdsGray: true },
  IMAGE_FORMAT_PNG: { write: (to) => to.png({ adaptiveFiltering: true }), bytesPerPixel: 4, holdsGray: true },
  IMAGE_FORMAT_WEBP: {
    write: (to, quality = 80, animation = undefined) => to.webp({ quality, ...animation }),
    bytesPerPixel: 16,
    holdsAnimation: true,
    pixelLimit: "webp_avif_pixels",
    longestSide: 16_383,
  },
  IMAGE_FORMAT_AVIF: {
    // The default effort takes nine times as long, for files a fifth smaller.
    write: (to, quality = 50) => to.avif({ quality, effort: 2 }),
    bytesPerPixel: 40,
    pixelLimit: "webp_avif_pixels",
    longestSide: 16_384,
  },
  IMAGE_FORMAT_GIF: {
    write: (to, _, animation) => to.gif({ keepDuplicateFrames: true, ...animation }),
    bytesPerPixel: 16,
    holdsAnimation: true,
    pixelLimit: "gif_pixels",
  },
  // sharp's default for TIFF is lossy.
  IMAGE_FORMAT_TIFF: { write: (to) => to.tiff({ compression: "deflate" }), bytesPerPixel: 4, holdsGray: true },
  IMAGE_FORMAT_RAW: { write: (to) => to.raw(), bytesPerPixel: 4, holdsGray: true },
} satisfies Partial<Record<Format, Encoder>> as unknown as Record<Format, Encoder>;

/** The most that sharp takes as a delay or a loop count. */
const MOST_TIMING = 65_535;

export async function encodeStill(picture: Picture, { format, quality, background }: Encoding): Promise<EncodedImage> {
  const described = { format, mimeType: MIME_TYPES[format], pages: 1 };
  if (format === "IMAGE_FORMAT_RAW") {
    const raster = await picture.pixels();
    return { ...described, ...raster, data: bytesOf(raster.data) };
  }
  const ready = format === "IMAGE_FORMAT_JPEG" ? await flatten(picture, background) : picture;
  const { write, holdsGray } = ENCODERS[format];
  const space = holdsGray && ready.shape.channels < 3 ? "b-w" : "srgb";
  const { data, info } = await ready.render((pipeline) => write(pipeline.toColourspace(space), quality));
  const encoded = { ...described, data, width: info.width, height: info.height, channels: info.channels };
  // The encoders of animations decide for themselves whether there is an alpha channel.
  return ENCODERS[format].holdsAnimation ? { ...encoded, ...(await readBack(data)) } : encoded;
}

/** The frames are all of one shape. */
export async function encodeAnimation(
  frames: Picture[],
  timing: Timing,
  { format, quality }: Encoding,
): Promise<EncodedImage> {
  const rasters = [];
  for (const frame of frames) rasters.push(await frame.pixels());
  const { width, height, channels, bits } = (frames[0] as Picture).shape;
  const strip = {
    width,
    height: height * frames.length,
    channels,
    bits,
    data: Buffer.concat(rasters.map(({ data }) => bytesOf(data))),
  };
  const animation = {
    delay: timing.delays.map((delay) => Math.min(delay, MOST_TIMING)),
    loop: Math.min(timing.loop, MOST_TIMING),
  };
  const data = await ENCODERS[format].write(openRaster(strip, height), quality, animation).toBuffer();
  return { data, format, mimeType: MIME_TYPES[format], width, height, ...(await readBack(data)) };
}

/** What the encoder made of it: WebP, for one, joins equal frames. */
async function readBack(data: Buffer): Promise<{ channels: number; pages: number }> {
  const { channels, pages = 1 } = await sharp(data, { limitInputPixels: false }).metadata();
  return { channels, pages };
}

async function flatten(picture: Picture, color: Color): Promise<Picture> {
  const { channels } = picture.shape;
  if (!hasAlpha(channels)) return picture;
  // A translucent background shows white behind it.
  const onWhite = (sample: number) => Math.round(255 - ((255 - sample) * color.alpha) / 255);
  const background = { r: onWhite(color.r), g: onWhite(color.g), b: onWhite(color.b) };
  const isGray = color.r === color.g && color.g === color.b;
  // As pixels, since sharp flattens a 16-bit or profiled file in that file's own terms.
  const rgba = Picture.of(withChannels(await picture.pixels(), 4));
  return rgba.fuse("flatten", { channels: isGray ? colorChannels(channels) : 3 }, (to) => to.flatten({ background }));
}
