import { checkLimit, type Limits } from "../../api/limits.js";
import { requireScope } from "../../api/scopes.js";
import type { Borrowed } from "../../platform/blobs/file-store.js";
import type { SiteRunner, SiteTasks, TaskOwner } from "../../platform/workers/site-tasks.js";
import type { Workers } from "../../platform/workers/workers.js";
import type { FontRegistry, SiteFonts } from "../text-layout/index.js";
import { type FoundSource, nameOfImage, referencesIn } from "./references.js";

const LENT_AT_ONCE = 4;

/** What crosses to a child process, which can reach neither the database nor the network. */
export interface TaskInput<Request = unknown> {
  request: Request;
  fonts: SiteFonts;
  /** Local paths, by `nameOfPicture`. */
  files: Map<string, string>;
}

/** Finds the file of a `url` or `image_id` source. */
export type LendPicture = (found: FoundSource, owner: TaskOwner) => Promise<Borrowed & { size: number }>;

export interface RunnerParts {
  workers: Workers;
  registry: FontRegistry;
  limits: Limits;
}

/** The different `url` and `image_id` sources among these, once the caller is known to be allowed them. */
export function namedImages(sources: FoundSource[], { caller }: TaskOwner, limits: Limits): Map<string, FoundSource> {
  const named = new Map<string, FoundSource>();
  for (const found of sources) {
    const name = nameOfImage(found.source);
    if (name && !named.has(name)) named.set(name, found);
    if (found.source.kind?.$case === "url") requireScope(caller, "images:fetch", `${found.field}.url`);
    if (found.source.kind?.$case !== "imageId") continue;
    requireScope(caller, "images:use", `${found.field}.image_id`);
    if (found.keepsLocation) requireScope(caller, "images:write", `keep_location with ${found.field}.image_id`);
  }
  checkLimit(limits, "named_images", named.size, "the number of url and image_id sources");
  return named;
}

/** Pictures hold text and text is painted with pictures, so the jobs of both go this way. */
export function siteRunner<Table extends SiteTasks>(
  { workers, registry, limits }: RunnerParts,
  lend: LendPicture,
): SiteRunner<Table> {
  const run: SiteRunner<SiteTasks> = async (lane, name, request, owner) => {
    const { families, sources } = referencesIn(request);
    const waiting = [...namedImages(sources, owner, limits)];
    const loans: Borrowed[] = [];
    const files = new Map<string, string>();
    let bytes = 0;
    async function borrow([picture, found]: [string, FoundSource]): Promise<void> {
      const loan = await lend(found, owner);
      loans.push(loan);
      files.set(picture, loan.path);
      bytes += loan.size;
      checkLimit(limits, "stream_bytes", bytes, "the size in bytes of the url and image_id sources");
    }

    try {
      const fonts = await registry.lend(owner.caller.site.id, families, (loan) => loans.push(loan));
      while (waiting.length) {
        // All are waited for, so that none is lent after the loans have ended.
        const outcomes = await Promise.allSettled(waiting.splice(0, LENT_AT_ONCE).map(borrow));
        for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
      }
      const runTask = workers.runner<Record<string, (parcel: TaskInput) => Promise<unknown>>>(lane);
      return await runTask(name, { request, fonts, files }, owner);
    } finally {
      for (const loan of loans) await loan.release();
    }
  };
  return run as SiteRunner<Table>;
}
