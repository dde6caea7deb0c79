import { PlinthError } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import type { SiteRunner, SiteTasks } from "../../../platform/workers/site-tasks.js";
import { type Assets, keyOfImage, type ResolveImage, referencesIn } from "../../assets/index.js";
import type { ServiceHost } from "../../host.js";
import { type ImageFile, requireImageFiles } from "../originals/files.js";
import type { Intake } from "../originals/intake.js";
import type { ImageCacheSettings } from "../settings.js";
import type { CacheTasks } from "../tasks.js";
import type { Cache } from "./cache/cache.js";
import { sourceTag } from "./cache/entries.js";
import type { OriginCopy, Origins } from "./origins.js";
import type { TransformSpec, TransformSpecs } from "./transform-specs.js";

/** Raise this in a release that draws some request differently, so that earlier releases' results are made again. */
const RENDERER_VERSION = 2;

/**
 * The images and fonts that a transform spec refers to at this moment. A result's cache key starts with their
 * `version`, so nothing has to be invalidated when one of them changes.
 */
export interface Inputs {
  /** A digest that changes with the spec, with any of its images and fonts, and with the renderer. */
  version: string;
  /** The `sourceTag` of each source. */
  sources: string[];
  /** The distinct stored images among the sources. */
  imageIds: string[];
  /** The time at which the first of the fetched sources goes stale. */
  freshUntil: number;
  /** Whether the spec has a trim step, whose result size depends on the pixels. */
  trims: boolean;
  /** Throws if one of the stored images has been deleted since. */
  checkStored(): Promise<unknown>;
  /** Whether the cache had no result of the spec when the inputs were read. */
  isNew: boolean;
  /** The main source, if it is a stored image. */
  mainImage: ImageFile | undefined;
  /** Runs tasks on exactly these files. */
  run: SiteRunner<CacheTasks>;
}

/** The service host, with what the classes of delivery share. */
export interface DeliveryParts extends ServiceHost<ImageCacheSettings> {
  assets: Assets;
  intake: Intake;
  specs: TransformSpecs;
  cache: Cache;
  origins: Origins;
}

/** Throws if a stored image is gone, or a URL cannot be fetched. */
export async function findInputs(
  { siteId, request, key }: TransformSpec,
  parts: DeliveryParts,
  signal: AbortSignal,
): Promise<Inputs> {
  const { sources, families, trims } = referencesIn(request);
  const ids = sources.flatMap(({ source: { kind } }) => (kind?.$case === "imageId" ? kind.value : []));
  const checkStored = () => requireImageFiles(parts.database.sql, siteId, ids, key);
  const stored = await checkStored();

  const files = new Map<string, ImageFile | OriginCopy>();
  const tags = new Set<string>();
  const versions = [RENDERER_VERSION, key, ...(await parts.assets.fonts.versionsOf(siteId, families))];
  let freshUntil = Number.POSITIVE_INFINITY;
  for (const found of sources) {
    const imageKey = keyOfImage(found.source);
    if (!imageKey || files.has(imageKey)) continue;
    const { kind } = found.source;
    tags.add(sourceTag(siteId, kind));
    if (kind?.$case === "imageId") files.set(imageKey, stored.get(kind.value) as ImageFile);
    else {
      const copy = await parts.origins.copyOf(siteId, found, signal);
      files.set(imageKey, copy);
      versions.push(copy.digest);
      freshUntil = Math.min(freshUntil, copy.details.freshUntil);
    }
  }

  // Only a worker knows which families an SVG names, so its results follow all of the site's fonts.
  if ([...files.values()].some((file) => ("blobId" in file ? file : file.details).isSvg !== false))
    versions.push(...(await parts.assets.fonts.versionsOf(siteId, await parts.assets.fonts.familiesOf(siteId))));

  const resolveImage: ResolveImage = async ({ source }) => {
    const file = files.get(keyOfImage(source) as string) as ImageFile | OriginCopy;
    const borrowed = await ("blobId" in file ? parts.blobs.borrow(siteId, file.blobId) : parts.cache.borrow(file));
    return { ...borrowed, size: file.size };
  };
  const runTask = parts.assets.runner<SiteTasks>(resolveImage);
  const run: SiteRunner<SiteTasks> = (...task) =>
    runTask(...task).catch(async (error: unknown) => {
      // The origin may have sent a file that was still being written.
      if (error instanceof PlinthError && error.reason === "IMAGE_UNREADABLE")
        for (const file of files.values()) if (!("blobId" in file)) await parts.origins.markStale(file);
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
    mainImage: main?.$case === "imageId" ? stored.get(main.value) : undefined,
    run: run as SiteRunner<CacheTasks>,
  };
}
