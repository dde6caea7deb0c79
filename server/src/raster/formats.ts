import type { ImageFormat } from "#gen/image_files.js";
import { PlinthError } from "../errors.js";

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

/** How each kind of file starts, read as Latin-1. Those that are no ImageFormat are refused by name. */
const SIGNATURES: [name: string, start: RegExp][] = [
  ["JPEG", /^\xff\xd8\xff/],
  ["PNG", /^\x89PNG\r\n/],
  ["WEBP", /^RIFF....WEBP/s],
  ["AVIF", /^....ftyp(....){0,12}?avi[fs]/s],
  ["GIF", /^GIF8[79]a/],
  ["TIFF", /^(II[*+]\0|MM\0[*+])/],
  ["HEIC", /^....ftyp(hei[cxms]|hev[cx]|m[is]f1)/s],
  ["BMP", /^BM....\0\0\0\0/s],
  ["PDF", /^%PDF-/],
  ["PSD", /^8BPS/],
  ["SVG", /<svg[\s>]/],
];

export const formatName = (format: Format): string => format.slice("IMAGE_FORMAT_".length);

/** Tells a file's format from its first bytes. It decodes nothing, so the main process may call it. */
export function sniffFormat(data: Uint8Array, field: string): Format {
  const start = String.fromCharCode(...data.subarray(0, 256));
  const name = SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
  const format = `IMAGE_FORMAT_${name}`;
  if (format in MIME_TYPES) return format as Format;
  const problem = name
    ? `is ${name}, which is not read`
    : data.length
      ? "is not a picture in a known format"
      : "is empty";
  const message = `${field} ${problem}; send JPEG, PNG, WebP, AVIF, GIF or TIFF`;
  throw new PlinthError("IMAGE_UNREADABLE", message, { format: name ?? "" });
}

/** For a decoder's complaint. */
export function unreadable(format: Format, field: string, error: unknown): PlinthError {
  const [detail] = String(error instanceof Error ? error.message : error).split("\n");
  const name = formatName(format);
  return new PlinthError("IMAGE_UNREADABLE", `${field} cannot be read as ${name}: ${detail}`, { format: name });
}
