import { expect, test } from "vitest";
import { as, rgbaOf } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { lacksPoppler, lookAtPdf, PDF, paintOf, SVG, textOfPdf } from "./render-support.ts";

const plinth = client();
const TYPED = "Tom & Jerry <b>";
const render = (block, more = {}) =>
  plinth.textLayout.renderText({ block: { width: 330, left: 7, top: 9, ...block }, background: "#fd8", ...more });

const stops = [
  { offset: 0, color: "red" },
  { offset: 1, color: "blue" },
];
const STYLES = {
  "plain text": {},
  "a made slant, stretched and underlined": { font: "monospace", italic: true, widthScale: 0.7, underline: true },
  "a translucent colour in an outline": { color: "#00f6", outline: { width: 3, color: "#080c" } },
  "a sharp shadow": { color: "white", shadow: { x: 5, y: 5, color: "black" } },
  "a soft shadow": { color: "white", shadow: { x: 5, y: 5, blur: 2, color: "black" } },
  "a gradient": { paint: paintOf({ gradient: { end: { x: 300, y: 0 }, stops } }, { opacity: 0.8 }) },
  "a blend": { paint: paintOf({ color: "white" }, { blend: "BLEND_DIFFERENCE" }) },
};

/** The share of the PNG's ink by which an image differs from it. Edges may differ a little. */
function difference(png, other) {
  expect([other.width, other.height]).toEqual([png.width, png.height]);
  const differing = (sampleAt) => png.data.filter((sample, at) => Math.abs(sample - sampleAt(at)) > 56).length;
  return differing((at) => other.data[at]) / differing((at) => png.data[at % 4]);
}

for (const [name, format, view, skip] of [
  ["SVG", SVG, rgbaOf, false],
  ["PDF", PDF, lookAtPdf, lacksPoppler],
]) {
  test.skipIf(skip).each(Object.keys(STYLES))(`${name} shows %s as PNG does`, async (style) => {
    const block = { text: `${TYPED}\n🦊 بِسم`, style: { size: 36, weight: 700, ...STYLES[style] } };
    const [{ image }, { document }, again] = await Promise.all([{}, format, format].map((one) => render(block, one)));
    expect(difference(await rgbaOf(image), await view(document))).toBeLessThan(0.06);
    expect(Buffer.compare(document.data, again.document.data)).toBe(0);
  });
}

test("an SVG has its text as an escaped title, and each glyph once", async () => {
  const { document, image } = await render({ text: `${TYPED}\u0001\uffff` }, SVG);
  expect([image, document.mimeType, document.pages]).toEqual([undefined, "image/svg+xml", 1]);
  expect(`${Buffer.from(document.data)}`).toContain("<title>Tom &amp; Jerry &lt;b&gt;</title>");
  expect((await rgbaOf(document)).width).toBe(document.width);
  const svg = `${Buffer.from((await render({ text: "abab ab" }, SVG)).document.data)}`;
  expect([svg.match(/<path/g).length, svg.match(/<use/g).length]).toEqual([2, 6]);
});

test.skipIf(lacksPoppler).each(Object.keys(STYLES))("a PDF with %s gives its text back, once", async (style) => {
  const lines = [TYPED, "office (a\\b) Ελλάδα 👩🏽‍🚀", "שלום עולם", "السلام عليكم", "ที่นี่"];
  const { document } = await render({ text: lines.join("\n"), justify: "JUSTIFY_LEFT", style: STYLES[style] }, PDF);
  expect(textOfPdf(document.data).split(/[\n\f]+/)).toEqual([...lines, ""]);
});

test.skipIf(lacksPoppler)("a PDF holds more letters than one of its fonts can", async () => {
  const letters = (first, length) => Array.from({ length }, (_, index) => String.fromCodePoint(first + index)).join("");
  const text = letters(0x100, 48) + letters(0x400, 96) + letters(0x1e00, 150);
  const { document } = await render({ text }, PDF);
  expect(textOfPdf(document.data).replace(/\s/g, "")).toBe(text);
});

test("what a format cannot hold is refused", async () => {
  for (const [field, style, more] of [
    ["block.style.paint.channel_indexes", { paint: { channelIndexes: [0] } }, SVG],
    ["block.style.paint.blend", { paint: { blend: "BLEND_DISSOLVE" } }, PDF],
    ["block.style.antialias", { antialias: false }, PDF],
    ["output", {}, { ...SVG, output: as("PNG") }],
  ]) {
    await refused(render({ text: "a", style }, more), "FIELD_INVALID", { field });
  }
});
