import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ALPHABETS } from "../../../server/dist/services/object-store/collation/alphabets.js";
import { resolveLocale, sortKey } from "../../../server/dist/services/object-store/collation/sort-key.js";

const COMMON = "a b c d e h i j l n o s t u y z A I S Z é ñ ö ä å ü ß æ ø č ł - . _ 0 1 2 10 007";
const LETTERS = {
  en: "œ ω я",
  sv: "v w þ Å",
  da: "aa Aa",
  "de-u-co-phonebk": "ae oe ue",
  cs: "ch Ch ř š ž",
  hu: "cs ccs dz dzs gy ly sz ssz zs ő ű",
  hr: "dž lj nj ć đ",
  "es-u-co-trad": "ch ll",
  pl: "ą ć ę ń ó ś ź ż",
  tr: "ı İ ç ğ ş",
  lt: "ą į ų",
  vi: "ă â ậ đ ê ệ ơ ư ờ",
  uk: "г ґ е є и і ї й я Я",
  ru: "е ё ж и й Ё",
  el: "α ά σ ς Ω",
  ar: "ا أ ب ة ت ي",
  hi: "क का कि ख क़ ह",
  th: "ก เก แข ขา ไม่",
  ko: "가 각 나 한",
  ja: "あ ア か が カ ん 亜 山 川",
  "zh-CN": "啊 北 京 上 海 中",
  "zh-TW": "一 北 京 上 海 臺",
};

test.each(Object.entries(LETTERS))("keys for %s sort as ICU sorts", (tag, own) => {
  const locale = resolveLocale(tag, "locale");
  const { compare } = new Intl.Collator(tag, { numeric: true, sensitivity: "base" });
  const letter = fc.oneof(...[COMMON, own].map((letters) => fc.constantFrom(...letters.split(" "))));
  // Case is folded first, so the keys take "sZ", "aA" and "ß" for parts of a contraction, where ICU does not.
  const text = fc
    .string({ unit: letter, maxLength: 4 })
    .filter((one) => !/^(hu|da)$/.test(tag) || !/ß|.[A-Z]/.test(one));
  const texts = fc.sample(text, { seed: 1, numRuns: 2000 }).sort(compare);
  const keys = texts.map((text) => Buffer.from(sortKey(text, locale)));
  const wrong = texts.flatMap((text, at) =>
    at && keys[at - 1].compare(keys[at]) !== compare(texts[at - 1], text) ? `${texts[at - 1]} | ${text}` : [],
  );
  expect(wrong.slice(0, 5)).toEqual([]);
});

test("numbers of any length are in order, and spaces come before everything", () => {
  const texts = [
    "a z",
    "a-",
    "a9",
    "a10",
    "a١١",
    "a12",
    `a${"9".repeat(9)}`,
    `a1${"0".repeat(9)}`,
    `a${"1".repeat(300)}`,
    "aa",
    "a😀",
  ];
  const keys = texts.map((text) => sortKey(text, "und"));
  expect(keys.toReversed().sort()).toEqual(keys);
});

test("the keys are those that have been stored; other keys need a rebuild", () => {
  const text = `${COMMON} ${Object.values(LETTERS)}`;
  const keys = ["sv", "hu", "tr", "th"].map((locale) => sortKey(text, locale));
  expect(createHash("sha256").update(`${ALPHABETS}${keys}`).digest("hex").slice(0, 16)).toBe("5f58db8d1576a35a");
});
