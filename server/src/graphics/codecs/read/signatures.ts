// biome-ignore-all lint/suspicious/noControlCharactersInRegex: signatures are bytes

import { bytesOf } from "../../raster/raster.js";
import { looksLikeSvg } from "./svg/decode.js";
import { looksLikeTga } from "./tga-header.js";

/** The signatures are matched against Latin-1 text. One that is no ImageFormat lets an error name the format. */
const SIGNATURES: [name: string, start: RegExp][] = [
  ["JPEG", /^\xff\xd8\xff/],
  ["PNG", /^\x89PNG\r\n/],
  ["WEBP", /^RIFF....WEBP/s],
  ["AVIF", /^....ftyp(....){0,12}?avi[fs]/s],
  ["GIF", /^GIF8[79]a/],
  ["Canon CR2", /^II\*\0....CR/s],
  ["TIFF", /^(II[*+]\0|MM\0[*+])/],
  ["HEIC", /^....ftyp(hei[cxms]|hev[cx]|m[is]f1)/s],
  ["Canon CR3", /^....ftypcrx /s],
  ["QuickTime video", /^....(ftypqt {2}|moov|mdat)/s],
  ["MP4 video", /^....ftyp/s],
  ["BMP", /^BM.{12}[\x0c\x10(48@l|]\0\0\0/s],
  // The count and the first entry's length tell these from a TGA.
  ["ICO", /^\0\0\x01\0[^\0]\0.{8}(?!\0{4})/s],
  ["CUR", /^\0\0\x02\0[^\0]\0.{8}(?!\0{4})...\0...\0/s],
  ["PNM", /^P([1-6][\s#]|7\s+[A-Z#])/],
  ["SGI", /^\x01\xda[\0\x01][\x01\x02]/],
  ["PDF", /^%PDF-/],
  ["PSD", /^8BPS/],
  ["EPS", /^(%!PS|\xc5\xd0\xd3\xc6)/],
  ["JPEG 2000", /^(\0\0\0\x0cjP {2}|\xff\x4f\xff\x51)/],
  ["JPEG XL", /^(\0\0\0\x0cJXL |\xff\x0a)/],
  ["JPEG XR", /^II\xbc/],
  ["DDS", /^DDS \|/],
  ["EXR", /^v\/1\x01/],
  ["Radiance HDR", /^#\?(RADIANCE|RGBE)/],
  ["PFM", /^P[Ff]\s+\d/],
  ["QOI", /^qoif/],
  ["XCF", /^gimp xcf/],
  ["ICNS", /^icns/],
  ["MNG", /^\x8aMNG/],
  ["JNG", /^\x8bJNG/],
  ["ILBM", /^FORM....(ILBM|PBM )/s],
  ["DjVu", /^AT&TFORM/],
  ["FITS", /^SIMPLE {2}=/],
  ["DICOM", /^.{128}DICM/s],
  ["Utah RLE", /^\x52\xcc/],
  ["Sun raster", /^\x59\xa6\x6a\x95/],
  ["WMF", /^\xd7\xcd\xc6\x9a/],
  ["EMF", /^\x01\0\0\0.{36} EMF/s],
  ["Fujifilm RAF", /^FUJIFILMCCD-RAW/],
  ["Olympus ORF", /^(IIR[OS]|MMOR)/],
  ["Panasonic RW2", /^IIU\0/],
  ["AVI video", /^RIFF....AVI /s],
  ["WebM or Matroska video", /^\x1a\x45\xdf\xa3/],
  ["MPEG video", /^\0\0\x01[\xb3\xba]/],
  ["Flash video", /^FLV\x01/],
  ["SWF", /^[CFZ]WS[\x01-\x1f]/],
  ["ZIP", /^PK\x03\x04/],
  ["PCX", /^\x0a[\0\x02-\x05]\x01[\x01\x02\x04\x08]/],
];

/** These may match anywhere near the start, since C source may begin with a licence. */
const SOURCE_SIGNATURES: typeof SIGNATURES = [
  ["XPM", /\/\* ?XPM ?\*\//],
  ["XBM", /^(\xef\xbb\xbf)?[ \t]*#define[ \t]+\S{0,200}width[ \t]+\d/m],
];

function match(signatures: typeof SIGNATURES, data: Uint8Array, length: number): string | undefined {
  const start = bytesOf(data).toString("latin1", 0, length);
  return signatures.find(([, signature]) => signature.test(start))?.[0];
}

/** TGA has no signature, so it is tried last. */
export const sniffBinaryName = (data: Uint8Array): string | undefined =>
  match(SIGNATURES, data, 256) ?? (looksLikeTga(data) ? "TGA" : undefined);

export const sniffName = (data: Uint8Array): string | undefined =>
  sniffBinaryName(data) ?? (looksLikeSvg(data) ? "SVG" : match(SOURCE_SIGNATURES, data, 4096));
