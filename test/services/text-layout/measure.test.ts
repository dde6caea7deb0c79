import { expect, test } from "vitest";
import { newSite, refused } from "../../support/plinth.ts";
import { advanceOf, engine, glyphsOf, textsOf } from "../../support/text.ts";

const plinth = await newSite();
const measure = (text, style) => plinth.textLayout.measureText({ text, style });
const widthOf = (text, style) => advanceOf(plinth, text, style);

test("a measure has the font's metrics and the glyphs' ink", async () => {
  const { advance, ascent, descent, ink } = await measure("Hxg", { font: "monospace", size: 100 });
  expect([advance, ascent, descent]).toEqual([180, 106.9, 29.3].map((value) => expect.closeTo(value)));
  expect([ink.top, ink.bottom]).toEqual([expect.closeTo(-71.4), expect.closeTo(24.5)]);
  const italic = await measure("f", { font: "serif", italic: true, size: 100 });
  expect(italic.ink.left).toBeLessThan(0);
  expect(italic.ink.right).toBeGreaterThan(italic.advance);
});

test("blanks have an advance but no ink, and line ends and tabs are spaces", async () => {
  expect(await measure("")).toMatchObject({ advance: 0, ink: undefined });
  expect(await measure(" ", { font: "monospace" })).toMatchObject({ advance: expect.closeTo(9.6), ink: undefined });
  expect(await measure("a\r\nb\tc\n")).toEqual(await measure("a b c "));
});

test("kerning, width scale and letter spacing count", async () => {
  expect(await widthOf("AV")).toBeLessThan((await widthOf("A")) + (await widthOf("V")));
  expect(await widthOf("Hello", { widthScale: 2 })).toBeCloseTo(2 * (await widthOf("Hello")));
  expect(await widthOf("Hq\u0301llo", { letterSpacing: 3 })).toBeCloseTo((await widthOf("Hq\u0301llo")) + 12);
  expect(await widthOf("שלום", { letterSpacing: -1 })).toBeCloseTo((await widthOf("שלום")) - 3);
  expect(glyphsOf(await engine.label({ text: "fi" }))).toHaveLength(1);
  expect(glyphsOf(await engine.label({ text: "fi", style: { letterSpacing: 1 } }))).toHaveLength(2);
});

test("missing characters are reported, and bad styles refused", async () => {
  expect((await measure("aᚠ")).missingCharacters).toBe("ᚠ");
  await refused(measure("a", { color: "reddish" }), "FIELD_INVALID", { field: "style.color" });
  await refused(measure("a", { font: "Unheard Of" }), "NOT_FOUND");
});

test("a line of 100,000 characters is measured", async () => {
  expect(await widthOf("x".repeat(100_000))).toBeCloseTo(100_000 * (await widthOf("x")), 3);
});

test.each([
  ["START", "BASELINE", ({ lines: [line] }) => [line.left, line.baseline]],
  ["END", "TOP", ({ bounds, ink }) => [bounds.right, ink.top]],
  ["LEFT", "BOTTOM", ({ ink }) => [ink.left, ink.bottom]],
  ["RIGHT", "BASELINE", ({ ink, lines: [line] }) => [ink.right, line.baseline]],
  ["CENTER", "CENTER", ({ ink }) => [(ink.left + ink.right) / 2, (ink.top + ink.bottom) / 2]],
])("a label is pinned by its %s and %s", async (horizontal, vertical, pointOf) => {
  const anchors = { horizontal: `HORIZONTAL_ANCHOR_${horizontal}`, vertical: `VERTICAL_ANCHOR_${vertical}` };
  const { layout } = await engine.label({ text: " Egg\r\ncup ", at: { x: 100, y: 50 }, ...anchors });
  expect(pointOf(layout)).toEqual([expect.closeTo(100), expect.closeTo(50)]);
  expect(textsOf(layout)).toEqual([" Egg cup "]);
});

test("a label's pen starts on the right, or at the top, only when its direction says so", async () => {
  const boundsOf = async (direction) =>
    (await engine.label({ text: "שלום", at: { x: 9, y: 7 }, direction })).layout.bounds;
  expect((await boundsOf()).left).toBe(9);
  expect((await boundsOf("TEXT_DIRECTION_RIGHT_TO_LEFT")).right).toBeCloseTo(9);
  expect(await boundsOf("TEXT_DIRECTION_TOP_TO_BOTTOM")).toMatchObject({ left: -2.5, right: 20.5, top: 7 });
});
