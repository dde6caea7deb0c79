import { inflateSync } from "node:zlib";
import { type Color, gray, toHex } from "../../../raster/color.js";
import { bytesOf } from "../../../raster/raster.js";
import { colorTable } from "../bytes.js";
import { decodeTag, MAX_TAG_LENGTH, resolutionTags, type Tag } from "../tags.js";

const [GRAY, INDEXED] = [0, 3];
/** A pixel of these colour types has more than one sample. */
const SAMPLES: Record<number, number> = { 2: 3, 4: 2, 6: 4 };
const MAX_TEXTS = 200;
/** This private, empty chunk marks a true-colour image that Plinth stored with a palette only to save space. */
export const OPTIMIZED_CHUNK = "opTM";
/** These tags are the numbers of a cHRM chunk, in order. */
export const CHROMA_TAGS = (["white", "red", "green", "blue"] as const).flatMap(
  (name) => [`png_chroma_${name}_x`, `png_chroma_${name}_y`] as const,
);
/** These keywords of text chunks have tags of their own. */
export const KEYWORDS = {
  i_comment: "Comment",
  png_author: "Author",
  png_copyright: "Copyright",
  png_creation_time: "Creation Time",
  png_description: "Description",
  png_disclaimer: "Disclaimer",
  png_software: "Software",
  png_source: "Source",
  png_title: "Title",
  png_warning: "Warning",
};

/** Yields the complete chunks, up to IEND. Only an IDAT chunk may be truncated. */
export function* chunks(file: Uint8Array): Generator<{ type: string; body: Buffer }> {
  const data = bytesOf(file);
  for (let at = 8; at + 8 <= data.length; ) {
    const end = at + 8 + data.readUInt32BE(at);
    const type = data.toString("latin1", at + 4, at + 8);
    if (end > data.length && type !== "IDAT") return;
    yield { type, body: data.subarray(at + 8, end) };
    if (type === "IEND") return;
    at = end + 4;
  }
}

function findChunk(data: Uint8Array, wanted: string): Buffer | undefined {
  for (const { type, body } of chunks(data)) if (type === wanted) return body;
  return undefined;
}

/** Returns the first chunk of each type that comes before the pixels. */
export function headerChunks(data: Uint8Array): Map<string, Buffer> {
  const found = new Map<string, Buffer>();
  for (const { type, body } of chunks(data)) {
    if (type === "IDAT") break;
    if (!found.has(type)) found.set(type, body);
  }
  return found;
}

/** Returns the acTL chunk, if the file is an animation. */
export function animationControl(header: Map<string, Buffer>): Buffer | undefined {
  const control = header.get("acTL");
  return control?.length === 8 && control.readUInt32BE(0) ? control : undefined;
}

/** An animation's frames can be counted only at its end. */
export const pngHeaderIsComplete = (start: Uint8Array): boolean =>
  findChunk(start, "IDAT") !== undefined && !animationControl(headerChunks(start));

/** Returns the bits of a pixel, by the header's depth and colour type. */
export const pngPixelBits = (data: Buffer): number => data.readUInt8(24) * (SAMPLES[data.readUInt8(25)] ?? 1);

/** libvips misses an eXIf chunk that follows the pixels, which is where ImageMagick puts it. */
export const pngExif = (data: Uint8Array): Buffer | undefined => findChunk(data, "eXIf");

export function pngPalette(data: Uint8Array): Color[] | undefined {
  const [bits, colorType] = data.subarray(24);
  const isBilevel = colorType === GRAY && bits === 1;
  if (colorType !== INDEXED && !isBilevel) return undefined;
  let colors = isBilevel ? [gray(0), gray(255)] : undefined;
  for (const { type, body } of chunks(data)) {
    if (type === "IDAT") break;
    if (type === "PLTE") colors ??= colorTable(body.subarray(0, 768), 3, "rgb");
    if (type !== "tRNS") continue;
    const alphas = isBilevel ? [0, 1].map((level) => (level === body[1] ? 0 : 255)) : body;
    colors = colors?.map((color, index) => ({ ...color, alpha: alphas[index] ?? 255 }));
  }
  return colors;
}

export function* pngTags(data: Uint8Array): Generator<Tag> {
  yield ["png_bits", data[24]];
  yield ["png_interlace", data[28]];
  yield ["png_interlace_name", data[28] ? "adam7" : "none"];
  let [texts, numbered, hasBackground] = [0, 0, false];
  for (const { type, body } of chunks(data)) {
    if (type === "pHYs" && body.length === 9) {
      yield* resolutionTags(body.readUInt32BE(0), body.readUInt32BE(4), body[8] ? 0.0254 : undefined);
    } else if (type === "gAMA" && body.length === 4) yield ["png_gamma", body.readUInt32BE(0) / 1e5];
    else if (type === "bKGD" && !hasBackground) {
      hasBackground = true;
      yield ["i_background", backgroundOf(data, body)];
    } else if (type === "sRGB") yield ["png_srgb_intent", body[0]];
    else if (type === "cHRM" && body.length === 32) {
      yield* CHROMA_TAGS.map((name, index): Tag => [name, body.readUInt32BE(index * 4) / 1e5]);
    } else if (type === "tIME" && body.length === 7) {
      const [month, day, ...time] = [...body.subarray(2)].map((part) => String(part).padStart(2, "0"));
      yield ["png_time", `${body.readUInt16BE(0)}-${month}-${day}T${time.join(":")}`];
    } else if (/^(tEX|zTX|iTX)t$/.test(type) && texts++ < MAX_TEXTS) {
      // PNG's specification fixes the encodings: UTF-8 for the text of iTXt, and Latin-1 for all else.
      const key = decodeTag(body.subarray(0, 79), "latin1") ?? "";
      const bytes = textOf(type, body.subarray(body.indexOf(0) + 1));
      const text = bytes && decodeTag(bytes, type === "iTXt" ? "utf-8" : "latin1");
      if (text === undefined) continue;
      const [ownTag] = Object.entries(KEYWORDS).find(([, keyword]) => keyword === key) ?? [];
      if (ownTag) yield [ownTag, text];
      else {
        const name = `png_text${numbered++}`;
        yield [`${name}_key`, key];
        yield [`${name}_text`, text];
        yield [`${name}_type`, type === "iTXt" ? "itxt" : "text"];
      }
    }
  }
}

/** A bKGD chunk holds a palette index, or one or three samples of the image's depth. */
function backgroundOf(data: Uint8Array, body: Buffer): string | undefined {
  const level = (at: number) => Math.round((body.readUInt16BE(at % body.length) * 255) / (2 ** (data[24] ?? 8) - 1));
  const isDirect = body.length === 2 || body.length === 6;
  const color = isDirect ? { r: level(0), g: level(2), b: level(4) } : pngPalette(data)?.[body[0] ?? -1];
  return color && toHex([color.r, color.g, color.b]);
}

/** `rest` is what follows the keyword. Text that is damaged, or inflates past a tag's size, is left out. */
function textOf(type: string, rest: Buffer): Buffer | undefined {
  if (type === "tEXt") return rest;
  // iTXt names a language and a translated keyword first.
  const text = rest.subarray(type === "zTXt" ? 1 : rest.indexOf(0, rest.indexOf(0, 2) + 1) + 1);
  try {
    return type === "zTXt" || rest[0] ? inflateSync(text, { maxOutputLength: MAX_TAG_LENGTH }) : text;
  } catch {
    return undefined;
  }
}
