import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import * as hb from "harfbuzzjs";
import { test } from "vitest";
import { blank, expectNear, quadrants, rgbaOf, transform } from "../../support/images.ts";
import { newSite, refused } from "../../support/plinth.ts";

const MONO = "@expo-google-fonts/noto-sans-mono/400Regular/NotoSansMono_400Regular.ttf";
const base = readFileSync(createRequire(import.meta.url).resolve(MONO));
const face = new hb.Face(new hb.Blob(base));
const [BLOCK, LOWER_HALF] = ["█", "▄"].map((sign) => new hb.Font(face).nominalGlyph(sign.codePointAt(0)));
const GLYPHS = Buffer.from(face.referenceTable("maxp")).readUInt16BE(4);

const words = (...values) => Buffer.from(Uint16Array.from(values).buffer).swap16();
const longs = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();
const join = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
/** Red and blue. */
const CPAL = join(words(0, 2, 1, 2), longs(14), words(0), [0, 0, 255, 255, 255, 0, 0, 255]);

function fontWith(added) {
  const tables = { ...added };
  for (const tag of ["OS/2", "cmap", "glyf", "head", "hhea", "hmtx", "loca", "maxp", "name"])
    tables[tag] = Buffer.from(face.referenceTable(tag));
  const tags = Object.keys(tables).sort();
  const bodies = tags.map((tag) => join(tables[tag], Buffer.alloc(-tables[tag].length & 3)));
  let offset = 12 + 16 * tags.length;
  const records = tags.map((tag, index) => {
    const record = join(tag, longs(0, offset, tables[tag].length));
    offset += bodies[index].length;
    return record;
  });
  return join(longs(0x10000), words(tags.length, 0, 0, 0), ...records, ...bodies);
}

/** Draws the full block, whose origin is at (0, 120), and which is 60 pixels wide. */
async function draw(tables) {
  const site = await newSite();
  await site.textLayout.registerFont({ data: fontWith(tables), family: "Own" });
  const label = { text: "█", at: { x: 0, y: 120 }, style: { font: "Own", size: 100, color: "lime" } };
  return rgbaOf(await transform(site, blank({ width: 80, height: 160, color: "white" }), [{ label }]));
}

/** The block, filled from red to blue by a gradient of COLR version 1. */
function gradient(format, extend, ...numbers) {
  const paint = join([format, 0, 0, 4 + 2 * numbers.length], words(...numbers));
  const line = join([extend], words(2, 0, 0, 0x4000, 0x4000, 1, 0x4000));
  const header = join(words(1, 0), longs(0, 0), words(0), longs(34, 0, 0, 0, 0));
  return { CPAL, COLR: join(header, longs(1), words(BLOCK), longs(10), [10, 0, 0, 6], words(BLOCK), paint, line) };
}

function sbix(png) {
  const start = 4 + 4 * (GLYPHS + 1);
  const offsets = Array.from({ length: GLYPHS + 1 }, (_, glyph) => start + (glyph > BLOCK ? 8 + png.length : 0));
  return { sbix: join(words(1, 1), longs(1, 12), words(100, 72), longs(...offsets), words(0, 0), "png ", png) };
}

function cbdt(png) {
  const CBDT = join(words(3, 0), [60, 60, 0, 60, 60], longs(png.length), png);
  const strike = join(longs(56, 24, 1, 0), Buffer.alloc(24), words(BLOCK, BLOCK), [100, 100, 32, 1]);
  const range = join(words(BLOCK, BLOCK), longs(8), words(1, 17), longs(4, 0, CBDT.length - 4));
  return { CBDT, CBLC: join(words(3, 0), longs(1), strike, range) };
}

test("layers are drawn in the font's colours, or the text's", async () => {
  const COLR = join(words(0, 1), longs(14, 20), words(2, BLOCK, 0, 2, BLOCK, 0, LOWER_HALF, 0xffff));
  const { at } = await draw({ COLR, CPAL });
  expectNear(
    [at(30, 50), at(30, 120)],
    [
      [255, 0, 0],
      [0, 255, 0],
    ],
  );
});

test("gradients sweep, repeat and reflect", async () => {
  const [quarter, threeQuarters] = [
    [191, 0, 64],
    [64, 0, 191],
  ];
  const sweep = await draw(gradient(8, 0, 305, 305, -0x4000, 0x4000));
  expectNear([sweep.at(30, 70), sweep.at(30, 110)], [quarter, threeQuarters], 6);
  const repeated = await draw(gradient(4, 1, 5, 0, 205, 0, 5, 100));
  expectNear([repeated.at(5, 90), repeated.at(25, 90)], [quarter, quarter], 6);
  const reflected = await draw(gradient(6, 2, 5, 305, 0, 5, 305, 200));
  expectNear([reflected.at(5, 89), reflected.at(25, 89)], [quarter, threeQuarters], 6);
});

test.each([
  ["sbix", sbix],
  ["CBDT", cbdt],
])("a glyph may be a PNG in %s, and a damaged one is named", async (_, tablesOf) => {
  const png = await quadrants(60, 60).png().toBuffer();
  const { at } = await draw(tablesOf(png));
  expectNear(
    [at(15, 75), at(45, 75), at(15, 105)],
    [
      [255, 0, 0],
      [0, 255, 0],
      [0, 0, 255],
    ],
  );
  await refused(draw(tablesOf(png.subarray(0, 70))), "FIELD_INVALID", { field: "steps[0].label" });
});
