// Text analysis for ranked search. It is pure and synchronous, and knows nothing of objects or of the database.
export { type Analyzer, analyzerFor, LANGUAGES } from "./analyzer.js";
export { findTypos, prefixRange } from "./dictionary.js";
export { type Highlight, highlight } from "./highlight.js";
export type { Span } from "./mapped-text.js";
export { correctQuery, MAX_QUERY_WORDS, parseQuery } from "./query.js";
export type { Alternative, Query, QueryWord, Range } from "./query-types.js";
export { compileSynonyms, type Synonyms } from "./synonyms.js";
export { type Token, tokenize } from "./tokens.js";
export type { TextFormat } from "./visible-text.js";
