import { buffer } from "node:stream/consumers";
import type { EncodedImage, ImageFormat } from "#gen/image_files.js";
import { type Blobs, digestOf } from "../../../platform/blobs/blobs.js";
import { storageFailed } from "../../../platform/blobs/file-store.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import type { Log } from "../../../platform/telemetry/log.js";
import type { Cache } from "./cache/cache.js";
import type { Entry } from "./cache/entries.js";
import { FailedRenders } from "./failed-renders.js";
import type { Inputs } from "./inputs.js";
import type { RenderLeases } from "./render-leases.js";
import type { TransformSpec } from "./transform-specs.js";

export const LARGEST_IN_MEMORY = 2 ** 20;
/** Whoever made the URL was allowed its sources. */
const MAKER_SCOPES = new Set(["images:use", "images:fetch", "images:write"]);

export interface ResultDetails {
  mimeType: string;
}

/** A finished picture, in memory or else in the cache's file. */
export interface Rendered {
  key: string;
  mimeType: string;
  digest: string;
  size: number;
  body: Uint8Array | Entry<ResultDetails>;
  /** Set if it was not yet in the cache, and resolves once that has been tried. */
  written?: Promise<void>;
}

interface Wanted {
  spec: TransformSpec;
  inputs: Inputs;
  accepted: ImageFormat[];
}

export interface RenderParts {
  cache: Cache;
  blobs: Blobs;
  /** Unset on the embedded database, which has no other replica. */
  leases: RenderLeases | undefined;
  log: Log;
}

/** Finds a result in the cache, or makes it once, however many ask. The work stops when all of them have left. */
export class Renders {
  private readonly flights = new SingleFlight<Rendered>();
  private readonly failures = new FailedRenders();

  constructor(private readonly parts: RenderParts) {}

  /** `last` spares reading the file, if that is still the same. */
  get(wanted: Wanted, last: Rendered | undefined, callerSignal: AbortSignal): Promise<Rendered> {
    const { spec, inputs, accepted } = wanted;
    const { siteId } = spec;
    const key = [inputs.version, ...accepted.map((format) => format.slice("IMAGE_FORMAT_".length))].join(" ");
    const find = () => this.cached(siteId, key, last);
    const findOrMake = async (signal: AbortSignal) => {
      const make = () => this.failures.attempt(`${siteId} ${key}`, () => this.make(wanted, key, signal));
      const found = inputs.isNew && !this.parts.cache.isUnwritten(siteId, key) ? undefined : await find();
      return found ?? this.parts.leases?.once({ siteId, key, find, make, signal }) ?? make();
    };
    return this.flights.join(`${siteId} ${key}`, findOrMake, callerSignal);
  }

  private async cached(siteId: number, key: string, last: Rendered | undefined): Promise<Rendered | undefined> {
    const entry = await this.parts.cache.find<ResultDetails>(siteId, key);
    if (!entry) return undefined;
    const { digest, size } = entry;
    const made = { key, mimeType: entry.details.mimeType, digest, size };
    if (size > LARGEST_IN_MEMORY) return { ...made, body: entry };
    if (last?.digest === digest) return { ...made, body: last.body };
    const stream = await this.parts.blobs.read(siteId, entry.fileId, 0, size);
    const body = stream && (await buffer(stream).catch((error) => Promise.reject(storageFailed(error))));
    return body && (await digestOf(body)) === digest ? { ...made, body } : undefined;
  }

  private async make(wanted: Wanted, key: string, signal: AbortSignal): Promise<Rendered> {
    const { spec, inputs } = wanted;
    const { cache, log } = this.parts;
    const { siteId } = spec;
    const { version, imageIds, sources } = inputs;
    // A stored picture goes with its site, so to have found one is proof enough.
    if (!imageIds.length) await cache.checkSite(siteId);
    const startedAt = performance.now();
    const { data, mimeType } = await this.render(wanted, signal);
    const size = data.length;
    log.info({ siteId, mimeType, bytes: size, ms: Math.round(performance.now() - startedAt) }, "rendered");

    const digest = await digestOf(data);
    const made = { key, mimeType, digest, size, body: data };
    const madeBy = { specKey: spec.key, version, imageIds };
    const entry = { key, contents: data, digest, sources, details: { mimeType }, madeBy };
    if (size <= LARGEST_IN_MEMORY) return { ...made, ...(await cache.addSoon(siteId, { ...entry, durable: false })) };
    // A large result is served from its file, unless the eviction that it causes may take that.
    const hasRoom = cache.evictor.hasCapacityFor(size);
    const [added] = await cache.tryToAdd(siteId, [{ ...entry, durable: true }]);
    return added && hasRoom ? { ...made, body: added } : made;
  }

  private async render({ spec, inputs, accepted }: Wanted, signal: AbortSignal): Promise<EncodedImage> {
    const { siteId, request } = spec;
    const owner = { caller: { site: { id: siteId }, scopes: MAKER_SCOPES }, signal };
    const { source, steps, output } = request;
    // These need the file itself, or its very pixels. For the rest the planner, in the worker, has the say.
    const needsFile =
      source?.limits || source?.page !== undefined || source?.fetch || output?.keepMetadata || inputs.trims;
    if (inputs.downscaled && steps[0]?.kind?.$case === "resize" && !needsFile) {
      const { path, release } = await this.parts.blobs.borrow(siteId, inputs.downscaled.blobId);
      const task = { steps, output, accepted, downscaled: { path, of: inputs.downscaled.describeOriginal() } };
      const image = await inputs.run("heavy", "renderDownscaled", task, owner).finally(release);
      if (image) return image;
    }
    return inputs.run("heavy", "renderResult", { ...request, accepted }, owner);
  }
}
