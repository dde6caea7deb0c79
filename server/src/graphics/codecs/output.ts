import { type EncodedImage, type ImageFormat, ImageOutput } from "#gen/image_files.js";
import { invalidField } from "../../api/errors.js";
import { checkLimit, type LimitName, type Limits, limitExceeded } from "../../api/limits.js";
import type { LazyImage } from "../raster/lazy-image.js";
import { type Bits, byteCount, pixelCount, type Shape } from "../raster/raster.js";
import { checkSize } from "../raster/size-limits.js";
import { MIME_TYPES } from "./formats.js";
import type { OpenedImage, Timing } from "./opened-image.js";
import { screenOf } from "./write/animation.js";
import { CAPABILITIES } from "./write/capabilities.js";
import type { Contents, OutputFrame } from "./write/encoding.js";
import { writeWithinBytes } from "./write/max-bytes.js";
import { filterMetadata, type Metadata } from "./write/metadata/keep.js";
import { planEncoding } from "./write/plan-encoding.js";
import { readTags, type Tags, tagField } from "./write/tags.js";
import { WRITERS } from "./write/writers.js";

/** An `Output` is an ImageOutput that has been checked against its format's capabilities, and can encode images. */
export type Output = ReturnType<typeof planOutput>;

/** Quantising needs this much memory for the pixels, their indexes and its copies. */
const PALETTE_BYTES_PER_PIXEL = 12;

interface OutputContext {
  /** The source provides the defaults, and the metadata to keep. */
  source?: OpenedImage;
  /** If the output names no format, this one is used in place of the source's. */
  defaultFormat?: ImageFormat;
  /** This limit applies to the result's size in bytes. It defaults to that of a message. */
  resultLimit?: LimitName;
}

export function planOutput(
  input: ImageOutput | undefined,
  field: string,
  limits: Limits,
  { source, defaultFormat, resultLimit = "file_message_bytes" }: OutputContext = {},
) {
  const output = input ?? ImageOutput.create();
  const encoding = planEncoding(output, field, source, defaultFormat);
  const { format, tags } = encoding;
  const { longestSide = Number.POSITIVE_INFINITY, ...capabilities } = CAPABILITIES[format];
  const writer = WRITERS[format];
  const bits: Bits = encoding.bitsPerSample > 8 ? 16 : 8;
  const holdsAnimation = capabilities.pages === "animation";
  const convertsToPng = output.format === "IMAGE_FORMAT_PNG" && source?.format !== output.format;
  let metadata: Promise<Metadata> | undefined;

  function check(shape: Shape, frames: number, frameTags: Tags, fieldOf: (tag: string) => string): number {
    const what = `the ${format} result`;
    const size = screenOf([{ shape, tags: frameTags }]);
    checkSize(size, frames, "result_pixels", what, limits);
    const pixelLimit = capabilities.pixelLimit ?? writer.pixelLimit?.(frameTags, encoding);
    if (pixelLimit) checkSize(size, frames, pixelLimit, what, limits);
    const side = Math.max(size.width, size.height);
    if (side > longestSide) throw limitExceeded("format_side_pixels", longestSide, side, `the longer side of ${what}`);
    if (format === "RAW") checkLimit(limits, resultLimit, byteCount(shape), `the size in bytes of ${what}`);
    writer.check?.({ shape, tags: frameTags }, encoding, (name, problem) => {
      throw invalidField(tagField(fieldOf(name), name), problem);
    });
    const holdsPixels = encoding.palette || encoding.paletteSource || encoding.fax || output.maxBytes;
    const bytesPerPixel = capabilities.bytesPerPixel + (holdsPixels ? PALETTE_BYTES_PER_PIXEL : 0);
    return (bytesPerPixel * pixelCount(shape) * bits) / 8;
  }

  /** `plays` must be set for an animation. */
  async function encodeFrames(frames: OutputFrame[], plays?: number): Promise<EncodedImage> {
    if (output.keepMetadata && source) metadata ??= filterMetadata(source, output.keepLocation);
    const contents = { frames: frames as Contents["frames"], plays, metadata: (await metadata) ?? {} };
    const { width, height } = contents.frames[0].image.shape;
    const file = await (output.maxBytes
      ? writeWithinBytes(output.maxBytes, writer, contents, encoding)
      : writer.write(contents, encoding));
    const name = `IMAGE_FORMAT_${format}` as const;
    return { format: name, mimeType: MIME_TYPES[name], width, height, pages: frames.length, ...file };
  }

  return {
    format,
    /** The steps must work at this depth. */
    bits,
    /** If set, the result is a PNG that may be quantised again, to stay near the size of its indexed source. */
    keepsPalette: format === "PNG" && Boolean(encoding.paletteSource) && !encoding.palette && !encoding.lossless,
    holdsAnimation,
    /** Tells whether an animated source stays animated. A request for PNG is the usual way to get a still of a GIF. */
    keepsAnimation: holdsAnimation && (format !== "PNG" || (tags.png_animated ?? !convertsToPng)),
    /** Checks the result's size against the limits, and returns an estimate of the encoder's memory in bytes. */
    check: (shape: Shape, frames: number) => check(shape, frames, tags, () => field),
    /** Works like `check` for the logical screen on which an animation's frames lie. */
    checkScreen: (shape: Shape, frames: number) => check(shape, frames, {}, () => field),
    /** Works like `check` for one frame of several, which has its own tags in the message `frameField`. */
    checkFrame(shape: Shape, own: Record<string, string>, frameField: string) {
      const frameTags: Tags = { ...tags, ...readTags(own, format, frameField, "frame") };
      return { tags: frameTags, memoryBytes: check(shape, 1, frameTags, (name) => (name in own ? frameField : field)) };
    },
    encodeStill: (image: LazyImage) => encodeFrames([{ image, tags }]),
    /** All the frames must have the same shape. */
    encodeAnimation: (frames: LazyImage[], { delays, loop }: Timing) =>
      encodeFrames(
        frames.map((image, index) => ({ image, tags, delay: delays[index] })),
        loop,
      ),
    encodeFrames,
  };
}
