import { buffer } from "node:stream/consumers";
import { digestOf } from "../../../platform/blobs/blobs.js";
import { storageFailed } from "../../../platform/blobs/file-store.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import type { Entry } from "./cache/entries.js";
import { FailedRenders } from "./failed-renders.js";
import type { DeliveryParts } from "./inputs.js";
import { renderOnce } from "./render-leases.js";
import { Renderer, type RenderRequest } from "./renderer.js";

export const MAX_IN_MEMORY_BYTES = 2 ** 20;

export interface ResultDetails {
  mimeType: string;
  /** This is set if the result is to be replaced by one in a smaller format. */
  isProvisional?: boolean;
}

/** A rendered image. Its body is in memory, or else in a file of the cache. */
export interface Rendered extends ResultDetails {
  key: string;
  digest: string;
  size: number;
  body: Uint8Array | Entry<ResultDetails>;
  /** This is set if the result was rendered for this request, and not found in the cache. */
  isNew?: boolean;
  /** This is set for a new, small result, and resolves once the write to the cache has been attempted. */
  written?: Promise<void>;
}

/** Finds a result in the cache, or renders it once for all who ask. The work stops when all of them have left. */
export class Renders {
  private readonly flights = new SingleFlight<Rendered>();
  private readonly failures = new FailedRenders();
  private readonly renderer: Renderer;

  constructor(private readonly parts: DeliveryParts) {
    this.renderer = new Renderer(parts);
  }

  /** `last` is the previous answer for the URL. If its digest is still current, the file is not read again. */
  get(wanted: RenderRequest, last: Rendered | undefined, callerSignal: AbortSignal): Promise<Rendered> {
    const { spec, inputs, accepted } = wanted;
    const { cache, database } = this.parts;
    const { siteId } = spec;
    const key = [inputs.version, ...accepted.map((format) => format.slice("IMAGE_FORMAT_".length))].join(" ");
    const find = () => this.cached(siteId, key, last);
    const findOrMake = async (signal: AbortSignal) => {
      const make = () => this.failures.attempt(`${siteId} ${key}`, () => this.make(wanted, key, signal));
      const found = inputs.isNew && !cache.isUnwritten(siteId, key) ? undefined : await find();
      // The embedded database has no other replica, and so needs no lease.
      return found ?? (database.isEmbedded ? make() : renderOnce(database.sql, { siteId, key, find, make, signal }));
    };
    return this.flights.join(`${siteId} ${key}`, findOrMake, callerSignal);
  }

  /** Renders a result again, and replaces the cached one unless `checkWanted` then throws. */
  async replace(wanted: RenderRequest, key: string, signal: AbortSignal, checkWanted: () => Promise<void>) {
    const entry = await this.render(wanted, key, signal);
    await checkWanted();
    await this.parts.cache.add(wanted.spec.siteId, [entry]);
  }

  private async cached(siteId: number, key: string, last: Rendered | undefined): Promise<Rendered | undefined> {
    const entry = await this.parts.cache.find<ResultDetails>(siteId, key);
    if (!entry) return undefined;
    const { digest, size } = entry;
    const rendered = { key, ...entry.details, digest, size };
    if (size > MAX_IN_MEMORY_BYTES) return { ...rendered, body: entry };
    if (last?.digest === digest) return { ...rendered, body: last.body };
    const stream = await this.parts.blobs.read(siteId, entry.fileId, 0, size);
    const body = stream && (await buffer(stream).catch((error) => Promise.reject(storageFailed(error))));
    return body && (await digestOf(body)) === digest ? { ...rendered, body } : undefined;
  }

  private async make(wanted: RenderRequest, key: string, signal: AbortSignal): Promise<Rendered> {
    const { cache } = this.parts;
    const { siteId } = wanted.spec;
    // A stored image is deleted with its site, so having found one proves that the site exists.
    if (!wanted.inputs.imageIds.length) await cache.checkSite(siteId);
    const entry = await this.render(wanted, key, signal);
    const { contents: body, digest, details } = entry;
    const rendered = { key, ...details, digest, size: body.length, body, isNew: true };
    if (!entry.durable) return { ...rendered, ...(await cache.addBuffered(siteId, entry)) };
    // A large result is served from its file, unless adding it starts an eviction that may delete the file.
    const fits = cache.evictor.hasCapacityFor(body.length);
    const [added] = await cache.tryToAdd(siteId, [entry]);
    return added && fits ? { ...rendered, body: added } : rendered;
  }

  /** Renders a result, and returns the entry that would cache it. */
  private async render(wanted: RenderRequest, key: string, signal: AbortSignal) {
    const { siteId, key: specKey } = wanted.spec;
    const { version, imageIds, sources } = wanted.inputs;
    const startedAt = performance.now();
    const { data, mimeType, isProvisional } = await this.renderer.render(wanted, signal);
    const ms = Math.round(performance.now() - startedAt);
    this.parts.log.info({ siteId, mimeType, bytes: data.length, ms }, "rendered");
    const details: ResultDetails = { mimeType, ...(isProvisional && { isProvisional }) };
    const durable = data.length > MAX_IN_MEMORY_BYTES;
    const madeBy = { specKey, version, imageIds };
    return { key, contents: data, digest: await digestOf(data), durable, sources, details, madeBy };
  }
}
