// Case, accents and words are settled here and compared as bytes, so that no database's locale has a say.
// Stored search terms are made by these functions, so changing one needs a rebuild (db/rebuilds.ts). Unique values and
// login names rest on `foldCase` and `foldCaseAndAccents`: if those folded more, stored values could collide.

const ASCII = /^\p{ASCII}*$/u;
/** Latin, Greek and Cyrillic accents (but й is a letter of its own), Hebrew and Arabic vowel points, variation selectors. */
const ACCENTS =
  /(?<!и)\u0306|[\u0300-\u0305]|[\u0307-\u036f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u0591-\u05bd]|[\u05c1-\u05c2]|[\u064b-\u065f]|[\ufe00-\ufe0f]/gu;
/** Letters that readers take for accented ones or for pairs, and that Unicode does not take apart. */
const PLAIN: Record<string, string> = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", æ: "ae", œ: "oe" };
/** Soft hyphens, joiners, direction marks, controls that are no white space, and the Arabic stretching stroke. */
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640]|(?!\p{White_Space})\p{Cc}/gu;
/** Signs that keyboards, word processors and typesetters write for each other. */
const VARIANTS: [RegExp, string][] = [
  [/[`´‘’‚‛′‹›ʹʻʼʽ՚׳ꞌ]/g, "'"],
  [/[“”„‟″«»ʺ״]/g, '"'],
  [/[\p{Dash}\u02d7\u2043]/gu, "-"],
  [/(?![ \t\r\n])\p{White_Space}/gu, " "],
  [/…/g, "..."],
];
/** Text that has none of the above. */
const PLAIN_ASCII = /^[\n -_a-~]*$/;
/** A character of Thai, Lao, Burmese, Khmer, Japanese or Chinese, which have no spaces between words. PostgreSQL reads it too. */
export const UNSPACED =
  "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u9fff\uf900-\ufaff\uff66-\uff9f\u{20000}-\u{3ffff}]";
const LETTER = "[\\p{L}\\p{N}\\p{M}_]";
const LETTER_RUN = new RegExp(`${LETTER}+`, "gu");
/** Each letter of an unspaced script counts as a word, so that its real words are found as words in a row. */
const WORD = new RegExp(`(?:(?!${UNSPACED})${LETTER})+|${LETTER}\\p{M}*`, "gu");
const THIRTY_MARKS = /(?:(?!\u034f)\p{M}|[\uff9e\uff9f]){30}(?=(?!\u034f)\p{M}|[\uff9e\uff9f])/gu;

/** Sorting a run of marks takes the square of its length, so a joiner parts runs longer than any language has. */
export const normalize = (text: string, form: string): string => text.replace(THIRTY_MARKS, "$&\u034f").normalize(form);

/** "Straße" and "STRASSE" become one text, and so do composed and decomposed accents. */
export function foldCase(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  // The round trip would turn Turkish ı into i.
  const folded = normalize(text, "NFD").replace(/[^ı]+/g, (run) => run.toLowerCase().toUpperCase().toLowerCase());
  return folded.replaceAll("ς", "σ").normalize("NFC");
}

export function foldCaseAndAccents(text: string): string {
  if (ASCII.test(text)) return text.toLowerCase();
  const narrow = text.replace(/[\uff01-\uff9f]+/g, (wide) => normalize(wide, "NFKC"));
  const bare = foldCase(narrow).normalize("NFD").replace(ACCENTS, "");
  return normalize(
    bare.replace(/[øłđðħıæœ]/g, (letter) => PLAIN[letter] ?? letter),
    "NFC",
  );
}

/** The form in which words and substrings are found: also without invisible characters, and with one form of each sign. */
export function foldForSearch(text: string): string {
  if (PLAIN_ASCII.test(text)) return text.toLowerCase();
  const folded = foldCaseAndAccents(text.replace(INVISIBLE, ""));
  return VARIANTS.reduce((result, [variants, plain]) => result.replace(variants, plain), folded);
}

/** What `foldForSearch` starts with for every text that starts so. Outside ASCII, the last letter may join the next. */
export function foldedStart(start: string): string {
  const folded = foldForSearch(start);
  return /\P{ASCII}$/u.test(folded) ? folded.replace(/(^|\P{M})\p{M}*$/u, "") : folded;
}

export const letterRunsOf = (folded: string): string[] => folded.match(LETTER_RUN) ?? [];

/** The words of a folded text. */
export const wordsOf = (folded: string): string[] => folded.match(WORD) ?? [];

/**
 * Puts A before and Z after each word of a folded text, which has no capitals of its own.
 * Whole words and word starts are then found as plain substrings.
 */
export const markWords = (folded: string): string => folded.replace(WORD, "A$&Z");
