import type { Field, Path, Store, WriteSession } from "../object-store/index.js";
import type { ImageCache, ImageCacheParts } from "./image-cache.js";

/** What grabs, mirrors and spools stand on. */
export interface UpkeepParts extends ImageCacheParts {
  imageCache: ImageCache;
  store: Store;
  userTypes: { during(session: WriteSession): Promise<Map<string, UserFields>> };
  /** Has work started once the public URL is known, and stopped before the parts that it uses. */
  inBackground(work: { start(): void; stop(): Promise<void> }): void;
}

/** Where a type of user keeps its login names and its address. */
interface UserFields {
  collection: Path;
  nameFields: { source: Path; field: Field }[];
  settings: { emailField: string };
}
