// Text analysis for ranked search. It is pure and synchronous, and knows nothing of objects or of the database.
export { type Analyzer, analyzerFor } from "./analyzer.js";
export { highlight } from "./highlight.js";
export { correctQuery, parseQuery } from "./query.js";
export type { Query, QueryWord } from "./query-types.js";
export { compileSynonyms, type Synonyms } from "./synonyms.js";
export { tokenize } from "./tokens.js";
export { countTypos, hasDigit } from "./typos.js";
export type { TextFormat } from "./visible-text.js";
