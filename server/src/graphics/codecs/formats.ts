import type { ImageFormat } from "#gen/image_files.js";
import { PlinthError } from "../../api/errors.js";

export type Format = Exclude<ImageFormat, "IMAGE_FORMAT_UNSPECIFIED" | "UNRECOGNIZED">;

export const MIME_TYPES: Record<Format, string> = {
  IMAGE_FORMAT_JPEG: "image/jpeg",
  IMAGE_FORMAT_PNG: "image/png",
  IMAGE_FORMAT_WEBP: "image/webp",
  IMAGE_FORMAT_AVIF: "image/avif",
  IMAGE_FORMAT_GIF: "image/gif",
  IMAGE_FORMAT_TIFF: "image/tiff",
  IMAGE_FORMAT_BMP: "image/bmp",
  IMAGE_FORMAT_ICO: "image/vnd.microsoft.icon",
  IMAGE_FORMAT_CUR: "image/x-win-bitmap",
  IMAGE_FORMAT_PNM: "image/x-portable-anymap",
  IMAGE_FORMAT_TGA: "image/x-tga",
  IMAGE_FORMAT_SGI: "image/x-sgi",
  IMAGE_FORMAT_RAW: "application/octet-stream",
  IMAGE_FORMAT_SVG: "image/svg+xml",
  IMAGE_FORMAT_HEIC: "image/heic",
  IMAGE_FORMAT_XBM: "image/x-xbitmap",
  IMAGE_FORMAT_XPM: "image/x-xpixmap",
};

export const formatName = (format: Format): string => format.slice("IMAGE_FORMAT_".length);

/** These are the out-of-memory errors of V8, C++, libjpeg and libvips. Other allocation errors mean a bad header. */
const NO_MEMORY = /Array buffer allocation failed|std::bad_alloc|Insufficient memory \(case|out of memory -+ size/;

/** Converts a decoder's error to IMAGE_UNREADABLE. An out-of-memory error is not the file's fault, and is kept. */
export function unreadable(format: Format, field: string, error: unknown): Error {
  if (error instanceof Error && NO_MEMORY.test(error.message)) return error;
  const lines = String(error instanceof Error ? error.message : error).split("\n");
  // libheif probes for the end of a sound file too, which libvips reports before the real fault.
  const detail = lines.find((line) => !line.includes("bad seek")) ?? lines[0];
  const name = formatName(format);
  return new PlinthError("IMAGE_UNREADABLE", `${field} cannot be read as ${name}: ${detail}`, { format: name });
}
