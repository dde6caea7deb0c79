import fc from "fast-check";
import { expect, test } from "vitest";
import { newSite } from "../../support/plinth.ts";
import { advanceOf, engine, FAMILY, linesOf, PROSE, textsOf, wrap } from "../../support/text.ts";

const plinth = await newSite();
/** Noto Sans at 16 has 18 pixels above the baseline and 5 below. */
const LINE = 23;
const box = (more) => wrap(plinth, { text: PROSE, width: 200, ...more });
const baselines = async (more) => (await box(more)).lines.map((line) => line.baseline);

test("only whole lines fit, and the last one's gap need not", async () => {
  expect(await baselines({ top: 10, height: 2 * LINE })).toEqual([28, 51]);
  expect(await baselines({ height: 2 * LINE - 0.1 })).toEqual([18]);
  expect(await baselines({ height: 2 * LINE + 7, lineGap: 7 })).toEqual([18, 48]);
  expect(await baselines({ maxLines: 2, lineGap: -5 })).toEqual([18, 36]);
});

test("a line height replaces the font's, and a larger span makes its own line taller", async () => {
  const { lines, bounds } = await box({ lineHeight: 2, maxLines: 2 });
  expect([lines[1].baseline - lines[0].baseline, bounds.bottom]).toEqual([expect.closeTo(32), expect.closeTo(64)]);
  const spans = [{ text: "a\n" }, { text: "b\n", size: 32 }, { text: "c", size: 8 }];
  expect(await baselines({ text: "", spans })).toEqual([18, 23 + 35, 23 + 45 + 18]);
});

test("lines lie at the top, in the middle or at the bottom", async () => {
  const at = async (align) =>
    (await box({ text: "a", height: 123, verticalAlign: `VERTICAL_ALIGN_${align}` })).bounds.top;
  expect([await at("TOP"), await at("CENTER"), await at("BOTTOM")]).toEqual([0, 50, 100]);
});

test("a box too small for one line consumes nothing and says so", async () => {
  const nothing = { lines: [], consumed: 0, ink: undefined };
  expect(await box({ height: LINE - 1 })).toMatchObject({ ...nothing, remainingText: PROSE, boxTooSmall: true });
  expect(await box({ text: "" })).toMatchObject({ ...nothing, boxTooSmall: false });
});

test("words give way to the ellipsis, which shows only if something is left over", async () => {
  const cut = { width: await advanceOf(plinth, "one two three"), maxLines: 1, ellipsis: "…" };
  const layout = await box({ ...cut, text: "one two three four" });
  expect([textsOf(layout), layout.remainingText]).toEqual([["one two…"], "three four"]);
  expect(await linesOf(plinth, { ...cut, text: "one\ntwo" })).toEqual(["one…"]);
  expect(await linesOf(plinth, { ...cut, text: "one two three\n\n " })).toEqual(["one two three"]);
  expect(await linesOf(plinth, { ...cut, text: "i i i", width: 5 })).toEqual(["i"]);
});

test("text shrinks to the largest size that fits, and at the least gets the ellipsis", async () => {
  const fitted = { height: 100, minSize: 8, ellipsis: "…", style: { size: 40 } };
  const { size, remainingText, lines } = await box(fitted);
  expect(remainingText).toBe("");
  const plain = await box({ height: 100, style: { size } });
  expect(lines.map(({ width }) => width)).toEqual(plain.lines.map(({ width }) => expect.closeTo(width)));
  expect((await box({ height: 100, style: { size: size + 0.25 } })).remainingText).not.toBe("");
  expect((await box({ ...fitted, text: "Hi" })).size).toBe(40);
  const least = await box({ ...fitted, minSize: 30.1 });
  expect([least.size, textsOf(least).at(-1).at(-1)]).toEqual([30.1, "…"]);
  expect(textsOf(await box({ ...fitted, text: "Extraordinarily", height: 500 }))).toEqual(["Extraordinarily"]);
});

test("pages hold the whole text, and a paragraph keeps its direction on the next", async () => {
  const text = `שלום ${PROSE}\n\n\n`;
  const pages = (await engine.pages({ text, width: 200, height: LINE })).map((page) => page.layout);
  expect(pages.flatMap(textsOf)).toEqual(await linesOf(plinth, { text: text.trim(), width: 200 }));
  expect(pages.reduce((sum, page) => sum + page.consumed, 0)).toBe(text.length);
  for (const { lines } of pages) expect(lines[0].bounds.right).toBeCloseTo(200);
});

test("pages need room for a line, and are limited in number", async () => {
  const block = { text: PROSE, width: 200, height: LINE };
  await expect(engine.pages(block, { frames: 2 })).rejects.toMatchObject({ metadata: { limit: "frames" } });
  for (const [field, more] of [
    ["height", { height: 5 }],
    ["height", { height: undefined }],
    ["ellipsis", { ellipsis: "…" }],
    ["min_size", { minSize: 5 }],
  ])
    await expect(engine.pages({ ...block, ...more })).rejects.toMatchObject({ metadata: { field: `block.${field}` } });
});

const pieces = fc.constantFrom(
  ...["office", "AVATAR", "hyphenation", "a", "12.5%", "(", ")", ",", "-", "שלום", "مرحبا", "لا", "ภาษาไทย", "春。"],
  ...[FAMILY, "👍🏽", "🇺🇦", "🇺", "e\u0301", "\u0301", "\u200D", "क्षि", "한", "𝔸", "\u2067", "\u2069", "\u202E"],
  ...[" ", " ", " ", "  ", "\t", "\n", "\r\n", "\r", "\u00A0", "\u00AD", "\u200B", "\uFEFF", "\x01"],
);
const texts = (most) => fc.array(pieces, { maxLength: most, size: "max" }).map((some) => some.join(""));
const spans = fc.record({ text: texts(8), size: fc.constantFrom(0, 9, 24), underline: fc.boolean() });
const blocks = fc
  .record({
    content: fc.oneof(fc.record({ text: texts(40) }), fc.record({ spans: fc.array(spans, { maxLength: 6 }) })),
    width: fc.integer({ min: 1, max: 200 }),
    maxLines: fc.integer({ min: 1, max: 6 }),
    ellipsis: fc.constantFrom("", "…"),
    balance: fc.boolean(),
    minSize: fc.constantFrom(0, 0, 10),
    justify: fc.constantFrom("JUSTIFY_START", "JUSTIFY_CENTER", "JUSTIFY_FILL"),
    hyphenation: fc.constantFrom("HYPHENATION_SOFT", "HYPHENATION_AUTO", "HYPHENATION_NONE"),
    style: fc.record({ letterSpacing: fc.constantFrom(0, 0, 3, -20), language: fc.constant("en") }),
  })
  .map(({ content, ...rest }) => ({ ...content, ...rest }));

const segmenter = new Intl.Segmenter();
const wholeText = (block) => block.text ?? block.spans.map((span) => span.text).join("");
const letters = (text) => text.replace(/[\s\p{Cc}\u00AD\u200B\uFEFF…-]/gu, "");
const laidOut = async (block) => (await engine.block(block)).layout;
const holds = (check) => fc.assert(fc.asyncProperty(blocks, check), { seed: 7, numRuns: 100 });

test("no line is wider than the box, but for a single grapheme", () =>
  holds(async (block) => {
    const { lines } = await laidOut({ ...block, maxLines: 30 });
    const wide = lines.filter(({ width }) => width > block.width + 1e-6);
    expect(wide.filter(({ text }) => [...segmenter.segment(text)].length > 1)).toEqual([]);
  }));

test("box after box uses every character once, and splits no grapheme", () =>
  holds(async (block) => {
    const text = wholeText(block);
    const edges = new Set([...segmenter.segment(text)].map(({ index }) => index)).add(text.length);
    let [rest, used] = [block, 0];
    do {
      const layout = await laidOut(rest);
      const taken = [...text.slice(used)].slice(0, layout.consumed).join("");
      used += taken.length;
      expect(taken === "").toBe(text === "");
      expect(edges.has(used)).toBe(true);
      expect(letters(textsOf(layout).join(""))).toBe(letters(taken));
      expect(layout.remainingText).toBe(text.slice(used));
      rest = { ...block, ...(block.spans ? { spans: layout.remainingSpans } : { text: layout.remainingText }) };
      expect(wholeText(rest)).toBe(text.slice(used));
    } while (used < text.length);
  }));

test("pages split no grapheme, and their glyphs stand for their lines' text", () =>
  holds(async (block) => {
    const text = wholeText(block);
    const edges = new Set([...segmenter.segment(text)].map(({ index }) => index)).add(text.length);
    const sorted = (some) => [...some.join("").replace(/\p{Default_Ignorable_Code_Point}/gu, "")].sort();
    let used = 0;
    for (const page of await engine.pages({ ...block, ellipsis: "", minSize: 0, height: 40 })) {
      used += [...text.slice(used)].slice(0, page.layout.consumed).join("").length;
      expect(edges.has(used)).toBe(true);
      const drawn = page.positionedRuns().runs.flatMap((run) => run.glyphs.map((glyph) => glyph.text));
      expect(sorted(drawn)).toEqual(sorted(textsOf(page.layout)));
    }
    expect(used).toBe(text.length);
  }));

test("a text of more lines than the limit is refused", async () => {
  const linesOf = (count) => engine.block({ text: "a\n".repeat(count), width: 100 }, { text_lines: 3 });
  expect((await linesOf(3)).layout.lines).toHaveLength(3);
  await expect(linesOf(4)).rejects.toMatchObject({ reason: "LIMIT_EXCEEDED", metadata: { limit: "text_lines" } });
});
