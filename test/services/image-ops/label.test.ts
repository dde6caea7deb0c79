import { expect, test } from "vitest";
import { as, blank, transform } from "../../support/images.ts";
import { client, refused } from "../../support/plinth.ts";

const plinth = client();
const at = { x: 150, y: 60 };

/** Draws white on black, and returns the box of the ink and its amount. */
async function ink(label) {
  const style = { size: 40, color: "white", ...label.style };
  const source = blank({ width: 300, height: 120, channels: 1 });
  const { data } = await transform(plinth, source, [{ label: { text: "Hog", at, ...label, style } }], as("RAW"));
  const inked = [...data.keys()].filter((index) => data[index] > 40);
  const [xs, ys] = [inked.map((index) => index % 300), inked.map((index) => Math.floor(index / 300))];
  const box = { left: Math.min(...xs), right: Math.max(...xs) + 1, top: Math.min(...ys), bottom: Math.max(...ys) + 1 };
  return { ...box, center: (box.left + box.right) / 2, middle: (box.top + box.bottom) / 2, amount: inked.length, data };
}

test("by default the pen starts at the point, on the baseline", async () => {
  // In Noto Sans, H has a side bearing of 0.097 em and a height of 0.714 em.
  expect(await ink({ text: "H" })).toMatchObject({ left: 154, top: 31, bottom: 60 });
});

test.each([
  ["left", { horizontal: "HORIZONTAL_ANCHOR_LEFT" }, at.x],
  ["center", { horizontal: "HORIZONTAL_ANCHOR_CENTER" }, at.x],
  ["right", { horizontal: "HORIZONTAL_ANCHOR_RIGHT" }, at.x],
  ["top", { vertical: "VERTICAL_ANCHOR_TOP" }, at.y],
  ["middle", { vertical: "VERTICAL_ANCHOR_CENTER" }, at.y],
  ["bottom", { vertical: "VERTICAL_ANCHOR_BOTTOM" }, at.y],
])("the ink's %s can be pinned", async (edge, anchor, wanted) => {
  for (const text of ["Hog", "  ^^ "])
    expect(Math.abs((await ink({ text, ...anchor }))[edge] - wanted)).toBeLessThanOrEqual(1);
});

test("the pen's end counts trailing spaces", async () => {
  const right = async (text) => (await ink({ text, horizontal: "HORIZONTAL_ANCHOR_END" })).right;
  expect((await right("H")) - (await right("H  "))).toBeGreaterThanOrEqual(20);
});

test("weight, slant and width change the glyphs", async () => {
  const regular = await ink({ text: "ll" });
  const width = ({ left, right }) => right - left;
  expect((await ink({ text: "ll", style: { weight: 700 } })).amount).toBeGreaterThan(regular.amount * 1.2);
  expect(width(await ink({ text: "ll", style: { italic: true } }))).toBeGreaterThan(width(regular) + 3);
  expect(Math.abs(width(await ink({ text: "ll", style: { widthScale: 2 } })) - 2 * width(regular))).toBeLessThanOrEqual(
    2,
  );
});

test("a line end draws as a space; no text, or text far away, draws nothing", async () => {
  expect((await ink({ text: "a\r\nb" })).data).toEqual((await ink({ text: "a b" })).data);
  for (const label of [{ text: "" }, { text: "  " }, { at: { x: 1e9, y: -1e9 } }])
    expect((await ink(label)).amount).toBe(0);
});

test("pixels outside the glyphs stay as they are, even nearly transparent ones", async () => {
  const source = blank({ width: 60, height: 60, color: "#c8643203" });
  const label = { text: "O", at: { x: 10, y: 45 }, style: { size: 50, color: "blue" } };
  const { data, channels } = await transform(plinth, source, [{ label }], as("RAW"));
  const pixels = Array.from({ length: 3600 }, (_, index) => data.subarray(index * 4, index * 4 + 4).join());
  expect([channels, pixels[0], pixels[27 * 60 + 30]]).toEqual([4, "200,100,50,3", "200,100,50,3"]);
  expect(pixels).toContain("0,0,255,255");
});

test("a label of 100,000 characters at the largest size is drawn where it shows", async () => {
  const style = { size: 4096, outline: { width: 20 }, shadow: { blur: 5 } };
  const corner = { vertical: "VERTICAL_ANCHOR_TOP", horizontal: "HORIZONTAL_ANCHOR_LEFT" };
  expect(await ink({ text: "H".repeat(100_000), style, ...corner })).toMatchObject({
    left: at.x,
    top: at.y,
    right: 300,
    bottom: 120,
  });
});

test("a wrong style is named", async () => {
  await refused(ink({ style: { font: "Comic Sans" } }), "NOT_FOUND", { kind: "font", name: "Comic Sans" });
  for (const [name, style] of [
    ["size", { size: -1 }],
    ["weight", { weight: 950 }],
    ["color", { color: "dark" }],
  ]) {
    await refused(ink({ style }), "FIELD_INVALID", { field: `steps[0].label.style.${name}` });
  }
});
