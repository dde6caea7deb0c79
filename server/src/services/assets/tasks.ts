// The worker's side of `Assets.runner`.
import { readFile } from "node:fs/promises";
import { FaceCache } from "../../graphics/text/fonts/face-cache.js";
import { Fonts, type SiteFonts } from "../../graphics/text/fonts/fonts.js";
import { GlyphCache } from "../../graphics/text/render/glyph-cache.js";
import type { TaskContext, Tasks } from "../../platform/workers/protocol.js";
import type { TaskInput } from "./assets.js";

export { keyOfImage, protoName } from "./references.js";

export interface AssetTools extends TaskContext {
  faces: FaceCache;
  fonts: Fonts;
  /** Returns the site's fonts of families that a file names, which the main process could not know of. */
  findFonts(families: string[]): Promise<SiteFonts>;
  glyphCache: GlyphCache;
  /** Reads the file of a `url` or `image_id` source, given its `keyOfImage`. */
  readImage(key: string): Promise<Buffer>;
}

// All tasks of a worker process share these caches.
const faces = new FaceCache();
const glyphCache = new GlyphCache();

/** Wraps each task so that it is called with its request and with tools that read the resolved fonts and images. */
export function withAssets(tasks: Record<string, (request: never, tools: AssetTools) => Promise<unknown>>): Tasks {
  const entries = Object.entries(tasks).map(([name, task]) => [
    name,
    async ({ request, fonts, files }: TaskInput<never>, context: TaskContext) => {
      await faces.trim();
      const reads = new Map<string, Promise<Buffer>>();
      function readImage(key: string): Promise<Buffer> {
        if (!reads.has(key)) reads.set(key, readFile(files.get(key) as string));
        return reads.get(key) as Promise<Buffer>;
      }
      return task(request, {
        ...context,
        faces,
        glyphCache,
        fonts: new Fonts(faces, fonts, context.limits),
        findFonts: (families: string[]) => context.ask(families) as Promise<SiteFonts>,
        readImage,
      });
    },
  ]);
  return Object.fromEntries(entries);
}
