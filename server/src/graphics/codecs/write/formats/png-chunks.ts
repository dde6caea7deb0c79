import { crc32, deflateSync } from "node:zlib";
import { CHROMA_TAGS, KEYWORDS } from "../../read/png/chunks.js";
import { fields } from "../bytes.js";
import type { RefuseTag } from "../encoding.js";
import { asPhotoshopBlock } from "../metadata/iptc.js";
import { exifBlock, type Metadata } from "../metadata/keep.js";
import { resolutionOf, type Tags } from "../tags.js";

/** The header consists of the signature and the IHDR chunk. */
const HEADER_BYTES = 33;

export function chunk(type: string, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([fields("BE", [4, body.length - 4]), body, fields("BE", [4, crc32(body)])]);
}

export function checkPngTags(tags: Tags, refuse: RefuseTag): void {
  for (const name of Object.keys(tags)) {
    const text = /^png_text\d+_/.exec(name)?.[0];
    const needed = text ? [`${text}key`, `${text}text`] : name.startsWith("png_chroma_") ? CHROMA_TAGS : [];
    const missing = needed.find((other) => !(other in tags));
    if (missing) refuse(name, `needs ${missing}`);
    if (/^png_(gamma|chroma)/.test(name) && "png_srgb_intent" in tags) refuse(name, "cannot go with png_srgb_intent");
  }
  if (tags.i_aspect_only && !resolutionOf(tags)) refuse("i_aspect_only", "needs i_xres or i_yres");
}

/** Puts the tags and the metadata after the header. */
export function withChunks(file: Buffer, tags: Tags, metadata: Metadata): Buffer {
  const added = [...propertyChunks(tags), ...textChunks(tags), ...metadataChunks(metadata, tags)];
  if (!added.length) return file;
  const parts = [file.subarray(0, HEADER_BYTES), ...added];
  for (let at = HEADER_BYTES, end = 0; at < file.length; at = end) {
    end = at + 12 + file.readUInt32BE(at);
    const isReplaced = file.toString("latin1", at + 4, at + 8) === "pHYs" && resolutionOf(tags);
    if (!isReplaced) parts.push(file.subarray(at, end));
  }
  return Buffer.concat(parts);
}

function* propertyChunks(tags: Tags): Generator<Buffer> {
  const resolution = resolutionOf(tags);
  if (resolution) {
    const [x, y] = resolution;
    const [scale, unit] = !tags.i_aspect_only ? [1 / 0.0254, 1] : [resolution.every(Number.isInteger) ? 1 : 1000, 0];
    yield chunk("pHYs", fields("BE", [4, x * scale], [4, y * scale], [1, unit]));
  }
  const fraction = (value = 0) => fields("BE", [4, value * 100_000]);
  if (tags.png_srgb_intent !== undefined) yield chunk("sRGB", Buffer.of(tags.png_srgb_intent));
  if (tags.png_gamma) yield chunk("gAMA", fraction(tags.png_gamma));
  if ("png_chroma_white_x" in tags) yield chunk("cHRM", ...CHROMA_TAGS.map((name) => fraction(tags[name])));
  const [year, ...time] = tags.png_time ?? [];
  if (year !== undefined) yield chunk("tIME", fields("BE", [2, year]), Buffer.from(time));
}

function* textChunks(tags: Tags): Generator<Buffer> {
  for (const [name, keyword] of Object.entries(KEYWORDS)) {
    const text = tags[name as keyof typeof KEYWORDS];
    if (text !== undefined) yield textChunk(keyword, text);
  }
  const numbers = Object.keys(tags).flatMap((name) => /^png_text(\d+)_key/.exec(name)?.[1] ?? []);
  for (const n of numbers.map(Number).sort((a, b) => a - b)) {
    yield textChunk(tags[`png_text${n}_key`] ?? "", tags[`png_text${n}_text`] ?? "", tags[`png_text${n}_compressed`]);
  }
}

function* metadataChunks({ exif, xmp, iptc }: Metadata, tags: Tags): Generator<Buffer> {
  if (exif) yield chunk("eXIf", exifBlock(exif, resolutionOf(tags)));
  if (xmp) yield unicodeChunk("XML:com.adobe.xmp", xmp, false);
  if (iptc) {
    // PNG has no chunk for IPTC. This is ImageMagick's convention, which ExifTool reads too.
    const resources = asPhotoshopBlock(iptc);
    const block = resources.subarray(resources.indexOf("8BIM"));
    const lines = block.toString("hex").replace(/.{1,72}/g, "$&\n");
    yield textChunk("Raw profile type iptc", `\niptc\n${String(block.length).padStart(8)}\n${lines}`);
  }
}

function textChunk(keyword: string, text: string, compressed = text.length > 1000): Buffer {
  const latin = Buffer.from(text, "latin1");
  if (latin.toString("latin1") !== text) return unicodeChunk(keyword, text, compressed);
  const key = Buffer.from(`${keyword}\0`, "latin1");
  return compressed ? chunk("zTXt", key, Buffer.of(0), deflateSync(latin)) : chunk("tEXt", key, latin);
}

function unicodeChunk(keyword: string, text: string, compressed: boolean): Buffer {
  const head = [Buffer.from(`${keyword}\0`, "latin1"), Buffer.of(Number(compressed), 0, 0, 0)];
  return chunk("iTXt", ...head, compressed ? deflateSync(text) : Buffer.from(text));
}
