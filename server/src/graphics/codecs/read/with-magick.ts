import type { IMagickImage, MagickFormat } from "@imagemagick/magick-wasm";
import sharp from "sharp";
import { mapSeries } from "../../../lib/concurrency/map-series.js";
import { type Raster, sameSize } from "../../raster/raster.js";
import type { Magick } from "../magick.js";
import { endsEarly } from "./bytes.js";
import type { OpenedFrame } from "./frame.js";

const SAMPLE_ORDERS = { 1: "R", 2: "RA", 3: "RGB", 4: "RGBA" };
/** This estimates the working memory for decoding one frame. */
export const MAGICK_BYTES_PER_PIXEL = 19;

type FrameShape = OpenedFrame["shape"];

/** Decodes one frame, upright and in sRGB or gray. It must have the shape that the limits were checked for. */
export async function decodeWithMagick(
  data: Uint8Array,
  format: MagickFormat,
  shape: FrameShape,
  { frameIndex = 0, ignoreColorProfile = false } = {},
): Promise<Raster> {
  const { magick } = await import("../magick.js");
  const image = magick.MagickImage.create();
  try {
    const settings = new magick.MagickReadSettings({ format, frameIndex, frameCount: 1 });
    // Many writers get this field wrong.
    settings.setDefine("bmp:ignore-filesize", "true");
    // HEIC is coded in blocks, which may be larger than the image, and its decoder applies the rotation.
    if (format === "HEIC") image.read(data, settings);
    else {
      withLongestSide(magick, Math.max(shape.width, shape.height), () => image.read(data, settings));
      if (image.orientation > magick.Orientation.TopLeft) image.autoOrient();
    }
    return await rasterOf(magick, image, shape, ignoreColorProfile ? undefined : image.getProfile("icc")?.data);
  } catch (error) {
    throw plainError(magick, error);
  } finally {
    image.dispose();
  }
}

/** Decodes an animated AVIF up to the frame before `end`, and returns those from `first`, converted from `profile`. */
export async function decodeTrackWithMagick(
  data: Uint8Array,
  shape: FrameShape,
  { first, end, profile }: { first: number; end: number; profile: Uint8Array | undefined },
): Promise<Raster[]> {
  const { magick } = await import("../magick.js");
  const images = magick.MagickImageCollection.create();
  try {
    const settings = new magick.MagickReadSettings({ format: "HEIC", frameIndex: 0, frameCount: end });
    withLongestSide(magick, Math.max(shape.width, shape.height), () => images.read(data, settings));
    if (images.length < end) throw endsEarly();
    return await mapSeries([...images].slice(first, end), (image) => rasterOf(magick, image, shape, profile));
  } catch (error) {
    throw plainError(magick, error);
  } finally {
    images.dispose();
  }
}

async function rasterOf(magick: Magick, image: IMagickImage, shape: FrameShape, profile?: Uint8Array): Promise<Raster> {
  if (!sameSize(image, shape)) throw new Error("its pixels do not have the size that its header gives");
  if (shape.channels > 2) await toSrgb(magick, image, profile);
  const order = SAMPLE_ORDERS[shape.channels];
  const samples = image.getPixels((pixels) => pixels.toByteArray(0, 0, shape.width, shape.height, order));
  if (!samples) throw new Error("it has no pixels");
  return { ...shape, bits: 8, data: samples };
}

/** The rest of ImageMagick's message is a location in its source code. */
const plainError = ({ MagickError }: Magick, error: unknown) =>
  error instanceof MagickError ? new Error(error.message.replace(/( [`'].*)? @ .*/s, "")) : error;

/** Limits the size while reading, in case ImageMagick finds a larger size in the header than was checked. */
function withLongestSide({ ResourceLimits: limits }: Magick, side: number, read: () => void): void {
  const { width, height } = limits;
  // TIFF tiles are held to the same limit.
  limits.width = limits.height = BigInt(Math.max(side, 2048));
  try {
    read();
  } finally {
    Object.assign(limits, { width, height });
  }
}

async function toSrgb({ ColorProfile, ColorSpace }: Magick, image: IMagickImage, profile?: Uint8Array): Promise<void> {
  try {
    if (profile) image.transformColorSpace(new ColorProfile(profile), new ColorProfile(await srgbProfile()));
  } catch {
    // A damaged profile leaves the colours as they are stored.
  }
  image.colorSpace = ColorSpace.sRGB;
}

/** sharp exposes its built-in profiles only by embedding them in a file. */
async function srgbProfile(): Promise<Buffer> {
  const pixel = sharp({ create: { width: 1, height: 1, channels: 3, background: "black" } });
  return (await sharp(await pixel.withIccProfile("srgb").png().toBuffer()).metadata()).icc as Buffer;
}
