import { TextBlock } from "plinth-sdk";
import { expect, test } from "vitest";
import { FaceCache } from "../../../server/dist/graphics/text/fonts/face-cache.js";
import { typesetBlock } from "../../../server/dist/graphics/text/layout/index.js";
import { engine, glyphsOf, layoutTools } from "../../support/text.ts";

/** Records the file of each face that is asked for. */
class Recording extends FaceCache {
  files = new Map();
  face(file, ...style) {
    const face = super.face(file, ...style);
    this.files.set(face, file.id);
    return face;
  }
}

async function set(block) {
  const cache = new Recording();
  const typeset = await typesetBlock(TextBlock.fromPartial({ width: 900, ...block }), "", layoutTools({ cache }));
  const used = typeset.positionedRuns().runs.map(({ face }) => cache.files.get(face));
  const families = used.map((id) => id.replace(/^noto-sans-|-\w+-\w+-normal$|_.*/g, ""));
  return { loaded: [...cache.files.values()], used, families: families.filter((one, at) => one !== families[at - 1]) };
}

test("only the subsets that a text needs are loaded", async () => {
  expect((await set({ text: "Latin, café" })).loaded).toEqual(["NotoSans_400Regular"]);
  for (const text of ["বাংলা", "你好，世界", "한국어", "★"]) {
    const { loaded, used } = await set({ text });
    expect(new Set(loaded.filter((id) => id.startsWith("noto-")))).toEqual(new Set(used));
  }
});

test.each([
  ["「直骨。」", "", "sc"],
  ["「直骨。」", "zh", "sc"],
  ["「直骨。」", "zh-Hans-HK", "sc"],
  ["「直骨。」", "zh-Hant", "tc"],
  ["「直骨。」", "zh-TW", "tc"],
  ["「直骨。」", "zh_HK", "tc"],
  ["「直骨。」", "ja-JP", "jp"],
  ["「直骨。」", "ko", "kr"],
  ["「直骨の。」", "", "jp"],
  ["「直骨の。」", "en", "jp"],
  ["「直骨の。」", "zh", "sc"],
  ["「直骨은。」", "", "kr"],
  ["「直骨ㄅ。」", "", "tc"],
])("%s in the language '%s' is set in Noto Sans %s, with its punctuation", async (text, language, family) => {
  expect((await set({ text, style: { language } })).families).toEqual([family]);
});

test("a span has its own language, a named font comes first, and a sibling fills a gap", async () => {
  const spans = [{ text: "直" }, { text: "直", language: "zh-TW" }, { text: "直", font: "Noto Sans KR" }];
  expect((await set({ spans, style: { language: "ja" } })).families).toEqual(["jp", "tc", "kr"]);
  expect((await set({ text: "直们", style: { language: "ja" } })).families).toEqual(["jp", "sc"]);
});

test("what the main fonts and the emoji font have stays in them", async () => {
  const { families } = await set({ text: "“a”中→❤", style: { language: "zh" } });
  expect(families).toEqual(["NotoSans", "sc", "NotoSansMono", "Noto Color Emoji"]);
});

test("a named web font keeps its words in one run, and its spaces too", async () => {
  expect((await set({ text: "আমার সোনার বাংলা", style: { font: "Noto Sans Bengali" } })).used).toHaveLength(1);
});

test.each(["ক্ষ", "க்ஷ", "క్ష", "ક્ષ", "ಕ್ಷ", "ക്ഷ", "କ୍ଷ", "ក្ក", "က္က", "\u1112\u1161\u11AB", "か\u3099"])(
  "the letters of %s combine",
  async (text) => {
    expect(glyphsOf(await engine.block({ text, width: 500 })).length).toBeLessThan(text.length);
  },
);

test.each(["zh", "ja"])("punctuation takes its vertical form in a column of %s", async (language) => {
  const idsOf = async (direction) =>
    glyphsOf(await engine.block({ text: "「。」", width: 99, height: 99, direction, style: { language } }));
  const [across, down] = [await idsOf(undefined), await idsOf("TEXT_DIRECTION_TOP_TO_BOTTOM")];
  expect(down.map(({ id }, index) => id === across[index].id)).toEqual([false, false, false]);
});
