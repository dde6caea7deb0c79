import fc from "fast-check";
import { expect, test } from "vitest";
import { newSite } from "../../support/plinth.ts";
import { advanceOf, engine, linesOf, textsOf } from "../../support/text.ts";

const plinth = await newSite();
const KEEP_ALL = { wordBreak: "WORD_BREAK_KEEP_ALL" };

test("keep-all wraps Korean at its spaces, in every call that takes a block", async () => {
  const block = { text: "오늘 날씨가 좋습니다", width: await advanceOf(plinth, "오늘 날씨가 좋습") };
  expect(await linesOf(plinth, block)).toEqual(["오늘 날씨가 좋습", "니다"]);
  expect(await linesOf(plinth, { ...block, wordBreak: "WORD_BREAK_NORMAL" })).toEqual(["오늘 날씨가 좋습", "니다"]);

  const kept = { ...block, ...KEEP_ALL };
  const { layouts } = await plinth.imageOps.transform({
    source: { kind: { $case: "blank", value: { width: 200, height: 100 } } },
    steps: [{ kind: { $case: "text", value: kept } }],
  });
  const all = [layouts[0].layout, (await plinth.textLayout.renderText({ block: kept })).layout];
  all.push((await plinth.textLayout.wrapText({ block: kept })).layout);
  for await (const { layout } of plinth.textLayout.flowText({ block: { ...kept, height: 100 } })) all.push(layout);
  expect(all.map(textsOf)).toEqual(Array(4).fill(["오늘 날씨가", "좋습니다"]));
});

test.each([
  ["after Chinese punctuation", "你好，世界和平", "你好，世界和", ["你好，", "世界和平"]],
  ["before an opening bracket", "これは「日本語」", "これは「日本", ["これは", "「日本語」"]],
  ["not between digits, Latin and Hangul", "가 3개의USB를", "3개의USB를", ["가", "3개의USB를"]],
  ["not after a variation selector", "一 葛\u{E0100}城市", "一 葛\u{E0100}城", ["一", "葛\u{E0100}城市"]],
  ["at a zero-width space", "가나\u200B다라마", "가나다라", ["가나", "다라마"]],
  ["between Thai words", "ภาษาไทย", "ภาษาไท", ["ภาษา", "ไทย"]],
  ["inside a word that is wider than the box", "가 나다라마바", "나다라", ["가", "나다라", "마바"]],
])("keep-all breaks %s", async (_, text, fitting, lines) => {
  expect(await linesOf(plinth, { text, width: await advanceOf(plinth, fitting), ...KEEP_ALL })).toEqual(lines);
});

test("keep-all loses no text, fills its lines, and splits only the words that are wider than the box", async () => {
  const letter = fc.constantFrom(..."한국어말漢字かなカナab12", "한".normalize("NFD"), "𠮷");
  const word = fc.string({ unit: letter, minLength: 1, maxLength: 6 });
  const widthOf = async (text) => (await engine.block({ text, width: 1e6 })).layout.lines[0].width;
  // The long texts cross the edge of a chunk of analysis.
  const texts = fc.tuple(fc.array(word, { minLength: 1, maxLength: 12 }), fc.constantFrom(1, 1, 1, 50));
  await fc.assert(
    fc.asyncProperty(texts, fc.integer({ min: 20, max: 200 }), async ([some, times], whole) => {
      const [words, width] = [Array(times).fill(some).flat(), whole + 0.37];
      const lines = textsOf((await engine.block({ text: words.join(" "), width, ...KEEP_ALL })).layout);
      let rest = words.join(" ");
      for (const line of lines) {
        expect(rest.slice(0, line.length)).toBe(line);
        rest = rest.slice(line.length);
        if (rest.startsWith(" ")) {
          rest = rest.slice(1);
          expect(await widthOf(`${line} ${rest.split(" ")[0]}`)).toBeGreaterThan(width);
        } else if (rest) expect(await widthOf(line.split(" ").at(-1) + rest.split(" ")[0])).toBeGreaterThan(width);
      }
      expect(rest).toBe("");
    }),
    { seed: 23, numRuns: 60 },
  );
});
