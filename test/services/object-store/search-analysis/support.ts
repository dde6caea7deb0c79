import * as analysis from "../../../../server/dist/services/object-store/search/analysis/index.js";
import { Dictionary, packDictionary } from "../../../../server/dist/services/object-store/search/index/dictionary.js";
import { pack, Unpacker } from "../../../../server/dist/services/object-store/search/index/packing.js";

export const { analyzerFor, compileSynonyms, correctQuery, countTypos, highlight, parseQuery, tokenize } = analysis;
export { LANGUAGES } from "../../../../server/dist/services/object-store/search/analysis/analyzer.js";

export const slices = (text, spans) => spans.map(({ start, end }) => [...text].slice(start, end).join(""));

/** Returns the parts of `text` that a query marks. */
export function marked(query, text, { language = "en", format = "plain", synonyms = [] } = {}) {
  const analyzer = analyzerFor(language);
  const parsed = parseQuery(query, analyzer, compileSynonyms(synonyms, analyzer));
  return slices(text, highlight(text, parsed, analyzer, { format })?.matches ?? []);
}

export const dictionaryOf = async (entries) =>
  new Dictionary(new Unpacker(pack(await packDictionary(entries, () => undefined))));
