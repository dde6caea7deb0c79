import { type EncodedImage, ImageOutput } from "#gen/image_files.js";
import { checkRange } from "../errors.js";
import { checkLimit, type Limits, limitExceeded } from "../limits.js";
import { parseColor } from "./color.js";
import { ENCODERS, type Encoding, encodeAnimation, encodeStill } from "./encode.js";
import { formatName } from "./formats.js";
import type { Picture } from "./picture.js";
import { type Bits, byteCount, pixelCount, type Shape } from "./raster.js";
import { checkSize } from "./size-limits.js";
import type { Source, Timing } from "./source.js";

/** A checked ImageOutput. */
export interface Output {
  /** The depth to work at. */
  bits: Bits;
  holdsAnimation: boolean;
  /** Checks the result's size against the limits, and returns an estimate of the encoder's memory in bytes. */
  check(shape: Shape, frames: number): number;
  encodeStill(picture: Picture): Promise<EncodedImage>;
  /** The frames are all of one shape. */
  encodeAnimation(frames: Picture[], timing: Timing): Promise<EncodedImage>;
}

/** `source` gives the defaults, and the metadata to keep. */
export function planOutput(given: ImageOutput | undefined, field: string, limits: Limits, source?: Source): Output {
  const output = given ?? ImageOutput.create();
  const isGiven = output.format !== "IMAGE_FORMAT_UNSPECIFIED" && output.format !== "UNRECOGNIZED";
  const encoding: Encoding = {
    format: isGiven ? (output.format as Encoding["format"]) : (source?.format ?? "IMAGE_FORMAT_PNG"),
    quality: output.quality ? checkRange(output.quality, `${field}.quality`, 1, 100) : undefined,
    background: parseColor(output.background || "white", `${field}.background`),
  };
  const { pixelLimit, longestSide = Number.POSITIVE_INFINITY, ...encoder } = ENCODERS[encoding.format];
  return {
    bits: 8,
    holdsAnimation: encoder.holdsAnimation ?? false,
    check(shape, frames) {
      const what = `the ${formatName(encoding.format)} result`;
      checkSize(shape, frames, "result_pixels", what, limits);
      if (pixelLimit) checkSize(shape, frames, pixelLimit, what, limits);
      const side = Math.max(shape.width, shape.height);
      if (side > longestSide)
        throw limitExceeded("format_side_pixels", longestSide, side, `the longer side of ${what}`);
      if (encoding.format === "IMAGE_FORMAT_RAW") {
        checkLimit(limits, "file_message_bytes", byteCount(shape), `the size in bytes of ${what}`);
      }
      return encoder.bytesPerPixel * pixelCount(shape);
    },
    encodeStill: (picture) => encodeStill(picture, encoding),
    encodeAnimation: (frames, timing) => encodeAnimation(frames, timing, encoding),
  };
}
