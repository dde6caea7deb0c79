import type { Fragment } from "../../../platform/db/sql/fragments.js";

/** A set of objects that was found outside the database, such as the matches of a text. A query keeps only these. */
export interface Candidates {
  size: number;
  /** Each is known to be a live object of the query's collection. */
  areLive: boolean;
  /** This tests whether the set is still right, for a query that runs on assumptions. */
  isCurrent: Fragment;
  keys(): AsyncIterable<string[]>;
  /** Returns those that have one of these paths. */
  among(paths: string[]): Promise<this>;
}
