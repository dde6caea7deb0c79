import type { ImageInfo } from "#gen/image_files.js";
import type { Caller } from "../../api/caller.js";

/** A PNG's numbered text chunks count as location tags, because they can hold a whole block of XMP or EXIF. */
const LOCATION_TAG = /^(exif_gps_|iptc_(city|sublocation|state|country)|png_text\d)/;

/** Returns a stored image's info as this caller may see it: only `images:write` learns where the image was taken. */
export function visibleInfo(info: ImageInfo, { scopes }: Caller): ImageInfo {
  if (scopes.has("images:write")) return info;
  return { ...info, tags: Object.fromEntries(Object.entries(info.tags).filter(([name]) => !LOCATION_TAG.test(name))) };
}
