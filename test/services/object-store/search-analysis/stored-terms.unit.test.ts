// Indexes hold these terms. If a test here fails, add a migration that asks for a rebuild, and then update the test.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { analyzerFor, LANGUAGES, parseQuery, tokenize } from "./support.js";

const digest = (value) => createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);

/** Each language has an inflected word, and a stop word. */
const SAMPLES = {
  ar: "المكتبات في",
  ca: "cançons amb",
  cs: "knihami ale",
  da: "bøgerne og",
  de: "Häusern und",
  el: "βιβλίων και",
  en: "generously and",
  eo: "librojn kaj",
  es: "canciones de",
  et: "raamatutega ja",
  eu: "liburuak eta",
  fa: "کتابها در",
  fi: "kirjoissa ja",
  fr: "chevaux et",
  ga: "bhfear agus",
  hi: "किताबें और",
  hu: "könyvekben és",
  hy: "համալսարաններում այս",
  id: "membaca adapun",
  it: "libri della",
  lt: "knygomis ir",
  ne: "किताबहरू अनुसार",
  nl: "boeken het",
  no: "bøkene og",
  pl: "książkami ale",
  pt: "livros que",
  ro: "cărţilor prea",
  ru: "книгами не",
  sr: "knjigama gde",
  st: "dibuka empa",
  sv: "böckerna och",
  ta: "புத்தகங்கள் இந்த",
  tr: "kitapları ve",
  yi: "קינדער",
};

test.each(LANGUAGES)("%s has stems and stop words", (language) => {
  const [word, ...stopWords] = parseQuery(SAMPLES[language], analyzerFor(language)).words;
  expect(word.stem).not.toBe(word.term);
  expect(stopWords.filter(({ optional }) => !optional)).toEqual([]);
});

test("every language gives the tokens that it gave before", () => {
  const text = `${Object.values(SAMPLES).join(" ")} Men's T-shirt l'été IŞIK 1,000.5 C++ ｹｰｽ 新しい 커피 ร้อน`;
  expect(digest(["", ...LANGUAGES].map((language) => tokenize(text, analyzerFor(language))))).toMatchInlineSnapshot(
    `"c8cbe6a09553ed43"`,
  );
});

test("markup gives the tokens that it gave before", () => {
  const text = "# a *b*c [d](e) `<f>` <p g=h>i&auml;<b>j</b></p><script>k</script>\n[l]: m\n```n\no\n```";
  expect(digest(["markdown", "html"].map((format) => tokenize(text, analyzerFor(""), format)))).toMatchInlineSnapshot(
    `"e9ede885c97c7e27"`,
  );
});

test("the letters of the main scripts fold as they did before", () => {
  // Unicode has filled these blocks, or has added nothing to them since version 15, which Node 20 has.
  const blocks = [
    [0x20, 0x52f],
    [0x5d0, 0x6ff],
    [0x900, 0x97f],
    [0xe01, 0xe5b],
    [0x1e00, 0x1eff],
    [0x3041, 0x30ff],
    [0xff01, 0xff9f],
  ];
  const characters = blocks.flatMap(([from, to]) =>
    Array.from({ length: to - from + 1 }, (_, at) => String.fromCodePoint(from + at)),
  );
  expect(
    digest(tokenize(characters.map((character) => `a${character}b`).join(" "), analyzerFor(""))),
  ).toMatchInlineSnapshot(`"d885e7ca28264548"`);
});
