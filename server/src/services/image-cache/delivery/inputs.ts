import { notFound, PlinthError } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import type { SiteRunner, SiteTasks } from "../../../platform/workers/site-tasks.js";
import { type Assets, keyOfImage, type ResolveImage, referencesIn } from "../../assets/index.js";
import type { ServiceHost } from "../../host.js";
import { findImageFiles, type ImageFile } from "../originals/files.js";
import type { ImageCacheSettings } from "../settings.js";
import type { CacheTasks } from "../tasks.js";
import { sourceTag } from "./cache/entries.js";
import type { Copy, Origins } from "./origins.js";
import type { TransformSpec } from "./transform-specs.js";

/** What a recipe is made with at this moment. */
export interface Inputs {
  /** Changes with the recipe, and with any of its pictures and fonts. */
  version: string;
  /** By `sourceTag`. */
  sources: string[];
  /** Its different stored pictures. */
  imageIds: string[];
  /** When the first of its fetched sources goes stale. */
  freshUntil: number;
  /** It has a step whose size only the pixels tell. */
  trims: boolean;
  /** Throws if one of its stored pictures has been deleted since. */
  checkStored(): Promise<unknown>;
  /** The cache was seen to have no result of the recipe, a moment ago. */
  isNew: boolean;
  /** That of the main source, if it has one. */
  downscaled: ImageFile["downscaled"];
  /** Runs jobs on these very pictures. */
  run: SiteRunner<CacheTasks>;
}

export interface InputParts extends ServiceHost<ImageCacheSettings> {
  assets: Assets;
  origins: Origins;
}

/** Throws if a stored picture is gone, or a URL cannot be fetched. */
export async function findInputs(
  { siteId, request, key }: TransformSpec,
  parts: InputParts,
  signal: AbortSignal,
): Promise<Inputs> {
  const { sources, families, trims } = referencesIn(request);
  const ids = sources.flatMap(({ source: { kind } }) => (kind?.$case === "imageId" ? kind.value : []));
  async function checkStored() {
    const found = await findImageFiles(parts.database.sql, siteId, ids, key);
    const missing = ids.find((id) => !found.has(id));
    if (missing !== undefined) throw notFound("image", missing);
    return found;
  }
  const stored = await checkStored();

  const files = new Map<string, ImageFile | Copy>();
  const tags = new Set<string>();
  const versions = [key, ...(await parts.assets.fonts.versionsOf(siteId, families))];
  let freshUntil = Number.POSITIVE_INFINITY;
  for (const found of sources) {
    const name = keyOfImage(found.source);
    if (!name || files.has(name)) continue;
    const { kind } = found.source;
    tags.add(sourceTag(siteId, kind));
    if (kind?.$case === "imageId") files.set(name, stored.get(kind.value) as ImageFile);
    else {
      const copy = await parts.origins.copyOf(siteId, found, signal);
      files.set(name, copy);
      versions.push(copy.digest);
      freshUntil = Math.min(freshUntil, copy.details.freshUntil);
    }
  }

  const resolveImage: ResolveImage = async ({ source }) => {
    const file = files.get(keyOfImage(source) as string) as ImageFile | Copy;
    const borrowed = await ("blobId" in file ? parts.blobs.borrow(siteId, file.blobId) : parts.origins.borrow(file));
    return { ...borrowed, size: file.size };
  };
  const runTask = parts.assets.runner<SiteTasks>(resolveImage);
  const run: SiteRunner<SiteTasks> = (...task) =>
    runTask(...task).catch(async (error: unknown) => {
      // The origin may have sent a file that was still being written.
      if (error instanceof PlinthError && error.reason === "IMAGE_UNREADABLE")
        for (const file of files.values()) if (!("blobId" in file)) await parts.origins.doubt(file);
      throw error;
    });
  const main = request.source?.kind;
  const version = digest(versions.join()).toString("hex");
  return {
    version,
    sources: [...tags],
    freshUntil,
    trims,
    checkStored,
    isNew: files.size === stored.size && [...stored.values()].some(({ hasResults }) => !hasResults),
    imageIds: [...stored.keys()],
    downscaled: main?.$case === "imageId" ? stored.get(main.value)?.downscaled : undefined,
    run: run as SiteRunner<CacheTasks>,
  };
}
