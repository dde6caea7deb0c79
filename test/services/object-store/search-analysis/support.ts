import * as analysis from "../../../../server/dist/services/object-store/search/analysis/index.js";

export const { analyzerFor, compileSynonyms, correctQuery, findTypos, highlight, parseQuery, tokenize } = analysis;
export { LANGUAGES } from "../../../../server/dist/services/object-store/search/analysis/analyzer.js";

export const slices = (text, spans) => spans.map(({ start, end }) => [...text].slice(start, end).join(""));

/** Returns the parts of `text` that a query marks. */
export function marked(query, text, { language = "en", format = "plain", synonyms = [] } = {}) {
  const analyzer = analyzerFor(language);
  const parsed = parseQuery(query, analyzer, compileSynonyms(synonyms, analyzer));
  return slices(text, highlight(text, parsed, analyzer, { format })?.matches ?? []);
}
