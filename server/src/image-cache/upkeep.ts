import type { Jobs } from "../jobs/jobs.js";
import type { Store } from "../store/index.js";
import type { ImageCache, ImageCacheParts } from "./image-cache.js";

/** What grabs, mirrors and spools stand on. */
export interface UpkeepParts extends ImageCacheParts {
  imageCache: ImageCache;
  store: Store;
  jobs: Jobs;
}
