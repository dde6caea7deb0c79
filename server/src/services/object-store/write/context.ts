import type { Limits } from "../../../api/limits.js";
import type { Tx } from "../../../platform/db/database.js";
import type { Catalog } from "../definitions/catalog.js";
import type { IndexWriter } from "../search/index/writer.js";

/** A transaction that holds its site's write lock. It is the part of a `WriteSession` that the SQL statements need. */
export interface WriteContext {
  tx: Tx;
  siteId: number;
  limits: Limits;
  /** The time at which the lock was taken, by the database's clock, which all replicas share. */
  now: Date;
  /** The number of the site's last change that has reached the database. Each statement that logs changes advances it. */
  lastChange: number;
  catalog: Catalog;
  searchIndex: IndexWriter;
  /** The paths beneath which this session has erased history. Nothing else may keep their values. */
  erasedTrees: Set<string>;
}
