import type { ListFormatsResponse } from "#gen/image_pages.js";
import { type Format, MIME_TYPES } from "../../raster/formats.js";
import { CAPABILITIES, writtenAs } from "../../raster/write/capabilities.js";
import { tagNames } from "../../raster/write/tags.js";

export async function listFormats(): Promise<ListFormatsResponse> {
  const formats = (Object.keys(MIME_TYPES) as Format[]).map((format) => {
    const written = writtenAs(format);
    const can = written && CAPABILITIES[written];
    return {
      format,
      mimeType: MIME_TYPES[format],
      writable: Boolean(can),
      alpha: Boolean(can?.alpha),
      pages: Boolean(can?.pages),
      animation: can?.pages === "animation",
      bitsPerSample: can ? [8, ...(can.deepBits ?? [])] : [],
      options: can?.options ?? [],
      tags: written ? tagNames(written) : [],
    };
  });
  return { formats };
}
