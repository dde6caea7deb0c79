import { describe, expect, test } from "vitest";
import { condition, fill, ids, newStore } from "../../support/store.ts";

const SPELLINGS = {
  apostrophes: [..."'’‘ʼ´`′＇"].map((sign) => `O${sign}Neil`),
  quotes: ['"Faust" II', "„Faust“ II", "«Faust» II", "“Faust” II"],
  hyphens: [..."-‐‑‒–—−－"].map((sign) => `Baden${sign}Baden`),
  invisible: ["", "\u00ad", "\u200b", "\u200c", "\u200d", "\u200e", "\u2060", "\ufeff"].map((sign) => `Dampf${sign}er`),
  spaces: [..." \u00a0\u2009\u202f\u3000"].map((space) => `10${space}kg`),
  ellipses: ["so…what", "so...what"],
  stretched: ["كتاب", "كتـــاب"],
};

describe.each([false, true])("with words_indexed %s", (wordsIndexed) => {
  test("every spelling of a text finds every other", async () => {
    const store = await newStore();
    await store.defineCollection({ collection: "/T", fields: [{ name: "text", wordsIndexed }] });
    for (const [kind, texts] of Object.entries(SPELLINGS))
      await fill(store, Object.fromEntries(texts.map((text, at) => [`/T/${kind}${at}`, { text: `a ${text} z` }])));
    for (const [kind, texts] of Object.entries(SPELLINGS)) {
      for (const [at, text] of texts.entries()) {
        const operator = ["WORD", "CONTAINS", "WORD_START"][at % 3];
        const found = await ids(store, { collection: "/T", filter: condition("text", operator, text) });
        expect(found, `${operator} ${text}`).toEqual(texts.map((_, at) => kind + at));
      }
    }
    expect(await ids(store, { collection: "/T", filter: condition("text", "WORD", "Dampf") })).toEqual([]);
  });

  test("words are found in scripts that have no spaces", async () => {
    const store = await newStore();
    await store.defineCollection({ collection: "/T", fields: [{ name: "text", wordsIndexed }] });
    await fill(store, { "/T/zh": { text: "我在北京买iPhone手机" }, "/T/th": { text: "เรียนภาษาไทยที่บ้าน" } });
    const find = (operator, text) => ids(store, { collection: "/T", filter: condition("text", operator, text) });
    for (const operator of ["WORD", "WORD_START"]) {
      const found = await Promise.all(["北京", "iphone", "ไทย", "京北", "phone"].map((text) => find(operator, text)));
      expect(found).toEqual([["zh"], ["zh"], ["th"], [], []]);
    }
  });
});
