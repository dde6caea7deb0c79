import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { LRUCache } from "lru-cache";
import type { ImageFormat } from "#gen/image_files.js";
import { digestOf } from "../blobs/blobs.js";
import { storageFailed } from "../blobs/file-store.js";
import { notFound, PlinthError } from "../errors.js";
import { Flights } from "../flights.js";
import type { Log } from "../log.js";
import type { Cache, Entry } from "./cache.js";
import { findInputs, type InputParts, type Inputs } from "./inputs.js";
import type { Recipe, Recipes, Terms } from "./recipes.js";
import { mayUseReduction } from "./reduction-use.js";
import type { RenderLeases } from "./render-leases.js";

/** As BriefCache's: so long may another replica's deletion go unnoticed. */
const TRUSTED_MS = 3000;
const MEMORY_BYTES = 64 * 2 ** 20;
const LARGEST_IN_MEMORY = 2 ** 20;
/** Whoever made the URL was allowed its sources. */
const MAKER_SCOPES = new Set(["images:use", "images:fetch"]);

export interface ResultDetails {
  mimeType: string;
}

/** A finished picture, in memory or else in the cache's file. */
interface Made {
  key: string;
  mimeType: string;
  digest: string;
  size: number;
  body: Uint8Array | Entry<ResultDetails>;
}

/** The answer to a delivered URL. */
export interface Result extends Made, Terms {
  siteId: number;
  /** Another Accept header may get another format. */
  isNegotiated: boolean;
  /** When one of its fetched sources goes stale. */
  freshUntil: number;
}

interface Parts extends InputParts {
  recipes: Recipes;
  cache: Cache;
  /** Unset on the embedded database, which has no other replica. */
  leases: RenderLeases | undefined;
  log: Log;
  /** Ends the work when the server stops. No one browser may, as they share it. */
  signal: AbortSignal;
}

/** Finds the picture for a URL: in memory, in the cache, or by making it once, however many ask. */
export class Results {
  private readonly recent = new LRUCache<string, { result: Result; until: number }>({
    maxSize: MEMORY_BYTES,
    sizeCalculation: ({ result }, asked) => 500 + asked.length + (result.body instanceof Uint8Array ? result.size : 0),
  });
  private changes = 0;
  private readonly lookUps = new Flights<Result | "expired">();
  private readonly makings = new Flights<Made>();

  constructor(private readonly parts: Parts) {}

  async find(token: string, accepted: ImageFormat[]): Promise<Result | "expired"> {
    const asked = `${accepted.join()} ${token}`;
    const known = this.recent.get(asked);
    const result =
      known && known.until > Date.now() ? known.result : await this.renew(asked, token, accepted, known?.result);
    if (result !== "expired") this.parts.cache.noteUse(result);
    return result;
  }

  private renew(
    asked: string,
    token: string,
    accepted: ImageFormat[],
    last: Made | undefined,
  ): Promise<Result | "expired"> {
    return this.lookUps.join(asked, async () => {
      const [changes, startedAt] = [this.changes, Date.now()];
      const result = await this.lookUp(token, accepted, last);
      const isSmall = result !== "expired" && !(result.body instanceof Uint8Array && result.size > LARGEST_IN_MEMORY);
      if (isSmall && changes === this.changes) {
        const until = Math.min(startedAt + TRUSTED_MS, result.freshUntil, result.expires ?? Number.POSITIVE_INFINITY);
        this.recent.set(asked, { result, until });
      }
      return result;
    });
  }

  /** Undefined if the file has just been evicted, and `find` should be asked again. */
  async read({ body }: Result, start: number, end: number): Promise<Uint8Array | Readable | undefined> {
    if (body instanceof Uint8Array) return body.subarray(start, end);
    const stream = await this.parts.blobs.read(body.siteId, body.fileId, start, end);
    if (stream) return stream;
    await this.parts.cache.dropEntry(body);
    this.forget();
    return undefined;
  }

  /** Call it after anything that a URL's answer depends on has changed. */
  forget(): void {
    this.changes++;
    this.recent.clear();
    this.lookUps.closeAll();
  }

  private async lookUp(token: string, taken: ImageFormat[], last: Made | undefined): Promise<Result | "expired"> {
    const { terms, recipe } = (await this.parts.recipes.open(token)) ?? {};
    if (terms?.expires && terms.expires <= Date.now()) return "expired";
    if (!terms || !recipe) throw notFound("url", token);
    const isNegotiated = (recipe.request.output?.format ?? "IMAGE_FORMAT_UNSPECIFIED") === "IMAGE_FORMAT_UNSPECIFIED";
    const accepted = isNegotiated ? taken : [];
    const inputs = await findInputs(recipe, this.parts);
    const key = [inputs.version, ...accepted.map((format) => format.slice("IMAGE_FORMAT_".length))].join(" ");
    const { siteId } = recipe;
    const find = () => this.cached(siteId, key, last);
    const make = () => this.make(recipe, key, inputs, accepted);
    const made = await this.makings.join(
      `${siteId} ${key}`,
      async () => (await find()) ?? this.parts.leases?.once({ siteId, key, find, make }) ?? make(),
    );
    return { ...made, ...terms, siteId, isNegotiated, freshUntil: inputs.freshUntil };
  }

  private async cached(siteId: number, key: string, last: Made | undefined): Promise<Made | undefined> {
    const entry = await this.parts.cache.find<ResultDetails>(siteId, key);
    if (!entry) return undefined;
    const { digest, size } = entry;
    const made = { key, mimeType: entry.details.mimeType, digest, size };
    if (size > LARGEST_IN_MEMORY) return { ...made, body: entry };
    if (last?.digest === digest) return { ...made, body: last.body };
    const stream = await this.parts.blobs.read(siteId, entry.fileId, 0, size);
    const body = stream && (await buffer(stream).catch((error) => Promise.reject(storageFailed(error))));
    return body?.length === size ? { ...made, body } : undefined;
  }

  private async make(
    { siteId, request, key: recipe }: Recipe,
    key: string,
    inputs: Inputs,
    accepted: ImageFormat[],
  ): Promise<Made> {
    const { cache, log, signal } = this.parts;
    await cache.checkSite(siteId);
    const owner = { caller: { site: { id: siteId }, scopes: MAKER_SCOPES }, signal };
    const startedAt = performance.now();
    const reduction = mayUseReduction(request) ? await inputs.borrowReduction() : undefined;
    const { data, mimeType } = await inputs
      .run("heavy", "renderResult", { ...request, accepted, reduction: reduction?.path }, owner)
      .finally(() => reduction?.release());
    log.info({ siteId, mimeType, bytes: data.length, ms: Math.round(performance.now() - startedAt) }, "rendered");

    const made = { key, mimeType, size: data.length, body: data };
    // A large result is served from its file, unless the eviction that it causes may take that.
    const staysInMemory = data.length <= LARGEST_IN_MEMORY || !cache.hasRoomFor(data.length);
    try {
      await cache.dropOutdated(siteId, recipe, inputs.version);
      const entry = await cache.add({ siteId, key, recipe, sources: inputs.sources, details: { mimeType } }, data);
      // A picture that was deleted meanwhile has had its results dropped, but for this one.
      await inputs.checkStored().catch(async (error) => {
        await cache.dropEntry(entry);
        throw error;
      });
      return { ...made, digest: entry.digest, body: staysInMemory ? data : entry };
    } catch (error) {
      if (!(error instanceof PlinthError) || error.reason !== "STORAGE_UNAVAILABLE") throw error;
      log.warn({ err: error.cause }, "a result could not be cached");
      return { ...made, digest: await digestOf(data) };
    }
  }
}
