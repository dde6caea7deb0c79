// A worker process can reach neither the database nor the network. So before a task runs, the main process resolves the
// fonts and the `url` and `image_id` sources that its request names to local files, and releases them when it has ended.
import { checkLimit } from "../../api/limits.js";
import type { SiteFonts } from "../../graphics/text/fonts/fonts.js";
import type { Borrowed } from "../../platform/blobs/file-store.js";
import type { ScratchFile } from "../../platform/files/scratch.js";
import type { Platform } from "../../platform/index.js";
import type { SiteRunner, SiteTasks, TaskOwner } from "../../platform/workers/site-tasks.js";
import { FontRegistry } from "./font-registry.js";
import { checkExternalImages, type FoundSource, fetchRequestFor, referencesIn } from "./references.js";
import { StoredImages } from "./stored-images.js";

const RESOLVE_CONCURRENCY = 4;

/** The message that a task's worker receives. */
export interface TaskInput<Request = unknown> {
  request: Request;
  fonts: SiteFonts;
  /** Maps each `keyOfImage` to a local path. */
  files: Map<string, string>;
}

/** Resolves a `url` or `image_id` source to a local file, which the caller must release. */
export type ResolveImage = (found: FoundSource, owner: TaskOwner) => Promise<Borrowed & { size: number }>;

export class Assets {
  readonly fonts: FontRegistry;
  readonly images: StoredImages;

  constructor(private readonly platform: Platform) {
    this.fonts = new FontRegistry(platform);
    this.images = new StoredImages(platform);
  }

  /** The default resolver caches nothing: it fetches a URL each time. */
  readonly resolveImage: ResolveImage = async (found, { caller, signal }) => {
    const { kind } = found.source;
    if (kind?.$case === "imageId") return this.images.borrow(caller.site.id, kind.value);
    const body = (await this.platform.fetcher.fetch(fetchRequestFor(found), signal)).body as ScratchFile;
    return { path: body.path, size: body.size, release: () => body.remove() };
  };

  /**
   * Returns a function that runs the tasks of a table that was wrapped by `withAssets` (services/assets/tasks.ts).
   *
   *     const run = assets.runner<ImageTasks>();
   *     const info = await run("quick", "inspect", { source }, context);
   */
  runner<Table extends SiteTasks>(resolveImage = this.resolveImage): SiteRunner<Table> {
    const { workers, limits } = this.platform;
    const run: SiteRunner<SiteTasks> = async (lane, name, request, owner) => {
      const { families, fontUse, sources } = referencesIn(request);
      const pending = [...checkExternalImages(sources, owner, limits)];
      const borrowed: Borrowed[] = [];
      const files = new Map<string, string>();
      let bytes = 0;
      async function resolve([key, found]: [string, FoundSource]): Promise<void> {
        const file = await resolveImage(found, owner);
        borrowed.push(file);
        files.set(key, file.path);
        bytes += file.size;
        checkLimit(limits, "stream_bytes", bytes, "the size in bytes of the url and image_id sources");
      }

      // Only the worker reads an SVG, so it asks for the families that the file names.
      const lookUps: Promise<SiteFonts>[] = [];
      const answer = (named: unknown) => {
        const lookUp = this.fonts.resolve(owner.caller.site.id, named as string[], borrowed);
        lookUps.push(lookUp);
        return lookUp;
      };

      try {
        const fonts = await this.fonts.resolve(owner.caller.site.id, families, borrowed, fontUse);
        while (pending.length) {
          // A failure waits for the rest of its batch, so that no file is borrowed after the others were released.
          const outcomes = await Promise.allSettled(pending.splice(0, RESOLVE_CONCURRENCY).map(resolve));
          for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
        }
        const runTask = workers.runner<Record<string, (input: TaskInput) => Promise<unknown>>>();
        return await runTask(
          lane,
          name,
          { request, fonts, files },
          { caller: owner.caller, signal: owner.signal, answer },
        );
      } finally {
        await Promise.allSettled(lookUps);
        for (const file of borrowed) await file.release();
      }
    };
    return run as SiteRunner<Table>;
  }
}
