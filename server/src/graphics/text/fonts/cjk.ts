// Chinese, Japanese and Korean share the code points of Han characters and punctuation, but draw many differently.
import { CJK_FAMILIES } from "./built-in.js";

/** This is the ISO 15924 tag of a writing system that uses Han characters. */
export type CjkSystem = keyof typeof CJK_FAMILIES;

const ANY_CJK =
  /[\u1100-\u11FF\u2E80-\u9FFF\uAC00-\uD7FF\uD840-\uD8BF\uF900-\uFAFF\uFE10-\uFE1F\uFE30-\uFE6F\uFF00-\uFFEF]/;
const OWN_LETTERS: [CjkSystem, RegExp][] = [
  ["Jpan", /[\p{sc=Hira}\p{sc=Kana}]/u],
  ["Kore", /\p{sc=Hang}/u],
  ["Hant", /\p{sc=Bopo}/u],
];

/** Guesses by the letters that only one system has. Han characters alone are taken for simplified Chinese. */
export function cjkSystemOfText(text: string): CjkSystem | undefined {
  if (!ANY_CJK.test(text)) return undefined;
  return OWN_LETTERS.find(([, letters]) => letters.test(text))?.[0] ?? "Hans";
}

/** The language is a valid BCP 47 tag, or empty. Its likely script decides, so "zh-TW" and "zh-HK" are traditional. */
export function cjkSystemOfLanguage(language: string): CjkSystem | undefined {
  const script = language && new Intl.Locale(language).maximize().script;
  return script && script in CJK_FAMILIES ? (script as CjkSystem) : undefined;
}
