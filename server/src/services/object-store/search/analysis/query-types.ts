/** The items of a list from the index `from` up to, but not including, the index `to`. */
export interface Range {
  from: number;
  to: number;
}

export interface QueryWord {
  term: string;
  stem: string;
  /** In a text with the same wording, the tokens' positions differ as these do. */
  position: number;
  /** A text need not have this word to match, as it is a stop word among other words. It still counts for the rank. */
  optional: boolean;
  /** The visitor may not have finished typing this word. */
  prefix: boolean;
  typos: 0 | 1 | 2;
  /** The word's place in the raw query, in UTF-16 code units. */
  start: number;
  end: number;
}

/** Another way to match all of a range of the query's words: these words, at their relative positions. */
export interface Alternative extends Range {
  /**
   * "joined" is the same wording in another spelling, such as `tshirt` for `t shirt`. A "variant" is a guess at it, such
   * as "ice cream" for `icecream`, and ranks as another form of the word does.
   */
  kind: "joined" | "variant" | "synonym";
  words: QueryWord[];
}

export interface Query {
  words: QueryWord[];
  /** The words of each range must stand at their relative positions. */
  phrases: Range[];
  alternatives: Alternative[];
}
