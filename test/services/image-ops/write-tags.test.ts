import { readFileSync } from "node:fs";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { as, file, quadrants, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { convert, drawn, hasMagick, identify, rgba, varied } from "./write-support.ts";

const plinth = client();
const write = (name, tags, source = varied(3, 4, 2)) => transform(plinth, source, [], as(name, { tags }));

test.runIf(hasMagick).each([
  [
    "JPEG",
    { i_xres: "300", i_yres: "150", jpeg_comment: "Café", jpegquality: "33" },
    "%x %y %U %c %Q",
    "300 150 PixelsPerInch Café 33",
  ],
  [
    "JPEG",
    { i_xres: "254", jpeg_density_unit: "2", jpeg_progressive: "1" },
    "%y %U %[interlace]",
    "100 PixelsPerCentimeter JPEG",
  ],
  ["PNG", { i_xres: "254", i_yres: "127", i_comment: "plain", png_title: "T" }, "%x %y %c %[Title]", "100 50 plain T"],
  [
    "PNG",
    { png_text0_key: "Shop", png_text0_text: "42", png_text0_compressed: "1", png_gamma: "0.5" },
    "%[Shop] %[gamma]",
    "42 0.5",
  ],
  ["PNG", { png_time: "2024-02-29T01:02:03" }, "%[png:tIME]", "2024-02-29T01:02:03Z"],
  [
    "TIFF",
    { i_xres: "254", tiff_resolutionunit: "3", tiff_artist: "Zoë", tiff_compression: "lzw" },
    "%x %U %[tiff:artist] %C",
    "100 PixelsPerCentimeter Zoë LZW",
  ],
  ["BMP", { i_xres: "254", i_yres: "127" }, "%x %y", "100 50"],
  [
    "GIF",
    { gif_comment: "hi", gif_left: "3", gif_screen_height: "9", gif_delay: "7", gif_disposal: "3" },
    "%c %g %T %D",
    "hi 7x9+3+0 7 Previous",
  ],
  ["TGA", { tga_idstring: "note" }, "%c", "note"],
  ["SGI", { i_comment: "note" }, "%l", "note"],
])("ImageMagick finds the %s tags %j", async (name, tags, format, found) => {
  expect(identify(await write(name, tags), format)).toBe(found);
});

test("PNG text may be long, and in any script", async () => {
  const tags = {
    png_title: "東京",
    png_author: "Zoë",
    png_description: "é".repeat(2000),
    png_warning: "я".repeat(2000),
  };
  const { comments } = await sharp((await write("PNG", tags)).data).metadata();
  expect(comments.map(({ keyword }) => keyword)).toEqual(["Author", "Description", "Title", "Warning"]);
  expect(comments.slice(2).map(({ text }) => text)).toEqual([tags.png_title, tags.png_warning]);
});

test("a cursor's hot spot is kept within it, and its mask may have any line ends", async () => {
  const tags = { cur_hotspotx: "2", cur_hotspoty: "99", cur_mask: "\ufeff.*\r\n*...\r\n...*\r\n" };
  const data = Buffer.from((await write("CUR", tags)).data);
  expect([data.readUInt16LE(10), data.readUInt16LE(12)]).toEqual([2, 1]);
  expect([...(await rgba(plinth, data)).filter((_, at) => at % 4 === 3)]).toEqual([0, 255, 255, 255, 255, 255, 255, 0]);
});

test("wierdpack gives a TGA five bits a colour", async () => {
  const { data } = await write(
    "TGA",
    { wierdpack: "1" },
    drawn(2, 1, (x) => [255, 7, 0, x * 255]),
  );
  expect([data[16], ...data.subarray(18, 22)]).toEqual([16, 0, 0x7c, 0, 0xfc]);
});

test.each([
  ["PNG", "png_titel", "x"],
  ["PNG", "constructor", "x"],
  ["PNG", "jpeg_comment", "x"],
  ["PNG", "png_text0_key", "lonely"],
  ["PNG", "png_time", "2023-02-29T00:00:00"],
  ["PNG", "png_chroma_red_x", "0.6"],
  ["PNG", "png_title", "a\0b"],
  ["WEBP", "i_xres", "72"],
  ["JPEG", "i_xres", "many"],
  ["JPEG", "jpeg_density_unit", "2"],
  ["GIF", "gif_delay", "1.5"],
  ["TIFF", "tiff_compression", "fax4"],
  ["TIFF", "tiff_compression", "ccittrle"],
  ["TIFF", "tiff_jpegquality", "50"],
  ["TIFF", "tiff_datetime", "today"],
  ["ICO", "ico_mask", ".*\n**"],
  ["SGI", "i_comment", "x".repeat(80)],
])("%s refuses %s as %j", (name, tag, value) =>
  refused(write(name, { [tag]: value }), "FIELD_INVALID", { field: `output.tags.${tag}` }),
);

test("ListFormats tells what is written, and the manual has each of its tags", async () => {
  const { formats } = await plinth.imageOps.listFormats({});
  const unwritten = formats.filter(({ writable }) => !writable).map(({ format }) => format.split("_")[2]);
  expect(unwritten).toEqual(["SVG", "HEIC", "XBM", "XPM"]);
  expect(formats.find(({ mimeType }) => mimeType === "image/tiff")).toMatchObject({
    multiPage: true,
    animation: false,
    bitDepths: [8, 16],
  });
  const manual = readFileSync(new URL("../../../docs/services/image-output.md", import.meta.url), "utf8");
  const tags = formats.flatMap(({ tagNames }) => tagNames);
  expect(tags).toContain("sgi_rle");
  expect(tags.filter((tag) => !manual.includes(`\`${tag}\``))).toEqual([]);
});

test("ListFormats pages", async () => {
  const all = await plinth.imageOps.listFormats({});
  const first = await plinth.imageOps.listFormats({ pageSize: 10 });
  const second = await plinth.imageOps.listFormats({ pageSize: 10, pageToken: first.nextPageToken });
  expect([first.formats.length, second.nextPageToken]).toEqual([10, ""]);
  expect([...first.formats, ...second.formats]).toEqual(all.formats);
});

describe("keep_metadata", () => {
  const XMP = `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
    <rdf:Description xmlns:e="http://ns.adobe.com/exif/1.0/" xmlns:p="http://ns.adobe.com/photoshop/1.0/" xmlns:tiff="http://ns.adobe.com/tiff/1.0/"
      xmlns:i="http://iptc.org/std/Iptc4xmpExt/2008-02-29/" e:GPSLatitude="51,30N" tiff:Orientation="6" p:Credit="Agency &amp; Co">
    <p:City>Xmpton</p:City><i:LocationShown><rdf:Bag><rdf:li>Xmpton Pier</rdf:li></rdf:Bag></i:LocationShown>
    </rdf:Description></rdf:RDF></x:xmpmeta>`;
  const sized = (head, body, bytes = 2, extra = 0) => {
    const length = Buffer.alloc(bytes);
    length.writeUIntBE(body.length + extra, 0, bytes);
    return Buffer.concat([Buffer.from(head, "latin1"), length, Buffer.from(body)]);
  };

  async function photo() {
    const exif = {
      IFD0: { Make: "Acme" },
      IFD1: { ImageDescription: "Thumbnail" },
      IFD2: { LensModel: "50mm" },
      IFD3: { GPSLatitudeRef: "N", GPSMapDatum: "Gpsdatum" },
    };
    const jpeg = await quadrants(40, 20).withMetadata({ orientation: 6 }).withExif(exif).withXmp(XMP).jpeg().toBuffer();
    const datasets = Buffer.concat([sized("\x1c\x02\x78", "A caption"), sized("\x1c\x02\x5a", "Iptcville")]);
    return withIptc(jpeg, datasets);
  }

  function withIptc(jpeg, datasets) {
    const segment = sized("\xff\xed", sized("Photoshop 3.0\x008BIM\x04\x04\0\0", datasets, 4), 2, 2);
    return Buffer.concat([jpeg.subarray(0, 2), segment, jpeg.subarray(2)]);
  }
  const keep = async (source, name, more = {}) =>
    (await transform(plinth, source, [], as(name, { keepMetadata: true, ...more }))).data;
  const found = (data) =>
    ["Acme", "50mm", "Agency &amp; Co", "A caption", "Gpsdatum", "51,30N", "Xmpton", "Iptcville", "Thumbnail"].filter(
      (text) => Buffer.from(data).includes(text),
    );

  test.each(["JPEG", "PNG", "WEBP", "AVIF", "TIFF"])(
    "in %s keeps all but the location and the orientation",
    async (name) => {
      const holdsIptc = name !== "WEBP" && name !== "AVIF";
      const data = await keep(await photo(), name);
      expect((await plinth.imageOps.inspect({ source: file(data) })).info).toMatchObject({
        width: 20,
        height: 40,
        tags: { exif_make: "Acme", exif_lens_model: "50mm", exif_orientation: "1" },
      });
      // By way of a JPEG, where all of it is plain text.
      expect(found(await keep(data, "JPEG", { keepLocation: true }))).toEqual([
        "Acme",
        "50mm",
        "Agency &amp; Co",
        ...(holdsIptc ? ["A caption"] : []),
      ]);
      const located = await keep(await keep(await photo(), name, { keepLocation: true }), "JPEG", {
        keepLocation: true,
      });
      expect(found(located).slice(holdsIptc ? 4 : 3)).toEqual([
        "Gpsdatum",
        "51,30N",
        "Xmpton",
        ...(holdsIptc ? ["Iptcville"] : []),
      ]);
      expect(found((await transform(plinth, await photo(), [], as(name))).data)).toEqual([]);
    },
  );

  test("drops a maker's note and IPTC's preview, even with the location", async () => {
    const exif = { IFD2: { LensModel: "50mm", LensMake: "Maker's note" } };
    const jpeg = await quadrants(8, 8).withExif(exif).jpeg().toBuffer();
    // sharp writes no maker's note, so another entry is given its number.
    jpeg.writeUInt16LE(37_500, jpeg.indexOf(Buffer.from([0x33, 0xa4, 2, 0])));
    const datasets = Buffer.concat([sized("\x1c\x02\x78", "A caption"), sized("\x1c\x02\xca", "Preview")]);
    const kept = await keep(withIptc(jpeg, datasets), "JPEG", { keepLocation: true });
    expect(["50mm", "A caption", "Maker's note", "Preview"].filter((text) => kept.includes(text))).toEqual([
      "50mm",
      "A caption",
    ]);
  });

  test("finds EXIF that follows a PNG's pixels", async () => {
    const png = Buffer.from(await keep(await photo(), "PNG", { keepLocation: true }));
    const start = png.indexOf("eXIf") - 4;
    const end = start + 12 + png.readUInt32BE(start);
    const moved = Buffer.concat([
      png.subarray(0, start),
      png.subarray(end, -12),
      png.subarray(start, end),
      png.subarray(-12),
    ]);
    expect((await plinth.imageOps.inspect({ source: file(moved) })).info.tags.exif_make).toBe("Acme");
    expect(found(await keep(moved, "JPEG"))).toEqual(["Acme", "50mm", "Agency &amp; Co", "A caption"]);
  });

  test.runIf(hasMagick)("reads a BigTIFF", async () => {
    const options = ["-define", "tiff:artist=Acme", "-define", "tiff:endian=msb"];
    const big = convert(await write("TIFF", {}), [...options, "TIFF64:-"]);
    expect(found(await keep(big, "JPEG"))).toEqual(["Acme"]);
  });

  test("drops XMP that it cannot read, and so cannot clean", async () => {
    const data = await quadrants(8, 8).withXmp(XMP.replace("</p:City>", "")).jpeg().toBuffer();
    expect((await sharp(await keep(data, "JPEG")).metadata()).xmp).toBeUndefined();
  });
});
