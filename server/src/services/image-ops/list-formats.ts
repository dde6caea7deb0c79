import type { FormatInfo } from "#gen/image_pages.js";
import { type Format, MIME_TYPES } from "../../graphics/codecs/formats.js";
import { CAPABILITIES, writableFormat } from "../../graphics/codecs/write/capabilities.js";
import { tagNames } from "../../graphics/codecs/write/tags.js";
import type { TaskSettings } from "../../platform/workers/protocol.js";

export async function listFormats(_: object, { refusesHeic }: TaskSettings): Promise<FormatInfo[]> {
  const formats = (Object.keys(MIME_TYPES) as Format[]).filter(
    (format) => !refusesHeic || format !== "IMAGE_FORMAT_HEIC",
  );
  return formats.map((format) => {
    const written = writableFormat(format);
    const can = written && CAPABILITIES[written];
    return {
      format,
      mimeType: MIME_TYPES[format],
      writable: Boolean(can),
      alpha: Boolean(can?.alpha),
      multiPage: Boolean(can?.pages),
      animation: can?.pages === "animation",
      bitDepths: can ? [8, ...(can.deepBits ?? [])] : [],
      optionNames: can?.options ?? [],
      tagNames: written ? tagNames(written) : [],
    };
  });
}
