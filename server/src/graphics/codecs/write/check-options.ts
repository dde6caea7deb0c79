// An option of ImageOutput either changes the file or is refused.
import type { ImageOutput } from "#gen/image_files.js";
import { invalidField } from "../../../api/errors.js";
import { CAPABILITIES, formatsThat, type Option, type WritableFormat } from "./capabilities.js";
import type { Encoding } from "./encoding.js";
import { type Tags, tagField } from "./tags.js";

export function checkOptions(output: ImageOutput, format: WritableFormat, field: string): void {
  const asked: [Option, unknown][] = [
    ["keep_metadata", output.keepMetadata],
    ["palette", output.palette],
    ["fax", output.fax],
    ["progressive", output.progressive],
    ["lossless", output.lossless],
    ["chroma_subsampling", output.chromaSubsampling !== "CHROMA_SUBSAMPLING_UNSPECIFIED"],
    ["effort", output.effort],
  ];
  for (const [option, isSet] of asked) {
    if (!isSet || CAPABILITIES[format].options.includes(option)) continue;
    const able = formatsThat(({ options }) => options.includes(option));
    throw invalidField(`${field}.${option}`, `is for ${able}, not ${format}`);
  }
  if (output.keepLocation && !output.keepMetadata) throw invalidField(`${field}.keep_location`, "needs keep_metadata");
}

export function checkCombinations({ format, field, palette, fax, lossless, chroma, bitsPerSample }: Encoding): void {
  const reducer = fax ? "fax" : palette && "palette";
  if (reducer && lossless) throw invalidField(`${field}.lossless`, `cannot go with ${reducer}, which drops colours`);
  if (reducer && bitsPerSample > 8) throw invalidField(`${field}.bits_per_sample`, `must be 8 with ${reducer}`);
  if (fax && palette && !palette.isMono) throw invalidField(`${field}.palette`, "must be NAMED_PALETTE_MONO for a fax");
  if (lossless && chroma === "4:2:0") throw invalidField(`${field}.chroma_subsampling`, "must be 4:4:4 when lossless");
  if (format === "WEBP" && !lossless && chroma === "4:4:4") {
    throw invalidField(`${field}.chroma_subsampling`, "must be 4:2:0 for WEBP, unless it is lossless");
  }
}

/** Some of Imager's tags set the same thing as a field, so giving both is refused. */
export function checkEquivalentTags(
  { quality, progressive, effort, fax }: ImageOutput,
  { field, tags }: Encoding,
): void {
  const equivalents: [string, unknown, (keyof Tags)[]][] = [
    ["quality", quality, ["jpegquality", "tiff_jpegquality"]],
    ["progressive", progressive, ["jpeg_progressive", "png_interlace", "gif_interlace"]],
    ["effort", effort, ["png_compression_level"]],
    ["fax.group4", fax?.group4, ["tiff_compression"]],
    ["fax.normal_resolution", fax?.normalResolution, ["fax_fine", "i_xres", "i_yres"]],
  ];
  for (const [name, isSet, names] of equivalents) {
    const duplicate = names.find((tag) => isSet && tag in tags);
    if (duplicate) throw invalidField(tagField(field, duplicate), `cannot go with ${name}, which sets the same`);
  }
}
