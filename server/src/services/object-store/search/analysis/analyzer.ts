// An analyzer turns one word, as it was written, into the terms and stems under which it is found.
import { createStemmer, type IsoCode } from "multilingual-stemmer";
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import { foldForSearch, normalize } from "../../../../lib/text/folding.js";
import { stopWordsOf } from "./stop-words.js";
import { APOSTROPHES } from "./words.js";

/** The languages that Snowball has a stemmer for. */
const NAMES: Record<IsoCode, string> = {
  ar: "arabic",
  ca: "catalan",
  cs: "czech",
  da: "danish",
  de: "german",
  el: "greek",
  en: "english",
  eo: "esperanto",
  es: "spanish",
  et: "estonian",
  eu: "basque",
  fa: "persian",
  fi: "finnish",
  fr: "french",
  ga: "irish",
  hi: "hindi",
  hu: "hungarian",
  hy: "armenian",
  id: "indonesian",
  it: "italian",
  lt: "lithuanian",
  ne: "nepali",
  nl: "dutch",
  no: "norwegian",
  pl: "polish",
  pt: "portuguese",
  ro: "romanian",
  ru: "russian",
  sr: "serbian",
  st: "sesotho",
  sv: "swedish",
  ta: "tamil",
  tr: "turkish",
  yi: "yiddish",
};
export const LANGUAGES = Object.keys(NAMES) as readonly IsoCode[];

const CODES = new Map<string, IsoCode>([
  ...LANGUAGES.flatMap((code) => [[code, code] as const, [NAMES[code], code] as const]),
  ["nb", "no"],
  ["nn", "no"],
  // Snowball's Serbian stemmer is also meant for Bosnian and Croatian.
  ["bs", "sr"],
  ["hr", "sr"],
]);

/** Writers of these languages spell out these letters where a keyboard lacks them. */
const DIGRAPHS: Record<string, string> = { ä: "ae", ö: "oe", ü: "ue", å: "aa", ø: "oe" };
const WITH_DIGRAPHS = new Set(["de", "da", "no", "sv"]);
/** Arabic and Persian keyboards type different characters for the same letters. */
const ARABIC_LETTERS: Record<string, string> = { ى: "ي", ی: "ي", ک: "ك", ة: "ه" };

/** A longer term is cut to this many UTF-16 code units. */
const MAX_TERM_LENGTH = 64;
const MAX_CACHED_WORDS = 30_000;

const PLAIN_WORD = /^[a-zA-Z\d]+$/;
const LOWER_CASE_WORD = /^[a-z]+$/;
const NOT_IN_TERMS = /[^\p{L}\p{N}\p{M}\p{Cn}.+#]|\p{Default_Ignorable_Code_Point}/gu;
const APOSTROPHE = new RegExp(APOSTROPHES, "g");
const POSSESSIVE = new RegExp(`^(.+)${APOSTROPHES}s$`, "i");
const THOUSANDS = /^[1-9]\d{0,2}(\.\d{3})+(?![\d.])/;

export interface Form {
  /** The word without case, accents and apostrophes. */
  term: string;
  stem: string;
}

export class Analyzer {
  readonly #stemmer: ((word: string) => string) | undefined;
  readonly #forms = new Map<string, Form[]>();
  #stopWords: Set<string> | undefined;

  /** The language's code, or "" for the analyzer that has no stems and no stop words. */
  readonly code: IsoCode | "";

  constructor(code: IsoCode | "") {
    this.code = code;
    this.#stemmer = code ? createStemmer(code) : undefined;
  }

  /** Returns a word's own form, then its other spellings. A word that folds to nothing has none. */
  formsOf(word: string): Form[] {
    const known = this.#forms.get(word);
    if (known) return known;
    if (this.#forms.size >= MAX_CACHED_WORDS) this.#forms.clear();
    // V8 keeps a whole text in memory for as long as a slice of 13 or more units is in use, so those are copied.
    const own = word.length < 13 ? word : Buffer.from(cut(word, 2 * MAX_TERM_LENGTH)).toString();
    const forms = PLAIN_WORD.test(own) && this.code !== "tr" ? this.#plainForms(own) : this.#allForms(own);
    this.#forms.set(own, forms);
    return forms;
  }

  /** Accents count here, so that French `dés` is told from `des`. */
  isStopWord(word: string): boolean {
    const { code } = this;
    if (!code) return false;
    this.#stopWords ??= new Set(stopWordsOf(code, NAMES[code]).map((stop) => this.#lowerCase(stop)));
    return this.#stopWords.has(this.#lowerCase(word));
  }

  #plainForms(word: string): Form[] {
    const term = word.toLowerCase().slice(0, MAX_TERM_LENGTH);
    return [{ term, stem: (!/\d/.test(term) && this.#stemmer?.(term)) || term }];
  }

  #allForms(word: string): Form[] {
    const lower = this.#lowerCase(word).replaceAll(",", ".").replace(NOT_IN_TERMS, "");
    const term = fold(lower);
    if (!term) return [];
    const stem = this.#stem(lower, term);
    const forms = [{ term, stem }];
    const add = (other: Form) => {
      if (!forms.some((form) => form.term === other.term && form.stem === other.stem)) forms.push(other);
    };
    // Stemmers read accents, so a word that is typed without them can have another stem.
    add({ term, stem: this.#stem(term, term) });
    if (WITH_DIGRAPHS.has(this.code))
      add({ term: fold(lower.replace(/[äöüåø]/g, (letter) => DIGRAPHS[letter] ?? letter)), stem });
    const owner = POSSESSIVE.exec(word)?.[1];
    if (owner) for (const form of this.formsOf(owner)) add(form);
    const number = term.replace(THOUSANDS, (digits) => digits.replaceAll(".", ""));
    if (number !== term) add({ term: number, stem: number });
    return forms;
  }

  #stem(word: string, term: string): string {
    return (this.#stemmer && !/\d/.test(term) && fold(this.#stemmer(word))) || term;
  }

  #lowerCase(word: string): string {
    if (LOWER_CASE_WORD.test(word)) return word;
    const composed = normalize(word.replace(APOSTROPHE, "'"), "NFKC").replaceAll("İ", "i");
    return (this.code === "tr" ? composed.replaceAll("I", "ı") : composed).toLowerCase();
  }
}

function fold(word: string): string {
  const folded = foldForSearch(word)
    .replace(/[ىیکة]/g, (letter) => ARABIC_LETTERS[letter] ?? letter)
    // Each katakana lies at a fixed distance from the hiragana of the same sound.
    .replace(/[ァ-ヶヽヾ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60))
    .replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
  return cut(folded, MAX_TERM_LENGTH);
}

const cut = (text: string, length: number): string =>
  text.length > length ? text.slice(0, length).replace(/[\ud800-\udbff]$/, "") : text;

const analyzers = new Map<string, Analyzer>();

/** Takes a tag such as "de-CH" or "pt_BR", or an English name. Any other text gets the analyzer without a language. */
export function analyzerFor(language: string): Analyzer {
  const code = CODES.get(language.trim().toLowerCase().split(/[-_]/, 1)[0] ?? "") ?? "";
  return getOrInsert(analyzers, code, () => new Analyzer(code));
}
