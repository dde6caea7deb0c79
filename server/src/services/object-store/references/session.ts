import type { Caller } from "../../../api/caller.js";
import type { Tx } from "../../../platform/db/database.js";
import type { Fields, ObjectRow } from "../objects.js";
import type { Path } from "../paths.js";
import type { WriteContext } from "../write/context.js";

/** The part of a `WriteSession` that references need. Its methods are described there. */
export interface ReferenceSession extends WriteContext {
  caller: Caller | undefined;
  signal: AbortSignal | undefined;
  preload(paths: Path[]): Promise<void>;
  preloadExistence(paths: Path[]): Promise<void>;
  get(path: Path): Promise<ObjectRow | undefined>;
  exists(path: Path, allowExpired: boolean): Promise<boolean>;
  saveUnlinked(before: ObjectRow, fields: Fields): void;
  deleteTrees(paths: Path[]): Promise<void>;
  readerOf(collections: Path[]): Promise<Tx>;
  flush(): Promise<void>;
  clearCache(): void;
}
