// A source is where a query reads. It shows its rows as the table `objects` does, and their index entries as
// `index_entries` does, so the rest of the query engine is the same for all sources.
import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import type { Path } from "../paths.js";
import type { LiveSegment } from "../search/index/live-segment.js";
import type { IndexReader, View } from "../search/index/reader.js";

export interface Source {
  /** This table or subquery has at most one row for each key. A look-up must ask for the order of `key`. */
  readonly rows: Fragment;
  /** This table or subquery has the entries of exactly those rows. */
  readonly entries: Fragment;
  /** These columns, each after a comma, are read with every result (see `VersionColumns`). */
  readonly moreColumns: Fragment;
  /** Returns the source of a collection that a reference leads to. */
  of(collection: Path): Source;
  /** Returns a search index's segments, in which only the documents of this source's rows are live. */
  segmentsIn(index: View, reader: IndexReader): LiveSegment[] | Promise<LiveSegment[]>;
}

/** The tree of objects. No reference leads out of it. */
export const OBJECTS: Source = {
  rows: sql.raw("objects"),
  entries: sql.raw("index_entries"),
  moreColumns: sql.raw(""),
  of: () => OBJECTS,
  segmentsIn: ({ segments }) => segments,
};
