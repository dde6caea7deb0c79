import { buffer } from "node:stream/consumers";
import type { EncodedImage, ImageFormat } from "#gen/image_files.js";
import { digestOf } from "../../../platform/blobs/blobs.js";
import { storageFailed } from "../../../platform/blobs/file-store.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import type { Entry } from "./cache/entries.js";
import { FailedRenders } from "./failed-renders.js";
import type { DeliveryParts, Inputs } from "./inputs.js";
import { renderOnce } from "./render-leases.js";
import type { TransformSpec } from "./transform-specs.js";

export const MAX_IN_MEMORY_BYTES = 2 ** 20;
/** A render has these scopes, because the caller that made the URL was allowed to use its sources. */
const RENDER_SCOPES = new Set(["images:use", "images:fetch", "images:write"]);

export interface ResultDetails {
  mimeType: string;
}

/** A rendered image. Its body is in memory, or else in a file of the cache. */
export interface Rendered {
  key: string;
  mimeType: string;
  digest: string;
  size: number;
  body: Uint8Array | Entry<ResultDetails>;
  /** This is set for a new result, and resolves once the write to the cache has been attempted. */
  written?: Promise<void>;
}

interface RenderRequest {
  spec: TransformSpec;
  inputs: Inputs;
  accepted: ImageFormat[];
}

/** Finds a result in the cache, or renders it once for all who ask. The work stops when all of them have left. */
export class Renders {
  private readonly flights = new SingleFlight<Rendered>();
  private readonly failures = new FailedRenders();

  constructor(private readonly parts: DeliveryParts) {}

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

  private async cached(siteId: number, key: string, last: Rendered | undefined): Promise<Rendered | undefined> {
    const entry = await this.parts.cache.find<ResultDetails>(siteId, key);
    if (!entry) return undefined;
    const { digest, size } = entry;
    const rendered = { key, mimeType: entry.details.mimeType, digest, size };
    if (size > MAX_IN_MEMORY_BYTES) return { ...rendered, body: entry };
    if (last?.digest === digest) return { ...rendered, body: last.body };
    const stream = await this.parts.blobs.read(siteId, entry.fileId, 0, size);
    const body = stream && (await buffer(stream).catch((error) => Promise.reject(storageFailed(error))));
    return body && (await digestOf(body)) === digest ? { ...rendered, body } : undefined;
  }

  private async make(wanted: RenderRequest, key: string, signal: AbortSignal): Promise<Rendered> {
    const { spec, inputs } = wanted;
    const { cache, log } = this.parts;
    const { siteId } = spec;
    const { version, imageIds, sources } = inputs;
    // A stored image is deleted with its site, so having found one proves that the site exists.
    if (!imageIds.length) await cache.checkSite(siteId);
    const startedAt = performance.now();
    const { data, mimeType } = await this.render(wanted, signal);
    const size = data.length;
    log.info({ siteId, mimeType, bytes: size, ms: Math.round(performance.now() - startedAt) }, "rendered");

    const digest = await digestOf(data);
    const rendered = { key, mimeType, digest, size, body: data };
    const madeBy = { specKey: spec.key, version, imageIds };
    const entry = { key, contents: data, digest, sources, details: { mimeType }, madeBy };
    if (size <= MAX_IN_MEMORY_BYTES)
      return { ...rendered, ...(await cache.addBuffered(siteId, { ...entry, durable: false })) };
    // A large result is served from its file, unless adding it starts an eviction that may delete the file.
    const fits = cache.evictor.hasCapacityFor(size);
    const [added] = await cache.tryToAdd(siteId, [{ ...entry, durable: true }]);
    return added && fits ? { ...rendered, body: added } : rendered;
  }

  private async render({ spec, inputs, accepted }: RenderRequest, signal: AbortSignal): Promise<EncodedImage> {
    const { siteId, request } = spec;
    const owner = { caller: { site: { id: siteId }, scopes: RENDER_SCOPES }, signal };
    const { source, steps, output } = request;
    // These options need the original's file or exact pixels. Otherwise the planner in the worker decides.
    const needsFile =
      source?.limits ||
      source?.page !== undefined ||
      source?.fetch ||
      source?.ignoreColorProfile ||
      output?.keepMetadata ||
      inputs.trims;
    if (inputs.downscaled && steps[0]?.kind?.$case === "resize" && !needsFile) {
      const { path, release } = await this.parts.blobs.borrow(siteId, inputs.downscaled.blobId);
      const task = { steps, output, accepted, downscaled: { path, original: inputs.downscaled.describeOriginal() } };
      const image = await inputs.run("heavy", "renderDownscaled", task, owner).finally(release);
      if (image) return image;
    }
    return inputs.run("heavy", "renderResult", { ...request, accepted }, owner);
  }
}
