import { type Color, gray } from "../../raster/color.js";
import { exifDirectoryTags } from "./exif.js";
import { iptcTags } from "./iptc.js";
import { RESOLUTION_UNITS, resolutionTags, type Tag } from "./tags.js";
import type { DirectoryReader, TiffStructure } from "./tiff-directory.js";

export const FIELD = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  photometric: 262,
  stripOffsets: 273,
  orientation: 274,
  samples: 277,
  stripBytes: 279,
  xResolution: 282,
  yResolution: 283,
  planes: 284,
  unit: 296,
  pageNumber: 297,
  colorMap: 320,
  tileWidth: 322,
  tileOffsets: 324,
  tileBytes: 325,
  type: 339,
  xmp: 700,
  iptc: 33_723,
  profile: 34_675,
};
export const PHOTOMETRIC = { whiteIsZero: 0, blackIsZero: 1, rgb: 2, palette: 3, cmyk: 5, ycc: 6, lab: 8 };

export const TEXT_FIELDS = {
  tiff_documentname: 269,
  tiff_imagedescription: 270,
  tiff_make: 271,
  tiff_model: 272,
  tiff_pagename: 285,
  tiff_software: 305,
  tiff_artist: 315,
  tiff_hostcomputer: 316,
  tiff_datetime: 306,
} as const;
const COMPRESSIONS: Record<number, string> = {
  1: "none",
  2: "ccittrle",
  3: "fax3",
  4: "fax4",
  5: "lzw",
  7: "jpeg",
  8: "deflate",
  32771: "ccittrlew",
  32773: "packbits",
  32946: "oldzip",
};

export function tiffTags(structure: TiffStructure, fields: DirectoryReader): Iterable<Tag>[] {
  return [frameTags(fields), exifDirectoryTags(structure, fields), iptcTags(fields.bytes(FIELD.iptc))];
}

function* frameTags(fields: DirectoryReader): Generator<Tag> {
  const compression = fields.number(FIELD.compression) ?? 1;
  yield ["tiff_compression", COMPRESSIONS[compression] ?? compression];
  yield ["tiff_bitspersample", fields.number(FIELD.bits) ?? 1];
  yield ["tiff_photometric", fields.number(FIELD.photometric)];
  for (const [name, id] of Object.entries(TEXT_FIELDS)) yield [name, fields.bytes(id)];
  const [x, y] = [fields.number(FIELD.xResolution), fields.number(FIELD.yResolution)];
  if (x === undefined && y === undefined) return;
  const unit = fields.number(FIELD.unit) ?? 2;
  const [name, perInch] = RESOLUTION_UNITS[unit - 1] ?? ["unknown"];
  yield ["tiff_resolutionunit", unit];
  yield ["tiff_resolutionunit_name", name];
  yield* resolutionTags(x ?? y ?? 0, y ?? x ?? 0, perInch);
}

export function tiffPalette(fields: DirectoryReader): Color[] | undefined {
  const photometric = fields.number(FIELD.photometric);
  if ((fields.number(FIELD.bits) ?? 1) === 1 && (fields.number(FIELD.samples) ?? 1) === 1) {
    if (photometric === PHOTOMETRIC.whiteIsZero) return [gray(255), gray(0)];
    if (photometric === PHOTOMETRIC.blackIsZero) return [gray(0), gray(255)];
  }
  if (photometric !== PHOTOMETRIC.palette) return undefined;
  // The map holds all the reds, then the greens, then the blues. Old writers stored 8 bits in place of 16.
  const map = fields.numbers(FIELD.colorMap, 3 * 65_536);
  const shift = map.some((sample) => sample > 255) ? 8 : 0;
  const length = Math.floor(map.length / 3);
  const part = (at: number) => ((map[at] as number) >> shift) & 255;
  if (!length) return undefined;
  return Array.from({ length }, (_, at) => ({
    r: part(at),
    g: part(length + at),
    b: part(2 * length + at),
    alpha: 255,
  }));
}
