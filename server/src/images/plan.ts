import { ImageOutput } from "#gen/image_files.js";
import type { Variant } from "#gen/image_ops.js";
import { checkRange } from "../errors.js";
import { checkLimit, type Limits, limitExceeded } from "../limits.js";
import { parseColor } from "../raster/color.js";
import type { Source, Timing } from "../raster/decode.js";
import { ENCODERS, type Encoding } from "../raster/encode.js";
import { formatName } from "../raster/formats.js";
import { pixelCount, type Shape, type Size } from "../raster/raster.js";
import type { PlannedStep, StepTools } from "./steps/step.js";
import { planStep } from "./steps/table.js";

/** `prefix` leads the names of its fields in errors: "variants[2].". */
export type NamedVariant = Variant & { prefix: string };

/** How one result will be made. Every size is known and every limit checked, and no pixel has been read. */
export interface Plan {
  steps: PlannedStep[];
  encoding: Encoding;
  /** Set if the result is an animation. */
  timing: Timing | undefined;
  /** An estimate, without the decoded source. */
  memoryBytes: number;
}

export function planVariant(source: Source, { steps, output, prefix }: NamedVariant, tools: StepTools): Plan {
  const { limits } = tools;
  const encoding = planEncoding(source, output ?? ImageOutput.create(), `${prefix}output`);
  const encoder = ENCODERS[encoding.format];
  const timing = encoder.holdsAnimation ? source.timing : undefined;
  const frames = timing ? source.pages : 1;
  checkSize(source.shape, timing ? frames : source.framesToPicked, "source_pixels", "the source", limits);

  let { shape } = source;
  let stepBytes = 0;
  const planned = steps.map((step, index) => {
    const field = `${prefix}steps[${index}]`;
    const next = planStep(step, shape, field, tools);
    checkSize(next.shape, frames, "result_pixels", `the result of ${field}`, limits);
    // libvips streams a file into a step that can do with a smaller rendition.
    const inputPixels = index === 0 && next.needs ? pixelCount(next.needs) : pixelCount(shape);
    stepBytes = Math.max(stepBytes, 4 * (inputPixels + (next.workingPixels ?? 0) + pixelCount(next.shape)));
    shape = next.shape;
    return next;
  });

  checkResult(shape, frames, encoding, limits);
  const framesBytes = timing ? 8 * frames * pixelCount(shape) : 0;
  return {
    steps: planned,
    encoding,
    timing,
    memoryBytes: stepBytes + framesBytes + encoder.bytesPerPixel * pixelCount(shape),
  };
}

function planEncoding(source: Source, output: ImageOutput, field: string): Encoding {
  const isGiven = output.format !== "IMAGE_FORMAT_UNSPECIFIED" && output.format !== "UNRECOGNIZED";
  return {
    format: isGiven ? (output.format as Encoding["format"]) : (source.format ?? "IMAGE_FORMAT_PNG"),
    quality: output.quality ? checkRange(output.quality, `${field}.quality`, 1, 100) : undefined,
    background: parseColor(output.background || "white", `${field}.background`),
  };
}

function checkResult(shape: Shape, frames: number, { format }: Encoding, limits: Limits): void {
  const { pixelLimit, longestSide = Number.POSITIVE_INFINITY } = ENCODERS[format];
  const what = `the ${formatName(format)} result`;
  checkSize(shape, frames, "result_pixels", what, limits);
  if (pixelLimit) checkSize(shape, frames, pixelLimit, what, limits);
  const side = Math.max(shape.width, shape.height);
  if (side > longestSide) throw limitExceeded("format_side_pixels", longestSide, side, `the longer side of ${what}`);
  if (format === "IMAGE_FORMAT_RAW") {
    checkLimit(limits, "file_message_bytes", pixelCount(shape) * shape.channels, `the size in bytes of ${what}`);
  }
}

function checkSize(size: Size, frames: number, limit: keyof Limits, what: string, limits: Limits): void {
  const described = `${what} (${size.width}×${size.height}${frames > 1 ? `, ${frames} frames` : ""})`;
  checkLimit(limits, limit, pixelCount(size) * frames, `the number of pixels in ${described}`);
  checkLimit(limits, "side_pixels", Math.max(size.width, size.height), `the longer side of ${described}`);
}
