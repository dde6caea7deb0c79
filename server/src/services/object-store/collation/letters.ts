// What the sort keys and the script that writes their alphabets (scripts/alphabets.mjs) must agree on.
import { foldCase, normalize } from "../../../lib/text/folding.js";

/**
 * The signs of the alphabets' notation, none of which is left in a text by `lettersOf`. An alphabet is a list of entries,
 * in order and separated by spaces. "ä＝æ" are letters that sort as one, "æ＞ae" is a letter that sorts as several, and
 * "12～40" stands for those entries of the root alphabet. The first entry holds what is ignored, such as accents.
 */
export const [SAME, EXPANDS, RANGE] = ["＝", "＞", "～"];

/** In these languages, the lower case of I is ı. */
export const isTurkic = (locale: string): boolean => /^(tr|az)(-|$)/i.test(locale);

/** Spells a text as the alphabets do: in lower case, decomposed, and with Thai and Lao vowels after their consonant. */
export function lettersOf(text: string): string {
  return foldCase(normalize(text, "NFKD"))
    .normalize("NFD")
    .replace(/(\p{Logical_Order_Exception})(\p{L})/gu, "$2$1");
}
