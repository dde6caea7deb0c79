// Stop words are indexed like all others, and only a query treats them apart. So these lists may change without a
// rebuild. Orama's lists come first, as most keep to function words. `stopword` supplies the languages that Orama
// lacks, and Spanish, for which Orama's list has many nouns and adjectives.
import { createRequire } from "node:module";
import type { IsoCode } from "multilingual-stemmer";

/** A list is loaded when its language is first searched. */
const load = createRequire(import.meta.url);

const IN_STOPWORD: Partial<Record<IsoCode, string>> = {
  ca: "cat",
  cs: "ces",
  eo: "epo",
  es: "spa",
  et: "est",
  eu: "eus",
  fa: "fas",
  hi: "hin",
  pl: "pol",
  st: "sot",
};

/** Returns the stop words of a language, given by its code and its English name. */
export function stopWordsOf(code: IsoCode, name: string): string[] {
  // Neither package has a list for Yiddish.
  if (code === "yi") return [];
  const key = IN_STOPWORD[code];
  if (key) return load("stopword")[key];
  const words: string[] = load(`@orama/stopwords/${name}`).stopwords;
  return code === "en" ? ["a", ...words] : words;
}
