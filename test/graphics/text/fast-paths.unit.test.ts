import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { LineBreaker } from "linebreak";
import { TextBlock } from "plinth-sdk";
import { afterAll, expect, test } from "vitest";
import { Face, loadFont } from "../../../server/dist/graphics/text/fonts/face.js";
import { FaceCache } from "../../../server/dist/graphics/text/fonts/face-cache.js";
import { breaksIn } from "../../../server/dist/graphics/text/layout/breaks.js";
import { readContent } from "../../../server/dist/graphics/text/layout/content.js";
import { ShapedText } from "../../../server/dist/graphics/text/layout/shaped-text.js";
import { noto, tablesOf } from "../../support/fonts.ts";
import { layoutTools } from "../../support/text.ts";

const folder = mkdtempSync(join(tmpdir(), "plinth-fonts-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** Leaves all shaping to HarfBuzz. */
class WithoutPairs extends FaceCache {
  face(...input) {
    return Object.defineProperty(super.face(...input), "pairShaper", { value: undefined });
  }
}
const [fast, full] = [new FaceCache(), new WithoutPairs()];

/** Lists each glyph with its offset, advance, displacement, and whether a line may be cut before it. */
function shaped(block, cache, site) {
  const content = readContent(TextBlock.fromPartial(block), "", layoutTools({ cache, site }));
  const shaped = new ShapedText(content, "TEXT_DIRECTION_UNSPECIFIED");
  shaped.analyzeTo(content.text.length);
  return shaped.runs.map(({ glyphs }) => glyphs.join()).join("|");
}

const textOf = (pieces, minLength) =>
  fc.array(fc.constantFrom(...pieces), { minLength, maxLength: 60, size: "max" }).map((some) => some.join(""));
const LATIN = [..."ffffiiljtsaoAVTWYr    .,-'/(1)2éłİ·’“—…\u00A0", "ffi", "1/2", "No.", "1a", "l·l", "(j"];

test("the pair shaper gives Latin text exactly the glyphs that HarfBuzz gives", () => {
  const text = fc.oneof({ weight: 4, arbitrary: textOf(LATIN, 32) }, textOf([...LATIN, ..."\u0301\u00ADя⁄\t"], 32));
  const blocks = fc.record({
    spans: fc.array(fc.record({ text }), { minLength: 1, maxLength: 3 }),
    style: fc.record({
      font: fc.constantFrom("sans-serif", "serif", "monospace"),
      italic: fc.boolean(),
      size: fc.constantFrom(16, 11.3),
      widthScale: fc.constantFrom(1, 0.7),
      letterSpacing: fc.constantFrom(0, 0, 0, 1),
      language: fc.constantFrom("", "", "en", "tr", "ca", "ro"),
    }),
  });
  const property = fc.property(blocks, (block) => void expect(shaped(block, fast)).toBe(shaped(block, full)));
  fc.assert(property, { seed: 7, numRuns: 120 });
});

/** Returns Noto Sans, with a feature that is off by default under the name of one that is on. */
function withFeature(feature) {
  const font = noto("Sans");
  const { data } = tablesOf(font).find(({ tag }) => tag === "GSUB");
  const list = data.readUInt16BE(6);
  for (let at = list + 2; at < list + 2 + 6 * data.readUInt16BE(list); at += 6)
    if (data.toString("latin1", at, at + 4) === feature) data.write("calt", at);
  return font;
}

test.each([
  ["no more rules", "none", true],
  ["other forms of letters", "smcp", false],
  ["forms that depend on their neighbours", "ordn", false],
  ["fractions", "frac", false],
])("a font with %s is shaped as by HarfBuzz", (_, feature, hasPairs) => {
  const data = withFeature(feature);
  expect(Boolean(new Face(loadFont(data), 400, false).pairShaper)).toBe(hasPairs);
  const path = join(folder, feature);
  writeFileSync(path, data);
  const site = new Map([["own", [{ id: feature, path, minWeight: 400, maxWeight: 400, italic: false }]]]);
  const block = { text: `A ${LATIN.join("")} ${LATIN.join(" ")}`, style: { font: "own" } };
  expect(shaped(block, fast, site)).toBe(shaped(block, full, site));
});

test("the pair shaper takes neither a font whose kerning it cannot follow, nor one with a broken table", () => {
  function pairsAfter(change) {
    const font = noto("Sans");
    change(font, (name) => tablesOf(font).find(({ tag }) => tag === name));
    return new Face(loadFont(font), 400, false).pairShaper;
  }
  expect(pairsAfter((font, table) => font.write("kern", table("GPOS").entry))).toBeUndefined();
  expect(pairsAfter((font, table) => font.write("trak", table("post").entry))).toBeUndefined();
  expect(pairsAfter((font, table) => font.writeUInt32BE(40, table("GPOS").entry + 12))).toBeUndefined();
});

test("plain words break where Unicode's rules break them", () => {
  const property = fc.property(
    textOf([...'abzAZ@[`{      -(),."“”1$%/—春א\u0301\u200D\u200B\u00A0\u00AD'], 0),
    (text) => {
      const breaker = new LineBreaker(text);
      const wanted = [];
      for (let found = breaker.nextBreak(); found; found = breaker.nextBreak()) wanted.push(found.position);
      expect(breaksIn(text).join()).toBe(wanted.join());
    },
  );
  fc.assert(property, { seed: 7, numRuns: 1500 });
});

test("only so many faces keep a pair shaper, and a later task can add more", async () => {
  const path = join(folder, "variable");
  writeFileSync(path, noto("Sans Hebrew"));
  const cache = new FaceCache();
  const pairsAt = (weight) => cache.face({ id: path, path, minWeight: 1, maxWeight: 1000 }, weight, false).pairShaper;
  const found = Array.from({ length: 70 }, (_, index) => pairsAt(index + 1));
  expect(found.filter(Boolean).length).toBe(64);
  expect(pairsAt(1) === found[0]).toBe(true);
  await cache.trim();
  expect(Boolean(pairsAt(70))).toBe(true);
});
