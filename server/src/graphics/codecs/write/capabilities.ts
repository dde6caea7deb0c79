import type { LimitName } from "../../../api/limits.js";
import { type Format, formatName } from "../formats.js";

/** Only some formats honour these fields of ImageOutput. */
export type Option = "keep_metadata" | "palette" | "fax" | "progressive" | "lossless" | "chroma_subsampling" | "effort";

export interface Capabilities {
  options: Option[];
  /** The format supports these depths besides 8 bits. */
  deepBits?: number[];
  /** The format keeps this transparency with direct colours, and with a palette. */
  alpha?: "full" | "binary";
  paletteAlpha?: "full" | "binary";
  pages?: "animation" | "separate";
  /** This estimates the encoder's working memory. */
  bytesPerPixel: number;
  pixelLimit?: LimitName;
  longestSide?: number;
}

const ICON: Capabilities = {
  options: ["palette", "lossless"],
  alpha: "full",
  paletteAlpha: "binary",
  pages: "separate",
  bytesPerPixel: 16,
  longestSide: 256,
};

const TABLE = {
  JPEG: { options: ["keep_metadata", "progressive", "chroma_subsampling", "effort"], bytesPerPixel: 6 },
  PNG: {
    options: ["keep_metadata", "palette", "progressive", "lossless", "effort"],
    deepBits: [16],
    alpha: "full",
    paletteAlpha: "full",
    pages: "animation",
    bytesPerPixel: 4,
  },
  WEBP: {
    options: ["keep_metadata", "lossless", "chroma_subsampling", "effort"],
    alpha: "full",
    pages: "animation",
    bytesPerPixel: 16,
    pixelLimit: "webp_avif_pixels",
    longestSide: 16_383,
  },
  AVIF: {
    options: ["keep_metadata", "lossless", "chroma_subsampling", "effort"],
    deepBits: [10, 12],
    alpha: "full",
    bytesPerPixel: 40,
    pixelLimit: "webp_avif_pixels",
    longestSide: 16_384,
  },
  GIF: {
    options: ["palette", "progressive", "effort"],
    alpha: "binary",
    paletteAlpha: "binary",
    pages: "animation",
    bytesPerPixel: 16,
    pixelLimit: "gif_pixels",
  },
  TIFF: {
    options: ["keep_metadata", "palette", "fax", "lossless"],
    deepBits: [16],
    alpha: "full",
    pages: "separate",
    bytesPerPixel: 8,
  },
  BMP: { options: ["palette", "lossless"], alpha: "full", bytesPerPixel: 12 },
  ICO: ICON,
  CUR: ICON,
  PNM: { options: ["palette", "lossless"], deepBits: [16], bytesPerPixel: 12 },
  TGA: { options: ["palette", "lossless"], alpha: "full", bytesPerPixel: 16 },
  SGI: { options: ["palette", "lossless"], deepBits: [16], alpha: "full", paletteAlpha: "full", bytesPerPixel: 12 },
  RAW: { options: ["palette", "lossless"], deepBits: [16], alpha: "full", paletteAlpha: "full", bytesPerPixel: 4 },
} satisfies Record<string, Capabilities>;

/** These are the formats that can be written, without the prefix IMAGE_FORMAT_. */
export type WritableFormat = keyof typeof TABLE;
export const CAPABILITIES: Record<WritableFormat, Capabilities> = TABLE;

export function writableFormat(format: Format): WritableFormat | undefined {
  const name = formatName(format);
  return name in TABLE ? (name as WritableFormat) : undefined;
}

/** Lists the formats that pass a test, for a message: "JPEG, PNG, GIF". */
export function formatsThat(can: (capabilities: Capabilities) => unknown): string {
  return Object.keys(TABLE)
    .filter((name) => can(CAPABILITIES[name as WritableFormat]))
    .join(", ");
}
