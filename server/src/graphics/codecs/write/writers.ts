import type { WritableFormat } from "./capabilities.js";
import type { Writer } from "./encoding.js";
import { avif } from "./formats/avif.js";
import { bmp } from "./formats/bmp.js";
import { gif } from "./formats/gif.js";
import { icon } from "./formats/icon.js";
import { jpeg } from "./formats/jpeg.js";
import { png } from "./formats/png.js";
import { pnm } from "./formats/pnm.js";
import { raw } from "./formats/raw.js";
import { sgi } from "./formats/sgi.js";
import { tga } from "./formats/tga.js";
import { tiff } from "./formats/tiff.js";
import { webp } from "./formats/webp.js";

export const WRITERS: Record<WritableFormat, Writer> = {
  JPEG: jpeg,
  PNG: png,
  WEBP: webp,
  AVIF: avif,
  GIF: gif,
  TIFF: tiff,
  BMP: bmp,
  ICO: icon,
  CUR: icon,
  PNM: pnm,
  TGA: tga,
  SGI: sgi,
  RAW: raw,
};
