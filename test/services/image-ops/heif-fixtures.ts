// Builds AVIF and HEIC files box by box, around pixels that sharp or ImageMagick has coded.
import sharp from "sharp";
import { paint } from "../../support/images.ts";
import { box, convert, u16, u32 } from "./read-fixtures.ts";

const ALPHA = "urn:mpeg:mpegB:cicp:systems:auxiliary:alpha\0";

export const nclx = (primaries, transfer, { matrix = 6, isFull = true } = {}) =>
  box("colr", "nclx", u16(primaries, transfer, matrix), [isFull ? 0x80 : 0]);
export const clli = (peakNits) => box("clli", u16(peakNits, 0));
export const clap = (width, height, x, y) => box("clap", u32(width, 1, height, 1, x, 1, y, 1));

function part(file, type, at = file.indexOf(type)) {
  return file.subarray(at - 4, at - 4 + file.readUInt32BE(at - 4));
}

/** Codes an image, and returns its bytes, its size and its decoder's configuration. */
export async function av1(image, options = {}) {
  const file = await image.avif({ quality: 100, effort: 0, ...options }).toBuffer();
  const { width, height } = await sharp(file).metadata();
  return { width, height, type: "av01", config: part(file, "av1C"), data: part(file, "mdat").subarray(8) };
}

export async function hevc(image) {
  const png = await image.png().toBuffer();
  const file = convert(png, "-quality 95 heic");
  const { width, height } = await sharp(png).metadata();
  return { width, height, type: "hvc1", config: part(file, "hvcC"), data: part(file, "mdat").subarray(8) };
}

/** Codes one channel. sharp does that only for alpha, whose data follows the colour's. */
export async function monochrome(width, height, level, { isFull = true } = {}) {
  const file = await paint(width, height, (x, y) => [0, 0, 0, level(x, y)])
    .avif({ quality: 100, effort: 0 })
    .toBuffer();
  const coded = file.subarray(file.lastIndexOf(Buffer.from([0x12, 0, 0x0a])));
  // The range is followed only by the film grain's flag and the closing bit.
  const data = isFull ? coded : editHeader(coded, (bits) => bits.replace(/1(010*)$/, "0$1"));
  return { width, height, type: "av01", config: part(file, "av1C", file.lastIndexOf("av1C")), data };
}

/** Replaces the colour codes that sharp writes into the sequence header. */
export function withHeaderCodes(coded, ...codes) {
  return { ...coded, data: editHeader(coded.data, (bits) => bits.replace(bitsOf([1, 13, 6]), bitsOf(codes))) };
}

const bitsOf = (bytes) => [...bytes].map((byte) => byte.toString(2).padStart(8, "0")).join("");

/** Returns a copy whose sequence header, which follows a temporal delimiter, was edited as a string of bits. */
function editHeader(data, edit) {
  const copy = Buffer.from(data);
  const header = copy.subarray(4, 4 + copy[3]);
  header.set(
    edit(bitsOf(header))
      .match(/.{8}/g)
      .map((byte) => Number.parseInt(byte, 2)),
  );
  return copy;
}

/** Items get the ids 1, 2 and so on, and the first is primary. A reference is its type, its source and its target. */
export function still(items, references = []) {
  const brand = items[0].type === "av01" ? "avif" : "heic";
  const ftyp = box("ftyp", brand, u32(0), "mif1miaf", brand);
  const properties = [];
  let offset = ftyp.length + 8;
  const entries = items.map(({ type, width, height, config, data, boxes = [] }, index) => {
    const own = [box("ispe", u32(0, width, height)), config, ...boxes];
    const isEssential = (property) => /av1C|hvcC|clap|irot|imir/.test(property.toString("latin1", 4, 8));
    const uses = own.map((property) => properties.push(property) | (isEssential(property) ? 0x80 : 0));
    offset += data.length;
    return {
      infe: box("infe", [2, 0, 0, 0], u16(index + 1, 0), type, [0]),
      ipma: [...u16(index + 1), uses.length, ...uses],
      iloc: [...u16(index + 1, 0, 1), ...u32(offset - data.length, data.length)],
    };
  });
  const all = (name) => entries.map((entry) => entry[name]);
  const meta = box(
    "meta",
    u32(0),
    box("hdlr", u32(0, 0), "pict", u32(0, 0, 0), [0]),
    box("pitm", u32(0), u16(1)),
    box("iloc", u32(0), [0x44, 0], u16(items.length), ...all("iloc")),
    box("iinf", u32(0), u16(items.length), ...all("infe")),
    box("iref", u32(0), ...references.map(([type, from, to]) => box(type, u16(from, 1, to)))),
    box("iprp", box("ipco", ...properties), box("ipma", u32(0, items.length), ...all("ipma"))),
  );
  return Buffer.concat([ftyp, box("mdat", ...items.map(({ data }) => data)), meta]);
}

export const withAlpha = (color, alpha, references = []) =>
  still(
    [color, { ...alpha, boxes: [box("auxC", u32(0), ALPHA), ...(alpha.boxes ?? [])] }],
    [["auxl", 2, 1], ...references],
  );

/** Builds an animated AVIF without a still image. `plays` is 0 for ever, and without it there is no edit list. */
export function animation(frames, { delays, plays, alpha, boxes = [], claimedFrames = frames.length }) {
  const ftyp = box("ftyp", "avis", u32(0), "avismsf1miafiso8");
  const length = delays.reduce((sum, delay) => sum + delay);
  const duration = plays === 0 ? 0xffff_ffff : length * (plays ?? 1);
  const unity = u32(0x1_0000, 0, 0, 0, 0x1_0000, 0, 0, 0, 0x4000_0000);
  const mdat = (samples) => Buffer.concat(samples.map(({ data }) => data));
  function track(id, samples, offset, more) {
    const [{ width, height, type, config }] = samples;
    const fields = [u16(0, 0, 0, 1), u32(0, 0, 0, 0), u16(width, height), Buffer.alloc(46), u16(24, 0xffff)];
    const table = box(
      "stbl",
      box("stsd", u32(0, 1), box(type, ...fields, config, ...more)),
      box("stts", u32(0, delays.length, ...delays.flatMap((delay) => [1, delay]))),
      box("stsc", u32(0, 1, 1, samples.length, 1)),
      box("stsz", u32(0, 0, claimedFrames, ...samples.map(({ data }) => data.length))),
      box("stco", u32(0, 1, offset)),
    );
    const dinf = box("dinf", box("dref", u32(0, 1), box("url ", u32(1))));
    return box(
      "trak",
      box("tkhd", u32(1, 0, 0, id, 0, duration, 0, 0, 0, 0), unity, u16(width, 0, height, 0)),
      id === 2 ? box("tref", box("auxl", u32(1))) : [],
      plays === undefined ? [] : box("edts", box("elst", u32(plays === 1 ? 0 : 1, 1, length, 0, 0x1_0000))),
      box(
        "mdia",
        box("mdhd", u32(0, 0, 0, 1000, length, 0)),
        box("hdlr", u32(0, 0), id === 2 ? "auxv" : "pict", u32(0, 0, 0), [0]),
        box("minf", box("vmhd", u32(1, 0, 0)), dinf, table),
      ),
    );
  }
  const moov = (start) =>
    box(
      "moov",
      box("mvhd", u32(0, 0, 0, 1000, duration, 0x1_0000, 0x100_0000, 0, 0), unity, u32(0, 0, 0, 0, 0, 0, 3)),
      track(1, frames, start, boxes),
      alpha ? track(2, alpha, start + mdat(frames).length, [box("auxi", u32(0), ALPHA)]) : [],
    );
  return Buffer.concat([ftyp, moov(ftyp.length + moov(0).length + 8), box("mdat", mdat(frames), mdat(alpha ?? []))]);
}
