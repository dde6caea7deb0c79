import type { Readable } from "node:stream";
import { LRUCache } from "lru-cache";
import type { ImageFormat, ImageSource } from "#gen/image_files.js";
import { detached } from "../../../api/call-scope.js";
import { notFound } from "../../../api/errors.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import { sourceTag } from "./cache/entries.js";
import { type DeliveryParts, findInputs } from "./inputs.js";
import { MAX_IN_MEMORY_BYTES, type Rendered, Renders } from "./renders.js";
import type { TransformSpec, UrlOptions } from "./transform-specs.js";
import { Upgrades } from "./upgrades.js";
import { extensionOf, splitName } from "./url-names.js";

/** A result in memory is trusted this long, as in a TtlCache. Another replica's deletion goes unnoticed until then. */
const TTL_MS = 3000;
const MEMORY_BYTES = 64 * 2 ** 20;

/** The answer to a delivered URL. */
export interface Result extends Rendered, UrlOptions {
  siteId: number;
  /** Whether another Accept header may get another format. */
  isNegotiated: boolean;
  /** The time at which the first of its fetched sources goes stale. */
  freshUntil: number;
}

/** Finds the result for a URL, and holds the small ones in memory. */
export class Results {
  private readonly recent = new LRUCache<string, { result: Result; until: number }>({
    maxSize: MEMORY_BYTES,
    sizeCalculation: ({ result }, key) => 500 + key.length + (result.body instanceof Uint8Array ? result.size : 0),
  });
  private generation = 0;
  private readonly lookUps = new SingleFlight<Result | "expired">();
  private readonly renders: Renders;
  readonly upgrades: Upgrades;

  constructor(private readonly parts: DeliveryParts) {
    this.renders = new Renders(parts);
    this.upgrades = new Upgrades(parts, this.renders);
  }

  /** `name` is the last segment of the URL's path. The visitor's signal is read only if the result is not in memory. */
  async find(name: string, accepted: ImageFormat[], visitor: { signal: AbortSignal }): Promise<Result | "expired"> {
    const key = `${accepted.join()} ${name}`;
    const known = this.recent.get(key);
    const load = (signal: AbortSignal) => this.keep(key, () => this.lookUp(name, accepted, known?.result, signal));
    const isInMemory = known && known.until > Date.now();
    const result = isInMemory ? known.result : await this.lookUps.join(key, load, visitor.signal);
    if (result === "expired") return result;
    this.parts.cache.evictor.recordHit(result);
    if (result.isProvisional && (isInMemory || !result.isNew)) {
      const upgrade = { siteId: result.siteId, key: result.key, token: splitName(name).token, accepted };
      this.upgrades.request(upgrade, () => this.recent.delete(key));
    }
    return result;
  }

  /** Holds the result of a look-up in memory, if it is small and nothing was invalidated meanwhile. */
  private async keep(key: string, lookUp: () => Promise<Result | "expired">): Promise<Result | "expired"> {
    const [generation, startedAt] = [this.generation, Date.now()];
    const result = await lookUp();
    const isSmall = result !== "expired" && !(result.body instanceof Uint8Array && result.size > MAX_IN_MEMORY_BYTES);
    if (isSmall && generation === this.generation) {
      const until = Math.min(startedAt + TTL_MS, result.freshUntil, result.expires ?? Number.POSITIVE_INFINITY);
      this.recent.set(key, { result, until });
    }
    return result;
  }

  /** Reads a byte range. Returns undefined if the file has just been evicted; `find` must then be called again. */
  async read({ body }: Result, start: number, end: number): Promise<Uint8Array | Readable | undefined> {
    if (body instanceof Uint8Array) return body.subarray(start, end);
    const stream = await this.parts.blobs.read(body.siteId, body.fileId, start, end);
    if (stream) return stream;
    await this.parts.cache.dropEntry(body);
    this.invalidate();
    return undefined;
  }

  /** Drops a spec's results from the cache and from memory, and returns their number. */
  purgeSpec({ siteId, key }: TransformSpec): Promise<number> {
    return this.parts.cache.dropSpec(siteId, key).finally(() => this.invalidate());
  }

  /** Drops the results that were made from a source, and returns their number. */
  purgeSource(siteId: number, kind: ImageSource["kind"]): Promise<number> {
    const tag = sourceTag(siteId, kind);
    return detached(() => this.parts.cache.dropSource(siteId, tag)).finally(() => this.invalidate());
  }

  /** Empties the memory. Call it after anything that a URL's answer depends on has changed. */
  invalidate(): void {
    this.generation++;
    this.recent.clear();
    this.lookUps.invalidateAll();
  }

  private async lookUp(
    name: string,
    accepted: ImageFormat[],
    last: Rendered | undefined,
    signal: AbortSignal,
  ): Promise<Result | "expired"> {
    const { token, extension } = splitName(name);
    const { options, spec } = (await this.parts.specs.open(token)) ?? {};
    if (options?.expires && options.expires <= Date.now()) return "expired";
    if (!options || !spec || (extension && extension !== extensionOf(spec))) throw notFound("url", name);
    const isNegotiated = (spec.request.output?.format ?? "IMAGE_FORMAT_UNSPECIFIED") === "IMAGE_FORMAT_UNSPECIFIED";
    const { generation } = this;
    const inputs = await findInputs(spec, this.parts, signal);
    const wanted = { spec, inputs, accepted: isNegotiated ? accepted : [], goal: "quickest" } as const;
    const rendered = await this.renders.get(wanted, last, signal);
    if (generation !== this.generation) await inputs.checkStored();
    return { ...rendered, ...options, siteId: spec.siteId, isNegotiated, freshUntil: inputs.freshUntil };
  }
}
