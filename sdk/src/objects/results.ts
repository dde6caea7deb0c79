// What the reads of a collection return.
import type { Highlight, ValueCount } from "../gen/plinth/v1/object_store.js";

/** A stored object, with fields of your type. They are not checked against it: a definition does that. */
export interface Doc<Fields> {
  id: string;
  path: string;
  fields: Fields;
  etag: string;
  createTime: Date;
  updateTime: Date;
  /** Where the `query` matches the object. Only a search with `highlight` sets this. */
  highlights?: Highlight[];
}

export interface ResultPage<Fields, Facet extends string = never> {
  docs: Doc<Fields>[];
  nextPageToken: string;
  /** The number of all matches, if the query set `count`. */
  totalSize: number | undefined;
  /** For each facet, how many objects hold each value, with the most common first. */
  facets: Record<Facet, ValueCount[]>;
  /** With a `query`, this is true if no object holds all of its words, so that the matches hold only some. */
  partial?: boolean;
  /** With a `query`, this is the text to offer as "Did you mean", or empty if no word seems misspelled. */
  correctedQuery?: string;
}
