import { inflateSync } from "node:zlib";
import fc from "fast-check";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { as, blank, file, paint, raw, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import {
  convert,
  drawn,
  hasMagick,
  identify,
  magickRgba,
  magickRgbaOfAll,
  meanGap,
  ramp,
  rgba,
  spread,
  varied,
} from "./write-support.ts";

const plinth = client();
const write = (source, name, more = {}) => transform(plinth, source, [], as(name, more));
const inspect = async ({ data }) => (await plinth.imageOps.inspect({ source: file(data) })).info;

const EXACT = [
  ["PNG", {}],
  ["PNG", { progressive: true, effort: 10 }],
  ["WEBP", { lossless: true }],
  ["TIFF", {}],
  ...["none", "lzw", "packbits", "32946"].map((tiff_compression) => ["TIFF", { tags: { tiff_compression } }]),
  ["BMP", {}],
  ["ICO", {}],
  ["CUR", {}],
  ["PNM", {}],
  ["TGA", {}],
  ["TGA", { tags: { compress: "1", idstring: "note" } }],
  ["SGI", {}],
  ["SGI", { tags: { sgi_rle: "1" } }],
];

test.each([...EXACT, ["AVIF", { lossless: true }]])(
  "%s with %j reads back equal, and is what it says",
  async (name, options) => {
    const [images, samples] = [[], []];
    for (const channels of name === "PNM" ? [1, 3] : [1, 2, 3, 4]) {
      const image = await write(varied(channels), name, options);
      const wanted = spread(varied(channels).kind.value);
      expect((await rgba(plinth, image.data)).equals(wanted), `${channels} channels`).toBe(true);
      const { data: _, ...described } = image;
      expect(await inspect(image), `${channels} channels`).toMatchObject(described);
      images.push(image);
      samples.push(wanted);
    }
    // ImageMagick 6 reads AVIF by way of YCbCr.
    if (hasMagick && name !== "AVIF") expect(magickRgbaOfAll(images).equals(Buffer.concat(samples))).toBe(true);
  },
);

test("any small image survives any exact format", async () => {
  const samples = fc.array(fc.constantFrom(1, 1, 1, 200, 255), { minLength: 1, maxLength: 40 });
  const sizes = [fc.integer({ min: 1, max: 35 }), fc.integer({ min: 1, max: 9 })];
  const property = fc.asyncProperty(
    fc.constantFrom(...EXACT),
    ...sizes,
    samples,
    fc.boolean(),
    async ([name, options], width, height, some, reduces) => {
      const source = raw({ width, height, channels: 3, data: Buffer.alloc(width * height * 3, Buffer.from(some)) });
      const image = await write(source, name, { ...options, palette: reduces && name !== "WEBP" ? {} : undefined });
      expect((await rgba(plinth, image.data)).equals(spread(source.kind.value))).toBe(true);
    },
  );
  await fc.assert(property, { seed: 6, numRuns: 40 });
});

test("the default format is the source's, and a format that is only read is refused", async () => {
  for (const name of ["BMP", "TGA", "ICO"]) {
    expect((await transform(plinth, (await write(varied(3), name)).data, [], {})).format).toBe(`IMAGE_FORMAT_${name}`);
  }
  await refused(write(varied(3), "HEIC"), "FIELD_INVALID", { field: "output.format" });
  await refused(write(blank({ width: 257, height: 1 }), "ICO"), "LIMIT_EXCEEDED", { limit: "format_side_pixels" });
});

test("a Group 3 fax is within ImageMagick's limit", () =>
  refused(write(blank({ width: 8000, height: 8000 }), "TIFF", { fax: {} }), "LIMIT_EXCEEDED", {
    limit: "magick_pixels",
  }));

test("a flat PNG is not filtered, and another is", async () => {
  const filtersOf = async (source) => {
    const { data, width } = await write(source, "PNG");
    const rows = inflateSync(data.subarray(data.indexOf("IDAT") + 4));
    return new Set(rows.filter((_, at) => at % (width + 1) === 0));
  };
  expect(await filtersOf(blank({ width: 99, height: 9, channels: 1, color: "gray" }))).toEqual(new Set([0]));
  expect(await filtersOf(ramp())).not.toContain(0);
});

test("PNM shows the background through alpha", async () => {
  const image = await write(
    drawn(2, 1, (x) => [0, x * 128]),
    "PNM",
    { background: "red" },
  );
  expect([image.channels, ...image.data.subarray(-6)]).toEqual([3, 255, 0, 0, 127, 0, 0]);
});

test("RAW can be written line by line", async () => {
  const image = await write(
    drawn(2, 1, (x) => [1 + x, 3 + x, 5 + x]),
    "RAW",
    { tags: { raw_interleave: "1" } },
  );
  expect([...image.data]).toEqual([1, 2, 3, 4, 5, 6]);
});

describe("deep samples", () => {
  const deepRamp = {
    source: drawn(2, 1, (x) => [100 + x, 50 - x, 7, 255 - x]),
    steps: [{ resize: { width: 64, height: 2, fit: "FIT_STRETCH" } }],
  };
  const deep = (name, more = {}) =>
    transform(plinth, deepRamp.source, deepRamp.steps, as(name, { bitsPerSample: 16, ...more }));

  test.runIf(hasMagick).each([["PNG"], ["TIFF"], ["SGI"], ["SGI", { tags: { sgi_rle: "1" } }]])(
    "%s %j holds what the steps made at 16 bits",
    async (name, more) => {
      const { data } = await deep("RAW");
      expect(
        new Set(new Uint16Array(new Uint8Array(data).buffer).filter((_, at) => at % 4 === 0)).size,
      ).toBeGreaterThan(20);
      const image = await deep(name, more);
      expect(convert(image, ["-depth", "16", "-endian", "LSB", "rgba:-"]).equals(data)).toBe(true);
      expect((await transform(plinth, image.data, [], as("RAW", { bitsPerSample: 16 }))).data).toEqual(data);
    },
  );

  test.each([1, 2])("gray of %d channels stays gray", async (channels) => {
    for (const name of ["PNG", "TIFF"]) {
      const image = await write(varied(channels), name, { bitsPerSample: 16 });
      expect(await inspect(image)).toMatchObject({ channels, bitsPerSample: 16 });
      const samples = async (source) => (await write(source, "RAW", { bitsPerSample: 16 })).data;
      expect(Buffer.compare(await samples(image.data), await samples(varied(channels)))).toBe(0);
    }
  });

  test("PNM takes Imager's tag for them, and AVIF holds 10 or 12 bits", async () => {
    const image = await write(
      drawn(1, 1, () => [0x12]),
      "PNM",
      { tags: { pnm_write_wide_data: "1" } },
    );
    expect(Buffer.from(image.data).toString("latin1")).toBe("P5\n1 1\n65535\n\x12\x12");
    for (const bitsPerSample of [10, 12]) {
      const { data } = await write(ramp(), "AVIF", { bitsPerSample });
      expect(await sharp(data).metadata()).toMatchObject({ bitsPerSample });
      expect(meanGap(await rgba(plinth, data), await rgba(plinth, ramp()))).toBeLessThan(2);
    }
  });
});

test.runIf(hasMagick).each([
  [{ fax: {} }, "Fax 204x196"],
  [{ fax: { group4: true, normalResolution: true } }, "Group4 204x98"],
  [{ tags: { class: "fax", fax_fine: "0" } }, "Fax 204x98"],
  [{ palette: { named: "NAMED_PALETTE_MONO" }, tags: { tiff_compression: "t6" } }, "Group4 72x72"],
])("the TIFF of %j is %s", async (options, described) => {
  const page = (dark, light) => drawn(203, 60, (x, y) => [(x * y) % 7 < 2 ? dark : light]);
  const image = await write(page(100, 150), "TIFF", options);
  expect(identify(image, "%C %xx%y %z %[tiff:photometric]")).toBe(`${described} 1 min-is-white`);
  const wanted = await rgba(plinth, page(0, 255));
  expect(magickRgba(image).equals(wanted)).toBe(true);
  expect((await rgba(plinth, image.data)).equals(wanted)).toBe(true);
});

describe("lossy options", () => {
  const photo = paint(48, 48, (x, y) => [(x * y) % 256, x * 2, (x ^ y) * 2])
    .png()
    .toBuffer();

  test("reach the encoder", async () => {
    const header = async (name, more) => sharp((await write(await photo, name, more)).data).metadata();
    expect(await header("JPEG", {})).toMatchObject({ isProgressive: false, chromaSubsampling: "4:2:0" });
    expect(await header("JPEG", { progressive: true, chromaSubsampling: "CHROMA_SUBSAMPLING_444" })).toMatchObject({
      isProgressive: true,
      chromaSubsampling: "4:4:4",
    });
    for (const name of ["PNG", "GIF"])
      expect(await header(name, { progressive: true })).toMatchObject({ isProgressive: true });
    for (const name of ["JPEG", "PNG", "WEBP", "AVIF", "GIF"]) {
      const [quick, slow, again] = await Promise.all(
        [1, 4, 4].map(async (effort) => (await write(await photo, name, { effort })).data),
      );
      expect([quick.equals(slow), again.equals(slow)], name).toEqual([false, true]);
    }
  });

  test.each([["JPEG"], ["WEBP"], ["TIFF", { tags: { tiff_compression: "jpeg" } }]])(
    "max_bytes gives the best %s that fits",
    async (name, more) => {
      const made = async (options) => (await write(await photo, name, { ...more, ...options })).data;
      const [enough, better] = [await made({ quality: 40 }), await made({ quality: 50 })];
      const { length } = await made({ maxBytes: better.length - 1 });
      expect(length).toBeGreaterThanOrEqual(enough.length);
      expect(length).toBeLessThan(better.length);
      expect(await made({ maxBytes: 10 ** 6, quality: 40 })).toEqual(enough);
      const error = await refused(made({ maxBytes: 50 }), "FIELD_INVALID", { field: "output.max_bytes" });
      expect(error.message).toContain(`${(await made({ quality: 1 })).length} bytes`);
    },
  );
});

const THRESHOLD = { $case: "alphaThreshold", value: 3 };
test.each([
  ["JPEG", { lossless: true }, "lossless"],
  ["JPEG", { bitsPerSample: 16 }, "bits_per_sample"],
  ["WEBP", { progressive: true }, "progressive"],
  ["WEBP", { palette: {} }, "palette"],
  ["WEBP", { chromaSubsampling: "CHROMA_SUBSAMPLING_444" }, "chroma_subsampling"],
  ["PNG", { fax: {} }, "fax"],
  ["PNG", { effort: 11 }, "effort"],
  ["PNG", { maxBytes: 20 }, "max_bytes"],
  ["PNG", { keepLocation: true }, "keep_location"],
  ["PNG", { palette: {}, bitsPerSample: 16 }, "bits_per_sample"],
  ["PNG", { palette: { maxColors: 1 } }, "palette.max_colors"],
  ["GIF", { palette: { colors: ["red", "#0008"] } }, "palette.colors[1]"],
  ["BMP", { palette: { transparency: THRESHOLD } }, "palette.alpha_threshold"],
  ["GIF", { palette: { named: "NAMED_PALETTE_GRAY", transparency: THRESHOLD } }, "palette.alpha_threshold"],
  ["JPEG", { quality: 5, tags: { jpegquality: "9" } }, "tags.jpegquality"],
  ["PNG", { progressive: true, tags: { png_interlace: "0" } }, "tags.png_interlace"],
  ["PNG", { effort: 2, tags: { png_compression_level: "9" } }, "tags.png_compression_level"],
  ["TIFF", { fax: { group4: true }, tags: { tiff_compression: "fax3" } }, "tags.tiff_compression"],
  ["TIFF", { fax: { normalResolution: true }, tags: { i_yres: "9" } }, "tags.i_yres"],
  ["TIFF", { fax: {}, tags: { fax_fine: "1", i_yres: "9" } }, "tags.fax_fine"],
  ["TIFF", { tags: { i_aspect_only: "1", tiff_resolutionunit: "2" } }, "tags.tiff_resolutionunit"],
  ["JPEG", { tags: { i_xres: "2", i_aspect_only: "1", jpeg_density_unit: "1" } }, "tags.jpeg_density_unit"],
  ["JPEG", { progressive: true, tags: { jpeg_optimize: "0" } }, "tags.jpeg_optimize"],
  ["BMP", { keepMetadata: true }, "keep_metadata"],
])("%s refuses %j", (name, options, field) =>
  refused(write(varied(3), name, options), "FIELD_INVALID", { field: `output.${field}` }),
);

test("quality and background leave a format that has no use for them as it is", async () => {
  expect(await write(varied(4), "PNG", { quality: 5, background: "red" })).toEqual(await write(varied(4), "PNG"));
});

test.each([
  ["TIFF", { tags: { tiff_compression: "jpeg" } }],
  ["TIFF", { fax: { group4: true } }],
  ["TIFF", { palette: {} }],
  ["GIF", { palette: { named: "NAMED_PALETTE_GRAY" } }],
])("the background shows in a %s with %j", async (name, options) => {
  const { data } = await write(blank({ width: 8, height: 8 }), name, { ...options, background: "black" });
  expect([...(await rgba(plinth, data)).subarray(0, 4)]).toEqual([0, 0, 0, 255]);
});
