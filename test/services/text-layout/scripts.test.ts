import { expect, test } from "vitest";
import { newSite } from "../../support/plinth.ts";
import { advanceOf, asSeen, engine, FAMILY, glyphsOf, textsOf, wrap } from "../../support/text.ts";

const plinth = await newSite();
const POEM = "春眠不觉晓，处处闻啼鸟。夜来风雨声，花落知多少。";
const style = { size: 20 };

async function laidOut(block) {
  const layout = await wrap(plinth, block);
  expect(layout.missingCharacters).toBe("");
  return layout;
}

async function set(block) {
  const typeset = await engine.block({ width: 500, ...block });
  expect(typeset.layout.missingCharacters).toBe("");
  return typeset;
}
const idsOf = async (block) => glyphsOf(await set(block)).map(({ id }) => id);

test("Arabic joins, across the edges of spans too, and takes no letter spacing", async () => {
  const joined = await idsOf({ text: "سلم" });
  const apart = await idsOf({ text: "س\u200Cل\u200Cم" });
  expect(joined.filter((id) => apart.includes(id))).toEqual([]);
  expect(await idsOf({ spans: [{ text: "س" }, { text: "ل", color: "red" }, { text: "م", size: 30 }] })).toEqual(joined);
  expect(await advanceOf(plinth, "سلم", { letterSpacing: 5 })).toBe(await advanceOf(plinth, "سلم"));
});

test("mixed directions are ordered on one line and when wrapped", async () => {
  const text = "שלום ABC 123";
  expect(asSeen(await set({ text }))).toEqual(["ABC 123 םולש"]);
  expect(asSeen(await set({ text, width: await advanceOf(plinth, "שלום ABC 1") }))).toEqual(["ABC םולש", "123"]);
  expect(asSeen(await set({ text, direction: "TEXT_DIRECTION_LEFT_TO_RIGHT" }))).toEqual(["םולש ABC 123"]);
  expect(asSeen(await set({ text: "a אב 12 גד b" }))).toEqual(["a דג 12 בא b"]);
  expect(asSeen(await set({ text: "אב 😀 גד!" }))).toEqual(["!דג 😀 בא"]);
});

test("each paragraph has its own direction, and starts on its own side", async () => {
  const { lines } = await laidOut({ text: "1. שלום\nhello\n\u2067שלום\u2069 you", width: 200 });
  expect(lines.map(({ left }) => left)).toEqual([200 - lines[0].width, 0, 0]);
});

test("brackets are mirrored from right to left", async () => {
  const [open, close] = await idsOf({ text: "()" });
  const ids = await idsOf({ text: "א(ב)" });
  expect([ids[0], ids[2]]).toEqual([open, close]);
});

test("a long paragraph is ordered at its end as at its start", async () => {
  const seen = asSeen(await set({ text: `\u202B${"אב (cd ef) 12, ".repeat(300)}`, width: 2e5 }))[0];
  expect(seen).toBe(" ,12 )cd ef( בא".repeat(300).trimStart());
});

test("an ellipsis ends a right-to-left line on its left", async () => {
  expect(asSeen(await set({ text: "אבג דהו זחט", width: 70, maxLines: 1, ellipsis: "…" }))).toEqual(["…והד גבא"]);
});

test("Chinese breaks between characters, and no line starts with a comma or a full stop", async () => {
  for (let width = 40; width <= 240; width += 20) {
    const lines = textsOf(await laidOut({ text: POEM, style, width }));
    expect(lines.join("")).toBe(POEM);
    expect(lines.filter((line) => /^[，。]/.test(line))).toEqual([]);
    expect(lines[0].length).toBeGreaterThanOrEqual(width / 20 - 1);
  }
});

test("Chinese is filled between its characters", async () => {
  const { lines, ink } = await laidOut({ text: POEM, style, width: 95, maxLines: 1, justify: "JUSTIFY_FILL" });
  expect(lines).toMatchObject([{ text: "春眠不觉", width: 95 }]);
  expect(ink.right).toBeGreaterThan(92);
});

test("Thai breaks between words, however long the paragraph", async () => {
  const words = ["ภาษา", "ไทย", "เป็น", "ภาษา", "ที่", "สวยงาม"];
  const lines = textsOf(await laidOut({ text: words.join("").repeat(150), width: 75 }));
  expect(lines.length).toBeGreaterThan(300);
  expect(lines.filter((line) => !new RegExp(`^(${words.join("|")})+$`).test(line))).toEqual([]);
});

test.each([FAMILY, "👍🏽", "🇺🇦", "1️⃣", "q\u0323\u0307", "น้ำ"])("%s is never split", async (grapheme) => {
  const text = grapheme.repeat(5);
  expect(textsOf(await laidOut({ text, width: 3 }))).toEqual(Array(5).fill(grapheme));
  const width = await advanceOf(plinth, `${grapheme}${grapheme}…`);
  const cut = await laidOut({ text: text + text, width: width + 1, maxLines: 1, ellipsis: "…" });
  expect([textsOf(cut), cut.remainingText]).toEqual([[`${grapheme}${grapheme}…`], grapheme.repeat(8)]);
});

test("a family is one glyph", async () => {
  expect(glyphsOf(await set({ text: FAMILY })).map(({ text }) => text)).toEqual([FAMILY]);
});

test("characters that no font has are reported once, and fallbacks do not change a line's height", async () => {
  expect((await wrap(plinth, { text: "a ᚠᚢᚠ \u200B𠀀", width: 200 })).missingCharacters).toBe("ᚠᚢ𠀀");
  const { bounds } = await laidOut({ text: "a 春 سلم ไทย 😀", style, width: 500 });
  expect(bounds).toEqual((await laidOut({ text: "a", style, width: 500 })).bounds);
});

test("columns run downwards, and follow each other to the left", async () => {
  const block = { text: POEM, style, left: 10, top: 5, width: 90, height: 125 };
  const layout = await laidOut({ ...block, direction: "TEXT_DIRECTION_TOP_TO_BOTTOM" });
  expect(layout.lines).toMatchObject([
    { text: "春眠不觉晓，", left: 86, baseline: 5, width: 120 },
    { text: "处处闻啼鸟。", left: 58 },
    { text: "夜来风雨声，", left: 30 },
  ]);
  expect(layout).toMatchObject({
    remainingText: "花落知多少。",
    bounds: { left: 16, top: 5, right: 100, bottom: 130 },
  });
  expect(layout.ink).toSatisfy(({ left, top, right, bottom }) => left > 19 && top > 5 && right < 97 && bottom < 125);
});

test.each(["国国", "한한"])("each character of %s sits in the middle of its square in a column", async (text) => {
  const block = { text, style: { size: 100 }, width: 200, height: 200, direction: "TEXT_DIRECTION_TOP_TO_BOTTOM" };
  const { top, bottom } = (await wrap(plinth, block)).ink;
  expect(Math.abs(top - (200 - bottom))).toBeLessThan(6);
});
