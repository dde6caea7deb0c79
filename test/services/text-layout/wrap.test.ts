import { expect, test } from "vitest";
import { newSite, refused } from "../../support/plinth.ts";
import { advanceOf, asSeen, engine, glyphsOf, linesOf, PROSE, textsOf, wrap } from "../../support/text.ts";

const plinth = await newSite();
const lines = (text, width, more) => linesOf(plinth, { text, width, ...more });
const widthOf = (text, style) => advanceOf(plinth, text, style);

test("a word that fits the next line moves there whole, and only a wider one is split", async () => {
  const width = await widthOf("wonderful");
  expect(await lines("a wonderful day", width)).toEqual(["a", "wonderful", "day"]);
  expect(await lines("a wonderfully", width)).toEqual(["a", "wonderful", "ly"]);
  expect(await lines("wonderfully a", width)).toEqual(["wonderful", "ly a"]);
  expect(await lines("ab", 1)).toEqual(["a", "b"]);
});

test("names and tags wrap at the spaces, and a no-break space holds", async () => {
  expect(await lines("hi @name #tag", await widthOf("hi @nam"))).toEqual(["hi", "@name", "#tag"]);
  expect(await lines("at 10\u00A0km", await widthOf("at 10 k"))).toEqual(["at", "10\u00A0km"]);
  expect(await lines("well-known", await widthOf("well-kno"))).toEqual(["well-", "known"]);
});

test("markup is text", async () => {
  expect(asSeen(await engine.block({ text: "Tom & Jerry <b>", width: 500 }))).toEqual(["Tom & Jerry <b>"]);
});

test("an indent stays, unless it leaves no room for the first word", async () => {
  expect(await lines("  one\n   \n          three", await widthOf("  three"))).toEqual(["  one", "", "three"]);
});

test.each([
  ["a byte order mark", (text) => `\uFEFF${text}`],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
  ["U+2028", (text) => text.replaceAll("\n", "\u2028")],
  ["NFD", (text) => text.normalize("NFD")],
  ["zero-width spaces", (text) => text.replaceAll(" ", "\u200B \u200B")],
  ["control characters", (text) => `${text.replaceAll("f", "f\x01").replaceAll("V", "\x07V")}\x1A`],
  ["spaces at the ends of lines", (text) => text.replaceAll("\n", " \t\n")],
])("text with %s lays out like clean text", async (_, save) => {
  const text = "Le café près de la forêt était déjà fermé, AVANT la fin\n\nTiếng Việt\nfin";
  const shown = ({ lines, ink, missingCharacters }) => [
    lines.map((line) => [line.text.normalize(), line.width.toFixed(6), line.baseline]),
    Object.values(ink).map((edge) => edge.toFixed(6)),
    missingCharacters.normalize(),
  ];
  expect(shown(await wrap(plinth, { text: save(text), width: 120 }))).toEqual(
    shown(await wrap(plinth, { text, width: 120 })),
  );
});

test.each([
  ["ligatures", "officefinefluffy".repeat(4)],
  ["kerned pairs", "AVAToWAY".repeat(400)],
  ["joined letters", "مستشفيات".repeat(8)],
])("a line broken inside %s is as wide as its own text", async (_, text) => {
  for (const width of [23, 61, 700]) {
    const layout = await wrap(plinth, { text, width, maxLines: 20 });
    for (const line of layout.lines) expect(line.width).toBeCloseTo(await widthOf(line.text), 6);
  }
});

test("lines are set left, right, in the middle, or to both edges", async () => {
  const block = { text: `${PROSE}\nend`, left: 10, width: 200 };
  const set = async (justify) => (await wrap(plinth, { ...block, justify })).lines;
  for (const line of await set("JUSTIFY_LEFT")) expect(line.left).toBe(10);
  for (const line of await set("JUSTIFY_RIGHT")) expect(line.left + line.width).toBeCloseTo(210);
  for (const line of await set("JUSTIFY_CENTER")) expect(line.left + line.width / 2).toBeCloseTo(110);
  expect((await set("JUSTIFY_FILL")).map(({ width }) => width === 200)).toEqual([true, true, true, true, false, false]);
  const { ink } = await wrap(plinth, { ...block, justify: "JUSTIFY_FILL", maxLines: 1 });
  expect(210 - ink.right).toSatisfy((gap) => gap >= 0 && gap < 2);
});

test("tabs go to their stops, and then to every eighth space", async () => {
  const glyphs = glyphsOf(await engine.block({ text: "a\tb\tc\td", width: 500, left: 5, tabStops: [50, 120] }));
  const eight = 8 * (await widthOf(" "));
  expect(glyphs.filter(({ text }) => text !== "\t").map(({ x }) => x - 5)).toEqual(
    [0, 50, 120, 4 * eight].map((x) => expect.closeTo(x)),
  );
  expect(await lines("a\tb\tc", 100, { tabStops: [50, 120] })).toEqual(["a\tb", "c"]);
});

test("a filled line stretches only after its last tab", async () => {
  const placesOf = async (justify) =>
    glyphsOf(await engine.block({ text: "a b\tc d extraordinary", width: 120, justify })).map(({ x }) => x);
  const [left, filled] = [await placesOf("JUSTIFY_LEFT"), await placesOf("JUSTIFY_FILL")];
  expect(filled.slice(0, 5)).toEqual(left.slice(0, 5));
  expect(filled[6]).toBeGreaterThan(left[6]);
});

test("a paragraph's direction is that of its first letter outside isolates", async () => {
  const { lines } = await wrap(plinth, { text: "\u2066abc\u2069 שלום\n\u2067שלום\u2069 abc", width: 200 });
  expect([lines[0].bounds.right, lines[1].left]).toEqual([expect.closeTo(200), 0]);
});

test("a soft hyphen shows only where the line breaks at it", async () => {
  const [text, width] = ["so won\u00ADder\u00ADful", await widthOf("so wonder-")];
  expect(await lines(text, width)).toEqual(["so wonder-", "ful"]);
  expect(await lines(text, width - 1)).toEqual(["so won-", "derful"]);
  expect(await lines(text, width, { hyphenation: "HYPHENATION_NONE" })).toEqual(["so", "wonderful"]);
});

test.each([
  ["en-US", "the hyphenation", "the hyphen-", "ation"],
  ["en", "an associate", "an asso-", "ciate"],
  ["de-AT", "die Silbentrennung", "die Silben-", "trennung"],
  ["de", "die Bru\u0308ckenbauer", "die Bru\u0308cken-", "bauer"],
  ["ru", "это предложение", "это предло-", "жение"],
])("%s is hyphenated by its rules: %s", async (language, text, first, second) => {
  const more = { hyphenation: "HYPHENATION_AUTO", style: { language } };
  expect(await lines(text, (await widthOf(first)) + 9, more)).toEqual([first, second]);
});

test("English carries at least three letters over", async () => {
  const more = { hyphenation: "HYPHENATION_AUTO", style: { language: "en" } };
  expect(await lines("so quickly", (await widthOf("so quick-")) + 1, more)).toEqual(["so", "quickly"]);
});

test("balanced lines are as many, and more even", async () => {
  const text = "A headline that is just too long\nShort";
  const width = await widthOf("A headline that is just too lo");
  expect(await lines(text, width)).toEqual(["A headline that is just too", "long", "Short"]);
  expect(await lines(text, width, { balance: true })).toEqual(["A headline that", "is just too long", "Short"]);
  expect(await lines("a extraordinary", 110, { balance: true })).toEqual(["a", "extraordinary"]);
  expect(await lines("extraordinary a", 110, { balance: true })).toEqual(["extraordinary", "a"]);
});

test("spans wrap as one text, and keep their kerning", async () => {
  const text = "AVATAR To WAVE at Tokyo";
  const spans = [...text].map((letter, index) => ({ text: letter, color: index % 2 ? "red" : "blue" }));
  expect((await wrap(plinth, { spans, width: 90 })).lines).toEqual((await wrap(plinth, { text, width: 90 })).lines);
});

test("a span's edge parts a ligature, and no other", async () => {
  const typeset = await engine.block({ spans: [{ text: "fi f" }, { text: "" }, { text: "i" }], width: 90 });
  expect(typeset.positionedRuns().runs.map(({ span, glyphs }) => [span, glyphs.map(({ text }) => text)])).toEqual([
    [0, ["fi", " ", "f"]],
    [2, ["i"]],
  ]);
});

test("rules run under and through their own spans", async () => {
  const spans = [{ text: "one " }, { text: "two three", underline: true }, { text: "four", strikeThrough: true }];
  const typeset = await engine.block({ spans, width: 80 });
  const [first, second] = typeset.layout.lines;
  const { decorations: rules } = typeset.positionedRuns();
  expect(textsOf(typeset.layout)).toEqual(["one two", "threefour"]);
  expect(rules.map(({ span, left, right }) => [span, left, right])).toEqual([
    [1, expect.closeTo(await widthOf("one ")), first.width],
    [1, 0, expect.closeTo(await widthOf("three"))],
    [2, rules[1].right, second.width],
  ]);
  expect(rules[1].top).toBeGreaterThan(second.baseline);
  expect(rules[2].bottom).toBeLessThan(second.baseline);
  expect(typeset.layout.ink.bottom).toBe(rules[1].bottom);
});

test.each([
  ["a word", "x".repeat(100_000)],
  ["a grapheme", `x${"\u0301".repeat(99_999)}`],
  ["blanks", `x${" \u200B".repeat(49_999)}x`],
])("%s of 100,000 characters is laid out", async (_, text) => {
  const layout = await wrap(plinth, { text, width: 300 });
  expect(layout.consumed).toBe(100_000);
  expect(layout.lines.every(({ width }) => width <= 300)).toBe(true);
});

test.each([
  ["width", { width: 0 }],
  ["width", { width: -1 }],
  ["height", { height: -1 }],
  ["height", { direction: "TEXT_DIRECTION_TOP_TO_BOTTOM" }],
  ["left", { left: 1e300 }],
  ["line_height", { lineHeight: -1 }],
  ["line_gap", { lineGap: 1e6 }],
  ["min_size", { minSize: 17 }],
  ["ellipsis", { ellipsis: ".".repeat(101) }],
  ["tab_stops[1]", { tabStops: [20, 20] }],
  ["vertical_align", { verticalAlign: "VERTICAL_ALIGN_BOTTOM" }],
  ["spans", { spans: [{ text: "b" }] }],
  ["spans[1].size", { text: "", spans: [{ text: "a" }, { size: 5000 }] }],
  ["spans[0].color", { text: "", spans: [{ color: "reddish" }] }],
  ["style.size", { style: { size: -1 } }],
  ["style.weight", { style: { weight: 50 } }],
  ["style.width_scale", { style: { widthScale: 11 } }],
  ["style.letter_spacing", { style: { letterSpacing: 1e5 } }],
  ["style.fallbacks", { style: { fallbacks: Array(17).fill("serif") } }],
  ["style.color", { style: { color: "reddish" } }],
  ["style.shadow.color", { style: { shadow: { color: "reddish" } } }],
  ["style.outline.width", { style: { outline: { width: 1001 } } }],
  ["style.language", { style: { language: "../en" } }],
  ["style.language", { hyphenation: "HYPHENATION_AUTO" }],
])("a bad %s is refused by name", async (field, more) => {
  await refused(wrap(plinth, { text: "a", width: 100, ...more }), "FIELD_INVALID", { field: `block.${field}` });
});

test("a language without rules is refused", async () => {
  const block = { text: "a", width: 100, hyphenation: "HYPHENATION_AUTO", style: { language: "ja" } };
  expect((await refused(wrap(plinth, block), "FIELD_INVALID")).message).toContain('"ja"');
});
