import { expect, test } from "vitest";
import { as, blank, expectNear, pixels, rgbaOf, transform } from "../../support/images.ts";
import { client } from "../../support/plinth.ts";
import { boxOf, count, paintOf, where } from "./render-support.ts";

const plinth = client();
const [RED, BLUE] = [
  [255, 0, 0, 255],
  [0, 0, 255, 255],
];
const inked = (pixel) => pixel[3] > 0;

async function draw(text, style, color = "transparent", more = {}) {
  const block = { text, left: 20, top: 10, style: { size: 60, ...style }, ...more };
  return rgbaOf(await transform(plinth, blank({ width: 240, height: 120, channels: 4, color }), [{ text: block }]));
}

test("a translucent colour is painted once where letters join and rules cross them", async () => {
  const image = await draw("متصلة", { color: "#00000080", strikeThrough: true, underline: true });
  expect(where(image, (pixel) => pixel[3] > 128)).toEqual([]);
  expect(count(image, [0, 0, 0, 128])).toBeGreaterThan(500);
});

test("an outline lies outside the glyphs, and beneath their neighbours", async () => {
  const style = { color: "red", letterSpacing: -8 };
  const [plain, outlined] = [
    await draw("HH", style),
    await draw("HH", { ...style, outline: { width: 6, color: "blue" } }),
  ];
  expect(count(outlined, RED)).toBe(count(plain, RED));
  const { left, top, right, bottom } = boxOf(where(plain, inked));
  expect(boxOf(where(outlined, inked))).toEqual({ left: left - 6, top: top - 6, right: right + 6, bottom: bottom + 6 });
  const hollow = await draw("HH", { ...style, color: "transparent", outline: { width: 6, color: "blue" } });
  expect(where(plain, (pixel) => pixel[3] === 255).filter(({ x, y }) => inked(hollow.at(x, y)))).toEqual([]);
  expect(count(hollow, BLUE)).toBeGreaterThan(500);
});

test("a shadow is the glyphs, moved; a blur spreads it by its sigma", async () => {
  const shadowed = (blur) => draw(".", { color: "transparent", shadow: { x: 60, y: -10, blur, color: "blue" } });
  function moments(image) {
    const points = where(image, inked).map(({ x, y }) => ({ x, y, weight: image.at(x, y)[3] }));
    const total = (of) => points.reduce((sum, point) => sum + of(point) * point.weight, 0);
    const mean = (of) => total(of) / total(() => 1);
    const [x, y] = [mean((point) => point.x), mean((point) => point.y)];
    return { x, y, variance: mean((point) => (point.x - x) ** 2) };
  }
  const [dot, sharp, soft] = [await draw(".", {}), await shadowed(0), await shadowed(3)].map(moments);
  expectNear([sharp.x, sharp.y, soft.x, soft.y], [dot.x + 60, dot.y - 10, dot.x + 60, dot.y - 10], 0.1);
  expect(Math.sqrt(soft.variance - sharp.variance)).toBeCloseTo(3, 0.6);
});

test("text outside the image casts its shadow into it", async () => {
  const style = { color: "transparent", shadow: { x: 0, blur: 2, color: "blue" } };
  const far = await draw("H", { ...style, shadow: { ...style.shadow, x: 500 } }, "transparent", { left: -480 });
  expect(where(far, inked).length).toBeGreaterThan(500);
  expect(far.data.equals((await draw("H", style)).data)).toBe(true);
});

test("without anti-aliasing a pixel is painted or not, and a thin underline stays", async () => {
  const image = await draw("so 🦊", { size: 9, antialias: false, underline: true });
  expect(where(image, (pixel) => pixel[3] % 255 > 0)).toEqual([]);
  expect(
    where(await draw("a    b", { size: 6, antialias: false, underline: true }), inked).some(({ x }) => x === 26),
  ).toBe(true);
});

test("spans have their own colours and paints", async () => {
  const tile = paintOf({ image: pixels([[[0, 255, 0]]]) });
  const image = await draw("", { color: "red" }, "transparent", {
    spans: [{ text: "H" }, { text: "H", color: "blue" }, { text: "H", paint: tile }],
  });
  const lefts = [RED, BLUE, [0, 255, 0, 255]].map(
    (color) => boxOf(where(image, (pixel) => `${pixel}` === `${color}`)).left,
  );
  expectNear(lefts, [26, 70.5, 115], 1);
});

test("a paint lies in the layout's terms, wherever the image starts", async () => {
  const stops = ["red", "blue"].map((color) => ({ color, offset: 0.5 }));
  const paint = paintOf({ gradient: { start: { x: 100, y: 0 }, end: { x: 160, y: 0 }, stops } });
  const block = { text: "———", left: 100, width: 200, style: { size: 40, paint } };
  const { image, origin } = await plinth.textLayout.renderText({ block, padding: 13 });
  expect(boxOf(where(await rgbaOf(image), (pixel) => pixel[2] === 255)).left + origin.x).toBe(130);
});

test("text drawn into one channel leaves the others, with its outline and emoji too", async () => {
  const style = { size: 30, paint: paintOf({ color: "white" }, { channelIndexes: [1] }), outline: { width: 2 } };
  const source = blank({ width: 80, height: 45, channels: 3, color: "#102030" });
  const { data } = await transform(plinth, source, [{ text: { text: "H🦊", style } }], as("RAW"));
  const channel = (index) => [...new Set(data.filter((_, at) => at % 3 === index))];
  expect([channel(0), channel(2)]).toEqual([[0x10], [0x30]]);
  expect(channel(1)).toEqual(expect.arrayContaining([0, 0x20, 255]));
});

test("emoji keep their colours, and follow the paint's opacity and blend", async () => {
  const middle = async (mixing, ground) =>
    (await draw("🟥", { paint: paintOf({ color: "blue" }, mixing) }, ground)).at(57, 55);
  const [red, green, blue] = await middle({});
  expect(red - Math.max(green, blue)).toBeGreaterThan(120);
  expect(await middle({ opacity: 0.5 })).toEqual([red, green, blue, 128]);
  expect(await middle({ blend: "BLEND_DIFFERENCE" }, "white")).toEqual([255 - red, 255 - green, 255 - blue, 255]);
});
