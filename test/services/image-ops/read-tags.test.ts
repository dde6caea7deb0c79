import { crc32, deflateSync } from "node:zlib";
import fc from "fast-check";
import sharp from "sharp";
import { expect, test } from "vitest";
import { file, quadrants, transform } from "../../support/images.ts";
import { client } from "../../support/plinth.ts";
import { convert, hasMagick, QUADRANTS } from "./read-fixtures.ts";

const plinth = client();
const tagsOf = async (data, more = {}) => (await plinth.imageOps.inspect({ source: file(data, more) })).info.tags;
const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const EXIF = {
  IFD0: { Make: "Phone", Artist: "A. Photographer" },
  IFD2: { MeteringMode: "5", Flash: "89", FNumber: "28/10", ExposureBiasValue: "-1/3", ISOSpeedRatings: "200" },
  IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 3230/100" },
};

function withSegment(jpeg, marker, body) {
  return bytes(
    jpeg.subarray(0, 2),
    [0xff, marker, (body.length + 2) >> 8, (body.length + 2) & 255],
    body,
    jpeg.subarray(2),
  );
}

function withChunks(png, chunks) {
  const word = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const framed = chunks.map((chunk) => bytes(word(chunk.length - 4), chunk, word(crc32(chunk))));
  return bytes(png.subarray(0, 33), ...framed, png.subarray(33));
}

test.each(["jpeg", "png", "webp", "avif"])("the EXIF of %s has Imager's names", async (format) => {
  expect(await tagsOf(await quadrants(16, 16).withExif(EXIF).toFormat(format).toBuffer())).toMatchObject({
    i_format: format,
    exif_make: "Phone",
    exif_metering_mode: "5",
    exif_metering_mode_name: "Pattern",
    exif_flash_name: "Flash fired, auto mode, red-eye reduction mode",
    exif_f_number: "2.8",
    exif_exposure_bias: "-0.333333",
    exif_iso_speed_rating: "200",
    exif_gps_latitude: "51 30 32.3",
  });
});

test("a JPEG has its comment, density and IPTC", async () => {
  const record = (id, text) => bytes([0x1c, 2, id, 0, Buffer.byteLength(text)], text);
  const records = bytes(record(120, "Café at dusk"), record(25, "sea"), record(25, "pier"));
  let data = await quadrants(16, 16).jpeg().toBuffer();
  data = withSegment(data, 0xed, bytes("Photoshop 3.0\x008BIM", [4, 4, 0, 0, 0, 0, 0, records.length], records));
  data = withSegment(data, 0xfe, Buffer.from("Déjà vu"));
  data = withSegment(data, 0xe0, bytes("JFIF\0", [1, 1, 2, 0, 100, 0, 50, 0, 0]));
  expect(await tagsOf(data)).toMatchObject({
    iptc_caption: "Café at dusk",
    iptc_keywords: "sea; pier",
    jpeg_comment: "Déjà vu",
    jpeg_density_unit_name: "centimeter",
    i_xres: "254",
    i_yres: "127",
  });
});

test("a tag is read in its declared encoding or as UTF-8, and else it alone is left out", async () => {
  const latin = (text) => Buffer.from(text, "latin1");
  const jpeg = await quadrants(16, 16).jpeg().toBuffer();
  const withIptc = (records) =>
    withSegment(jpeg, 0xed, bytes("Photoshop 3.0\x008BIM", [4, 4, 0, 0, 0, 0, 0, records.length], records));
  const records = latin("\x1c\x02\x78\0\x04Caf\xe9\x1c\x02\x19\0\x03sea");
  const tags = await tagsOf(withSegment(withIptc(records), 0xfe, latin("Ye\xfeil")));
  expect([tags.jpeg_comment, tags.iptc_caption, tags.iptc_keywords]).toEqual([undefined, undefined, "sea"]);
  expect((await tagsOf(withIptc(bytes(latin("\x1c\x01\x5a\0\x03\x1b-A"), records)))).iptc_caption).toBe("Café");
  expect((await tagsOf(withChunks(QUADRANTS, [latin("tEXtTitle\0Caf\xe9")]))).png_title).toBe("Café");
});

test("a PNG has its texts, but not one that inflates without end", async () => {
  const data = withChunks(QUADRANTS, [
    bytes("zTXtTitle\0\0", deflateSync("x".repeat(1e6))),
    bytes("zTXtComment\0\0", deflateSync("Packed")),
    bytes("iTXtAuthor\0\0\0ja\0著者\0写真家"),
    bytes("tEXtprompt\0A pier"),
    bytes("bKGD", [0, 1, 0, 2, 0, 3]),
  ]);
  const tags = await tagsOf(data);
  expect(tags).toMatchObject({
    i_comment: "Packed",
    png_author: "写真家",
    png_text0_key: "prompt",
    png_text0_text: "A pier",
    i_background: "#010203",
  });
  expect(tags).not.toHaveProperty("png_title");
});

test("each frame of a GIF has its own tags", async () => {
  const frames = [QUADRANTS, await sharp(QUADRANTS).flip().toBuffer()];
  const data = await sharp(frames, { join: { animated: true } })
    .gif({ delay: [100, 250], loop: 4 })
    .toBuffer();
  expect(await tagsOf(data)).toMatchObject({ gif_delay: "10", gif_loop: "3", gif_screen_width: "36" });
  expect(await tagsOf(data, { page: 1 })).toMatchObject({ gif_delay: "25", gif_loop: "3" });
});

test.skipIf(!hasMagick).each([
  [
    "-units PixelsPerInch -density 254 -type palette -compress rle bmp3",
    { bmp_compression_name: "BI_RLE8", bmp_bit_count: "8", i_xres: "254" },
  ],
  [
    "-units PixelsPerCentimeter -density 100x50 -set comment Pier -compress lzw -type truecolor tiff",
    {
      tiff_compression: "lzw",
      tiff_photometric: "2",
      tiff_resolutionunit_name: "centimeter",
      i_yres: "127",
      tiff_imagedescription: "Pier",
    },
  ],
  ["-depth 16 ppm", { pnm_type: "6", pnm_maxval: "65535" }],
  ["-set comment Pier -type truecolor -compress rle tga", { tga_idstring: "Pier", tga_bitspp: "24", compressed: "1" }],
  ["-set label Pier -type truecolor sgi", { i_comment: "Pier", sgi_bpc: "1", sgi_rle: "1", sgi_pixmax: "255" }],
  ["-crop 2x2+17+11 +repage -transparent red -type truecoloralpha ico", { ico_bits: "32", ico_mask: ".*\n*.\n.." }],
])("the tags of %s", async (args, tags) => {
  expect(await tagsOf(convert(QUADRANTS, args))).toMatchObject(tags);
});

test("damaged EXIF never fails a good image", async () => {
  const { exif } = await sharp(await quadrants(16, 16).withExif(EXIF).jpeg().toBuffer()).metadata();
  const jpeg = await quadrants(16, 16).jpeg().toBuffer();
  const mutations = fc.array(fc.tuple(fc.integer({ min: 6, max: exif.length - 1 }), fc.nat(255)), { minLength: 8 });
  for (const changes of fc.sample(mutations, { seed: 6, numRuns: 20 })) {
    const changed = Buffer.from(exif);
    for (const [at, value] of changes) changed[at] = value;
    const data = withSegment(jpeg, 0xe1, changed);
    expect((await tagsOf(data)).jpeg_progressive).toBe("0");
    expect((await transform(plinth, data)).width).toBe(16);
  }
});
