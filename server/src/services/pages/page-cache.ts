import { LRUCache } from "lru-cache";
import type { RenderPageRequest, RenderPageResponse } from "#gen/pages.js";
import type { Caller } from "../../api/caller.js";
import { milliseconds } from "../../api/duration.js";
import { invalidField } from "../../api/errors.js";
import { digest } from "../../lib/digest.js";
import { canonicalJson } from "../../lib/json/canonical.js";
import type { TemplateSet } from "./templates/sets.js";

const MEMORY_BYTES = 64 * 2 ** 20;
const MAX_LIFETIME_MS = 86_400_000;

export interface CacheSlot {
  hit: RenderPageResponse | undefined;
  store(response: RenderPageResponse): void;
}

/** Caches rendered pages in this replica's memory. */
export class PageCache {
  private readonly pages = new LRUCache<string, RenderPageResponse>({
    maxSize: MEMORY_BYTES,
    sizeCalculation: ({ text, headers }) => 500 + 2 * (text.length + JSON.stringify(headers).length),
  });

  /** Returns undefined if the request asks for no caching, or is a preview. */
  slotFor(
    request: RenderPageRequest,
    caller: Caller,
    templates: Pick<TemplateSet, "version" | "time">,
    callerObjects: Iterable<string> = [],
  ): CacheSlot | undefined {
    const { caching, view, source, params, data, url, escaping, syntax, allowWrites } = request;
    if (!caching) return undefined;
    const ttl = milliseconds(caching.lifetime);
    if (ttl <= 0 || ttl > MAX_LIFETIME_MS)
      throw invalidField("caching.lifetime", "must be from a millisecond to a day");
    const shown = view?.kind?.value;
    if (view?.previewToken || shown === true || (shown instanceof Date && shown.getTime() > Date.now()))
      return undefined;
    const inputs = [source, params, data, url, escaping, syntax, allowWrites, view, caching, [...callerObjects]];
    if (request.serving) inputs.push("served");
    // A page is shared only by callers who may read the same. That depends on a user's fields too, as rules name them.
    const reader = [caller.site.id, [...caller.scopes].sort(), caller.paths ?? null, caller.actingFor ?? null];
    const key = digest(canonicalJson([reader, templates.version, inputs]), 32).toString("base64");
    const kept = this.pages.get(key);
    const isOutdated = kept?.nextChangeTime && kept.nextChangeTime <= templates.time;
    return { hit: isOutdated ? undefined : kept, store: (response) => void this.pages.set(key, response, { ttl }) };
  }
}
