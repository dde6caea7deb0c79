import type { ImageOutput } from "#gen/image_files.js";
import { checkRange, invalidField } from "../../errors.js";
import { parseColor } from "../color.js";
import { type Format, formatName } from "../formats.js";
import { pixelCount } from "../raster.js";
import type { Source } from "../source.js";
import { CAPABILITIES, formatsThat, type Option, type Written, writtenAs } from "./capabilities.js";
import type { Encoding } from "./encoding.js";
import { planPalette } from "./palette/plan.js";
import { readTags } from "./tags.js";

const CHROMA: Record<string, Encoding["chroma"]> = { CHROMA_SUBSAMPLING_420: "4:2:0", CHROMA_SUBSAMPLING_444: "4:4:4" };

export function planEncoding(output: ImageOutput, field: string, source: Source | undefined): Encoding {
  const format = chooseFormat(output, field, source);
  checkOptions(output, format, field);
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
  checkTogether(encoding);
  return encoding;
}

function chooseFormat({ format }: ImageOutput, field: string, source: Source | undefined): Written {
  if (format === "IMAGE_FORMAT_UNSPECIFIED") {
    return source?.format === "IMAGE_FORMAT_HEIC" ? "JPEG" : ((source?.format && writtenAs(source.format)) ?? "PNG");
  }
  const written = writtenAs(format as Format);
  if (written) return written;
  throw invalidField(
    `${field}.format`,
    `is ${formatName(format as Format)}, which is only read; use one of ${formatsThat(() => true)}`,
  );
}

function checkOptions(output: ImageOutput, format: Written, field: string): void {
  const asked: Record<Option, unknown> = {
    keep_metadata: output.keepMetadata,
    palette: output.palette,
    fax: output.fax,
    progressive: output.progressive,
    lossless: output.lossless,
    chroma_subsampling: CHROMA[output.chromaSubsampling],
    effort: output.effort,
  };
  for (const option of Object.keys(asked) as Option[]) {
    if (!asked[option] || CAPABILITIES[format].options.includes(option)) continue;
    const able = formatsThat(({ options }) => options.includes(option));
    throw invalidField(`${field}.${option}`, `is for ${able}, not ${format}`);
  }
  if (output.keepLocation && !output.keepMetadata) throw invalidField(`${field}.keep_location`, "needs keep_metadata");
}

function checkTogether({ format, field, palette, fax, lossless, chroma, bitsPerSample }: Encoding): void {
  const reducer = fax ? "fax" : palette && "palette";
  if (reducer && lossless) throw invalidField(`${field}.lossless`, `cannot go with ${reducer}, which drops colours`);
  if (reducer && bitsPerSample > 8) throw invalidField(`${field}.bits_per_sample`, `must be 8 with ${reducer}`);
  if (fax && palette && !palette.isMono) throw invalidField(`${field}.palette`, "must be NAMED_PALETTE_MONO for a fax");
  if (lossless && chroma === "4:2:0") throw invalidField(`${field}.chroma_subsampling`, "must be 4:4:4 when lossless");
  if (format === "WEBP" && !lossless && chroma === "4:4:4") {
    throw invalidField(`${field}.chroma_subsampling`, "must be 4:2:0 for WEBP, unless it is lossless");
  }
}

function paletteSourceOf(source: Source | undefined): Encoding["paletteSource"] {
  // A JPEG has no palette, and is the common case.
  if (!source?.file || source.format === "IMAGE_FORMAT_JPEG") return undefined;
  const hasFewGrays = source.bitsPerSample < 8 && source.shape.channels === 1;
  return hasFewGrays || source.palette?.()
    ? { bytesPerPixel: source.file.length / pixelCount(source.shape) }
    : undefined;
}
