import fc from "fast-check";
import { expect, test } from "vitest";
import { as, blank, file, paint, rgbaOf, step, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";
import { count, paintOf } from "./render-support.ts";

const plinth = client();
const render = (block, more = {}) => plinth.textLayout.renderText({ block: { width: 200, ...block }, ...more });
const sum = (data) => data.reduce((total, sample) => total + sample, 0);

test("the image is the box of the lines, with its padding", async () => {
  const { image, origin, layout } = await render({ text: "one\ntwo", left: 30, top: 40 }, { padding: 5 });
  expect(origin).toEqual({ x: 25, y: 35 });
  expect(image).toMatchObject({ mimeType: "image/png", width: 210, height: Math.ceil(layout.bounds.bottom) - 30 });
  expect((await rgbaOf(image)).at(0, 0)[3]).toBe(0);
  const aligned = await render({ text: "one", height: 90, verticalAlign: "VERTICAL_ALIGN_BOTTOM" });
  expect([aligned.origin.y, aligned.image.height]).toEqual([0, 90]);
});

test("empty text gives an image, in any format and on any background", async () => {
  const { image } = await render({ text: "" }, { background: "red", output: as("WEBP", { lossless: true }) });
  expect([image.mimeType, image.width, (await rgbaOf(image)).at(0, 0)]).toEqual(["image/webp", 200, [255, 0, 0, 255]]);
});

test("markup is drawn as typed", async () => {
  const inkOf = async (text) => sum((await rgbaOf((await render({ text })).image)).data);
  const text = "Tom & Jerry <b>";
  expect((await render({ text })).layout.lines[0].text).toBe(text);
  const pieces = await Promise.all(["Tom", "&", "Jerry", "<", "b", ">"].map(inkOf));
  expect((await inkOf(text)) / sum(pieces)).toBeCloseTo(1, 1);
});

test("no ink is cut off", async () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const maybe = (fields) => fc.option(fc.record(fields), { nil: undefined });
  const pieces = ["j", "f", "Ǻ", "ỵ", "a\u0301\u0302\u0303\u0308", " ", "\n", "جٍ", "ปี้", "🦊", "ק"];
  const blocks = fc.record({
    text: fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 6 }).map((some) => some.join("")),
    left: between(-20, 20),
    top: between(-20, 20),
    width: between(5, 80),
    lineHeight: fc.constantFrom(0, 0.5),
    justify: fc.constantFrom("JUSTIFY_LEFT", "JUSTIFY_RIGHT"),
    style: fc.record({
      font: fc.constantFrom("serif", "monospace"),
      size: between(6, 50),
      italic: fc.boolean(),
      underline: fc.boolean(),
      antialias: fc.boolean(),
      outline: maybe({ width: between(0.2, 5) }),
      shadow: maybe({ x: between(-9, 9), y: between(-9, 9), blur: between(0, 3) }),
    }),
  });
  const holds = fc.asyncProperty(blocks, async (block) => {
    const [tight, roomy] = await Promise.all([0, 20].map((padding) => render(block, { padding, output: as("RAW") })));
    const alphaOf = ({ image }) => image.data.reduce((total, sample, at) => total + (at % 4 === 3 ? sample : 0), 0);
    expect(alphaOf(tight)).toBe(alphaOf(roomy));
  });
  await fc.assert(holds, { seed: 7, numRuns: 30 });
});

test("a step's box ends at the image's edges, and its layout is returned", async () => {
  const text = "many words that need several lines";
  const { layouts } = await plinth.imageOps.transform({
    source: blank({ width: 120, height: 90 }),
    steps: [
      { text: { text, left: 20 } },
      { label: { text, at: { x: 3, y: 50 } } },
      { text: { text: "abcdef", top: 30, direction: "TEXT_DIRECTION_TOP_TO_BOTTOM" } },
    ].map(step),
  });
  expect(layouts.map(({ step }) => step)).toEqual(["steps[0].text", "steps[1].label", "steps[2].text"]);
  const [block, label, columns] = layouts.map(({ layout }) => layout);
  expect([block.bounds.right, label.lines[0].baseline]).toEqual([120, 50]);
  expect(Math.min(block.lines.length, columns.lines.length)).toBeGreaterThan(1);
  expect(columns.bounds.bottom).toBeLessThanOrEqual(90);
});

test.each([1, 2, 3, 4])("text and emoji look the same on %i channels at either depth", async (channels) => {
  const steps = [{ text: { text: "A🦊", style: { size: 30, color: "#4080c0", outline: { width: 1 } } } }];
  const source = blank({ width: 70, height: 45, channels, color: "white" });
  const [shallow, deep] = await Promise.all(
    [8, 16].map(async (bitsPerSample) => rgbaOf(await transform(plinth, source, steps, as("PNG", { bitsPerSample })))),
  );
  expect(Math.max(...shallow.data.map((sample, at) => Math.abs(sample - deep.data[at])))).toBeLessThanOrEqual(2);
  expect(count(shallow, channels < 3 ? [118, 118, 118] : [64, 128, 192])).toBeGreaterThan(20);
});

test("every frame of an animation gets the same text", async () => {
  const gif = await paint(60, 160, (x, y) => [x === 0 ? y : 255, 255, 255], 40)
    .gif()
    .toBuffer();
  const steps = [{ text: { text: "Hi", left: 8, style: { size: 28, color: "red", shadow: { x: 2, y: 2, blur: 1 } } } }];
  const frames = await transform(plinth, file(gif), steps, as("WEBP", { lossless: true }));
  const counts = await Promise.all(
    [0, 1, 2, 3].map(async (page) => count(await rgbaOf(frames, { page }), [255, 0, 0])),
  );
  expect(counts[0]).toBeGreaterThan(30);
  expect(counts).toEqual(Array(4).fill(counts[0]));
});

test("a glyph larger than the image is drawn where it shows, with no seams", async () => {
  const label = { text: "█", at: { x: -300, y: 2000 }, style: { size: 4096, font: "monospace", color: "white" } };
  const { data } = await transform(plinth, blank({ width: 1100, height: 600, channels: 1 }), [{ label }], as("RAW"));
  expect(data.every((sample) => sample === 255)).toBe(true);
});

test("what is too large is refused before it is drawn", async () => {
  await refused(render({ text: "x", width: 40_000 }), "LIMIT_EXCEEDED", { limit: "side_pixels" });
  await refused(render({ text: "x" }, { padding: 4e9 }), "LIMIT_EXCEEDED", { limit: "result_pixels" });
  const crowded = { text: "x".repeat(5000), style: { size: 1, outline: { width: 1000 } } };
  await refused(render(crowded), "LIMIT_EXCEEDED", { limit: "result_pixels" });
});

test.each([
  ["block.style.paint", { style: { color: "red", paint: paintOf({ color: "red" }) } }],
  ["block.style.paint.opacity", { style: { paint: { opacity: 2 } } }],
  ["block.style.outline.width", { style: { outline: {} } }],
  ["block.style.outline.color", { style: { outline: { width: 1, color: "dark" } } }],
  ["block.style.shadow.blur", { style: { shadow: { blur: 101 } } }],
  ["block.spans[1].color", { spans: [{ text: "a" }, { text: "b", color: "dark" }] }],
])("a wrong %s is named", (field, block) => refused(render(block), "FIELD_INVALID", { field }));
