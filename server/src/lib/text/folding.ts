// Case and accents are folded, and words are split, here. The database then compares only bytes, so its locale does not
// matter. Stored search terms are made by these functions, so changing one needs a rebuild (platform/db/rebuilds.ts).
// Unique values and login names depend on `foldCase` and `foldCaseAndAccents`: if those folded more, stored values
// could collide.

const ASCII = /^\p{ASCII}*$/u;
/**
 * Matches Latin, Greek and Cyrillic accents (but й is a letter of its own), Hebrew and Arabic vowel points, and
 * variation selectors.
 */
const ACCENTS =
  /(?<!и)\u0306|[\u0300-\u0305]|[\u0307-\u036f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u0591-\u05bd]|[\u05c1-\u05c2]|[\u064b-\u065f]|[\ufe00-\ufe0f]/gu;
/** Readers take these letters for accented ones or for pairs, but Unicode does not decompose them. */
const PLAIN: Record<string, string> = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", æ: "ae", œ: "oe" };
/** Matches soft hyphens, joiners, direction marks, controls other than white space, and the Arabic tatweel. */
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\u0640]|(?!\p{White_Space})\p{Cc}/gu;
/** Keyboards, word processors and typesetters use these punctuation marks for each other. */
const VARIANTS: [RegExp, string][] = [
  [/[`´‘’‚‛′‹›ʹʻʼʽ՚׳ꞌ]/g, "'"],
  [/[“”„‟″«»ʺ״]/g, '"'],
  [/[\p{Dash}\u02d7\u2043]/gu, "-"],
  [/(?![ \t\r\n])\p{White_Space}/gu, " "],
  [/…/g, "..."],
];
/** Matches text that has none of the characters above. */
const PLAIN_ASCII = /^[\n -_a-~]*$/;
/**
 * Matches a character of Thai, Lao, Burmese, Khmer, Japanese or Chinese, which have no spaces between words. PostgreSQL
 * uses this pattern too.
 */
export const UNSPACED =
  "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u9fff\uf900-\ufaff\uff66-\uff9f\u{20000}-\u{3ffff}]";
const LETTER = "[\\p{L}\\p{N}\\p{M}_]";
const LETTER_RUN = new RegExp(`${LETTER}+`, "gu");
/** Each letter of an unspaced script counts as a word, so that its real words are found as words in a row. */
const WORD = new RegExp(`(?:(?!${UNSPACED})${LETTER})+|${LETTER}\\p{M}*`, "gu");
const THIRTY_MARKS = /(?:(?!\u034f)\p{M}|[\uff9e\uff9f]){30}(?=(?!\u034f)\p{M}|[\uff9e\uff9f])/gu;

/** Normalizing a run of marks takes quadratic time, so a joiner splits the runs that are longer than any language has. */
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

/** Folds text for word and substring search: it also drops invisible characters, and unifies punctuation. */
export function foldForSearch(text: string): string {
  if (PLAIN_ASCII.test(text)) return text.toLowerCase();
  const folded = foldCaseAndAccents(text.replace(INVISIBLE, ""));
  return VARIANTS.reduce((result, [variants, plain]) => result.replace(variants, plain), folded);
}

/**
 * Returns a prefix of the folded form of every text that begins with `start`. Outside ASCII, the last letter may
 * combine with the next, and is dropped.
 */
export function foldedStart(start: string): string {
  const folded = foldForSearch(start);
  return /\P{ASCII}$/u.test(folded) ? folded.replace(/(^|\P{M})\p{M}*$/u, "") : folded;
}

export const letterRunsOf = (folded: string): string[] => folded.match(LETTER_RUN) ?? [];

export const wordsOf = (folded: string): string[] => folded.match(WORD) ?? [];

/**
 * Puts A before and Z after each word of a folded text, which has no capitals of its own.
 * Whole words and word starts are then found as plain substrings.
 */
export const markWords = (folded: string): string => folded.replace(WORD, "A$&Z");
