import { execFileSync, spawnSync } from "node:child_process";
import { quadrants } from "../../support/images.ts";

export const hasMagick = Boolean(process.env.REQUIRE_MAGICK) || spawnSync("convert", ["-version"]).status === 0;

/** Has ImageMagick write a PNG in another format. The last of `args` names it. */
export function convert(png, args) {
  const words = args.split(" ");
  return execFileSync("convert", ["png:-", ...words.slice(0, -1), `${words.at(-1)}:-`], { input: png });
}

export const QUADRANTS = await quadrants(36, 24).png().toBuffer();

const FLOAT = "-compress zip -define quantum:format=floating-point";

/** A format, how ImageMagick writes one kind of it, and the channels that it then has. */
export const KINDS = [
  ["BMP", "-type truecolor bmp", 3],
  ["BMP", "-type palette -compress none bmp3", 3],
  ["BMP", "-type palette -compress rle bmp3", 3],
  ["BMP", "-type truecolor bmp2", 3],
  ["BMP", "-type truecoloralpha bmp", 4],
  ["ICO", "ico", 4],
  ["ICO", "-type truecoloralpha ico", 4],
  ["PNM", "ppm", 3],
  ["PNM", "-compress none ppm", 3],
  ["PNM", "-depth 16 ppm", 3],
  ["PNM", "-alpha set pam", 4],
  ["PNM", "-colorspace gray pgm", 1],
  ["PNM", "-colorspace gray -threshold 50% pbm", 1],
  ["PNM", "-colorspace gray -threshold 50% -compress none pbm", 1],
  ["TGA", "-type truecolor -orient top-left tga", 3],
  ["TGA", "-type truecoloralpha -orient top-left -compress rle tga", 4],
  ["TGA", "-type palette -orient top-left tga", 3],
  ["SGI", "-type truecolor sgi", 3],
  ["SGI", "-type truecoloralpha -depth 16 -compress none sgi", 4],
  ["XBM", "-colorspace gray -threshold 50% xbm", 1],
  ["XPM", "xpm", 3],
  ["TIFF", "-type truecolor -interlace plane -define tiff:tile-geometry=16x16 tiff", 3],
  ["TIFF", "-type truecolor -depth 32 tiff", 3],
  ["TIFF", "-type truecolor -depth 12 tiff", 3],
  ["TIFF", `-type truecolor -depth 32 ${FLOAT} tiff`, 3],
  ["TIFF", `-colorspace gray -depth 32 ${FLOAT} tiff`, 1],
  ["HEIC", "-resize 200% -quality 95 heic", 3],
];

export const u16 = (...values) => Buffer.from(values.flatMap((value) => [value >> 8, value & 255]));
export const u32 = (...values) => u16(...values.flatMap((value) => [value >>> 16, value & 0xffff]));
export function box(type, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([u32(body.length + 8), Buffer.from(type), body]);
}

/** A HEIC as a phone lays it out: a grid of square tiles, cropped, with a colour box and a quarter turn clockwise. */
export function phoneHeic(tilePng, { side, columns, rows, width, height, color }) {
  const single = convert(tilePng, "-quality 95 heic");
  const part = (type) => {
    const at = single.indexOf(type) - 4;
    return single.subarray(at, at + single.readUInt32BE(at));
  };
  const tiles = Array.from({ length: columns * rows }, (_, index) => index + 2);
  const count = tiles.length + 1;
  const grid = Buffer.concat([Buffer.from([0, 0, rows - 1, columns - 1]), u16(width, height)]);
  const coded = part("mdat").subarray(8);
  const start = Buffer.concat([box("ftyp", "heic", u32(0), "mif1heic"), box("mdat", grid, coded)]);
  const place = (id, offset, length) => Buffer.concat([u16(id, 0, 1), u32(offset, length)]);
  const item = (id, type) => box("infe", [2, 0, 0, id === 1 ? 0 : 1], u16(id, 0), type, [0]);
  const properties = [
    part("hvcC"),
    box("ispe", u32(0, side, side)),
    box("ispe", u32(0, width, height)),
    box("colr", ...color),
    box("irot", [3]),
  ];
  const uses = [[0, 1, 3, 3, 0x84, 0x85], ...tiles.map((id) => [...u16(id), 3, 0x81, 2, 0x84])];
  const meta = box(
    "meta",
    u32(0),
    box("hdlr", u32(0, 0), "pict", u32(0, 0, 0), [0]),
    box("pitm", u32(0), u16(1)),
    box("iinf", u32(0), u16(count), item(1, "grid"), ...tiles.map((id) => item(id, "hvc1"))),
    box("iref", u32(0), box("dimg", u16(1, tiles.length, ...tiles))),
    box("iprp", box("ipco", ...properties), box("ipma", u32(0, count), ...uses)),
    box("iloc", u32(0), [0x44, 0], u16(count), place(1, 32, 8), ...tiles.map((id) => place(id, 40, coded.length))),
  );
  return Buffer.concat([start, meta]);
}
