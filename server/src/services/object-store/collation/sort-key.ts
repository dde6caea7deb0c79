// A sort key is a text whose code points sort as a language sorts the original. No library gives such keys to
// JavaScript, and PGlite's ICU has no languages, so they are made here: each letter becomes its position in the
// language's alphabet. The alphabets are committed data, so stored keys hold whichever ICU Node or the database has.
import { invalidField, quote } from "../../../api/errors.js";
import { ALPHABETS } from "./alphabets.js";
import { EXPANDS, isTurkic, lettersOf, RANGE, SAME } from "./letters.js";

/** Weights are characters. White space sorts first, then the alphabet, and then what it lacks, by code point. */
const [SPACE, FIRST_WEIGHT, UNLISTED] = [" ", 0x80, "\ue000"];

const ALPHABET_OF = new Map(
  ALPHABETS.flatMap(([locales, alphabet]) => locales.split(" ").map((locale) => [locale, alphabet] as const)),
);
const sortKeys = new Map<string, (text: string) => string>();

/** Returns the name of the alphabet for a BCP 47 tag: "de-AT" gives "de", and "zh-TW" gives "zh-Hant". */
export function resolveLocale(tag: string, where: string): string {
  let locale: Intl.Locale;
  try {
    locale = new Intl.Locale(tag);
  } catch {
    throw invalidField(where, `must be a BCP 47 language tag such as "sv" or "de-AT", not ${quote(tag)}`);
  }
  const { baseName, collation } = locale;
  if (locale.toString() !== (collation ? `${baseName}-u-co-${collation}` : baseName))
    throw invalidField(where, `may have no extension but -u-co-, and is ${quote(tag)}`);
  const [language] = baseName.split("-");
  const names = collation ? [`${language}-u-co-${collation}`] : [`${language}-${locale.maximize().script}`, language];
  const name = names.find((one) => one && ALPHABET_OF.has(one));
  if (!name) throw invalidField(where, `names no known order: ${quote(tag)}; "und" is the order of no language`);
  return name;
}

/** `locale` is a result of `resolveLocale`. Texts that differ only in case, accents or leading zeros share a key. */
export function sortKey(text: string, locale: string): string {
  const keyOf = sortKeys.get(locale) ?? compile(locale);
  sortKeys.set(locale, keyOf);
  return keyOf(text);
}

function compile(locale: string): (text: string) => string {
  const weights = weightsOf(locale);
  const contractions = [...weights.keys()].filter(({ length }) => length > 1).sort((a, b) => b.length - a.length);
  const letter = new RegExp([...contractions, "[^]"].join("|"), "gu");
  const weigh = (one: string) => weights.get(one) ?? (/[\s\u0085]/.test(one) ? SPACE : UNLISTED + one);
  // Digits weigh as themselves until their number is known. An unlisted character is never one of them.
  const numberWeight = weigh("0");
  const digits = new Map([..."0123456789"].map((digit) => [weigh(digit), digit]));
  for (const [one, weight] of weights) weights.set(one, digits.get(weight) ?? weight);
  // A longer number is a greater one, so its length comes first, and before that the length of the length.
  const number = (run: string) => {
    const value = run.replace(/^0+/, "");
    return `${numberWeight}${String(value.length).length}${value.length}${value}`;
  };
  const lower = isTurkic(locale) ? (text: string) => text.toLocaleLowerCase("tr") : (text: string) => text;
  return (text) => lettersOf(lower(text)).replace(letter, weigh).replace(/\d+/g, number);
}

function weightsOf(locale: string): Map<string, string> {
  const entriesOf = (name: string) => (ALPHABET_OF.get(name) as string).split(" ");
  const root = entriesOf("und");
  const entries = entriesOf(locale).flatMap((entry) => {
    const [first, last] = entry.split(RANGE);
    return last ? root.slice(Number(first), Number(last) + 1) : entry;
  });
  const weights = new Map<string, string>();
  const parsed = entries.map((entry) => entry.split(EXPANDS) as [letters: string, expansion?: string]);
  for (const [at, [letters]] of parsed.entries())
    for (const one of letters.split(SAME)) weights.set(one, at ? String.fromCharCode(FIRST_WEIGHT + at) : "");
  for (const [letters, expansion] of parsed) {
    if (!expansion) continue;
    // An expansion is two letters, or one contraction twice.
    const halves = [expansion.slice(0, expansion.length / 2), expansion.slice(expansion.length / 2)];
    for (const one of letters.split(SAME)) weights.set(one, halves.map((half) => weights.get(half)).join(""));
  }
  return weights;
}
