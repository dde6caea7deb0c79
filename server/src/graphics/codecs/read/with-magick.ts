import type { IMagickImage, MagickFormat } from "@imagemagick/magick-wasm";
import sharp from "sharp";
import { type Raster, sameSize } from "../../raster/raster.js";
import type { Magick } from "../magick.js";
import type { OpenedFrame } from "./frame.js";

const SAMPLE_ORDERS = { 1: "R", 2: "RA", 3: "RGB", 4: "RGBA" };

interface Options {
  frameIndex?: number;
  /** This ICC profile is assumed if the file has none. */
  profile?: "p3";
  ignoreColorProfile?: boolean;
}

/** Decodes one frame, upright and in sRGB or gray. It must have the shape that the limits were checked for. */
export async function decodeWithMagick(
  data: Uint8Array,
  format: MagickFormat,
  shape: OpenedFrame["shape"],
  { frameIndex = 0, profile, ignoreColorProfile }: Options = {},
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
    if (!sameSize(image, shape)) throw new Error("its pixels do not have the size that its header gives");
    if (ignoreColorProfile) image.removeProfile("icc");
    if (shape.channels > 2) await toSrgb(magick, image, ignoreColorProfile ? undefined : profile);
    const order = SAMPLE_ORDERS[shape.channels];
    const samples = image.getPixels((pixels) => pixels.toByteArray(0, 0, shape.width, shape.height, order));
    if (!samples) throw new Error("it has no pixels");
    return { ...shape, bits: 8, data: samples };
  } catch (error) {
    // The rest of ImageMagick's message is a location in its source code.
    throw error instanceof magick.MagickError ? new Error(error.message.replace(/( [`'].*)? @ .*/s, "")) : error;
  } finally {
    image.dispose();
  }
}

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

async function toSrgb(magick: Magick, image: IMagickImage, assumed: Options["profile"]): Promise<void> {
  const named = async (name: string) => new magick.ColorProfile(await builtInProfile(name));
  try {
    if (image.getProfile("icc")) image.transformColorSpace(await named("srgb"));
    else if (assumed) image.transformColorSpace(await named(assumed), await named("srgb"));
  } catch {
    // A damaged profile leaves the colours as they are stored.
  }
  image.colorSpace = magick.ColorSpace.sRGB;
}

/** sharp exposes its built-in profiles only by embedding them in a file. */
async function builtInProfile(name: string): Promise<Buffer> {
  const pixel = sharp({ create: { width: 1, height: 1, channels: 3, background: "black" } });
  return (await sharp(await pixel.withIccProfile(name).png().toBuffer()).metadata()).icc as Buffer;
}
