// Case, accents and words are settled here and compared as bytes, so that no database's locale has a say.
// Stored search terms are made by these functions: changing one needs a migration.

const ASCII = /^\p{ASCII}*$/u;
/** Latin, Greek and Cyrillic accents (but й is a letter of its own), Hebrew and Arabic vowel points, variation selectors. */
const ACCENTS =
  /(?<!и)\u0306|[\u0300-\u0305]|[\u0307-\u036f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u0591-\u05bd]|[\u05c1-\u05c2]|[\u064b-\u065f]|[\ufe00-\ufe0f]/gu;
/** Letters that readers take for accented ones or for pairs, and that Unicode does not take apart. */
const PLAIN: Record<string, string> = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", æ: "ae", œ: "oe" };
const WORD = /[\p{L}\p{N}\p{M}_]+/gu;
const THIRTY_MARKS = /(?:(?!\u034f)\p{M}|[\uff9e\uff9f]){30}(?=(?!\u034f)\p{M}|[\uff9e\uff9f])/gu;

/** Sorting a run of marks takes the square of its length, so a joiner parts runs longer than any language has. */
const normalize = (text: string, form: string) => text.replace(THIRTY_MARKS, "$&\u034f").normalize(form);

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

/** The words of a folded text. */
export const wordsOf = (folded: string): string[] => folded.match(WORD) ?? [];

/**
 * Puts A before and Z after each word of a folded text, which has no capitals of its own.
 * Whole words and word starts are then found as plain substrings.
 */
export const markWords = (folded: string): string => folded.replace(WORD, "A$&Z");
