import type { ImageFormat, ImageOutput } from "#gen/image_files.js";
import { checkRange, invalidField } from "../../../api/errors.js";
import { parseColor } from "../../raster/color.js";
import { pixelCount } from "../../raster/raster.js";
import { formatName } from "../formats.js";
import type { OpenedImage } from "../opened-image.js";
import { headerChunks, OPTIMIZED_CHUNK } from "../read/png/chunks.js";
import { CAPABILITIES, formatsThat, type WritableFormat, writableFormat } from "./capabilities.js";
import { checkCombinations, checkEquivalentTags, checkOptions } from "./check-options.js";
import type { Encoding } from "./encoding.js";
import { planPalette } from "./palette/plan.js";
import { readTags } from "./tags.js";

const CHROMA: Record<string, Encoding["chroma"]> = { CHROMA_SUBSAMPLING_420: "4:2:0", CHROMA_SUBSAMPLING_444: "4:4:4" };

export function planEncoding(
  output: ImageOutput,
  field: string,
  source: OpenedImage | undefined,
  defaultFormat = output.format,
): Encoding {
  const isNamed = output.format !== "IMAGE_FORMAT_UNSPECIFIED";
  const format = chooseFormat(isNamed ? output.format : defaultFormat, field, source);
  checkOptions(output, format, field);
  if (output.keepMetadata && !source) throw invalidField(`${field}.keep_metadata`, "has no source to keep it from");
  const tags = readTags(output.tags, format, field, "file");
  const bitsPerSample = output.bitsPerSample || (tags.pnm_write_wide_data ? 16 : 8);
  const depths = [8, ...(CAPABILITIES[format].deepBits ?? [])];
  if (!depths.includes(bitsPerSample)) {
    throw invalidField(
      `${field}.bits_per_sample`,
      `must be ${depths.join(" or ")} for ${format}, not ${bitsPerSample}`,
    );
  }
  const encoding: Encoding = {
    format,
    field,
    quality: output.quality ? checkRange(output.quality, `${field}.quality`, 1, 100) : undefined,
    background: parseColor(output.background || "white", `${field}.background`),
    bitsPerSample,
    palette: output.palette && planPalette(output.palette, format, `${field}.palette`),
    paletteSource: bitsPerSample === 8 ? paletteSourceOf(source) : undefined,
    fax: output.fax ?? (tags.class && { group4: false, normalResolution: false }),
    progressive: output.progressive,
    lossless: output.lossless,
    chroma: CHROMA[output.chromaSubsampling],
    effort: output.effort ? checkRange(output.effort, `${field}.effort`, 1, 10) : undefined,
    tags,
  };
  checkCombinations(encoding);
  checkEquivalentTags(output, encoding);
  return encoding;
}

function chooseFormat(format: ImageFormat, field: string, source: OpenedImage | undefined): WritableFormat {
  if (format === "IMAGE_FORMAT_UNSPECIFIED" || format === "UNRECOGNIZED") {
    return source?.format === "IMAGE_FORMAT_HEIC"
      ? "JPEG"
      : ((source?.format && writableFormat(source.format)) ?? "PNG");
  }
  const written = writableFormat(format);
  if (written) return written;
  const others = formatsThat(() => true);
  throw invalidField(`${field}.format`, `is ${formatName(format)}, which is only read; use one of ${others}`);
}

function paletteSourceOf(source: OpenedImage | undefined): Encoding["paletteSource"] {
  // A JPEG has no palette, and is the common case.
  if (!source?.file || source.format === "IMAGE_FORMAT_JPEG") return undefined;
  if (source.format === "IMAGE_FORMAT_PNG" && headerChunks(source.file).has(OPTIMIZED_CHUNK)) return undefined;
  const hasFewGrays = source.bitsPerSample < 8 && source.shape.channels === 1;
  return hasFewGrays || source.palette?.()
    ? { bytesPerPixel: source.file.length / pixelCount(source.shape) }
    : undefined;
}
