import type { Readable } from "node:stream";
import { LRUCache } from "lru-cache";
import type { ImageFormat, ImageSource } from "#gen/image_files.js";
import { detached } from "../../../api/call-scope.js";
import { notFound } from "../../../api/errors.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import { sourceTag } from "./cache/entries.js";
import { findInputs, type InputParts } from "./inputs.js";
import { LARGEST_IN_MEMORY, type Rendered, type RenderParts, Renders } from "./renders.js";
import type { TransformSpec, TransformSpecs, UrlOptions } from "./transform-specs.js";
import { extensionOf, splitName } from "./url-names.js";

/** As BriefCache's: so long may another replica's deletion go unnoticed. */
const TRUSTED_MS = 3000;
const MEMORY_BYTES = 64 * 2 ** 20;

/** The answer to a delivered URL. */
export interface Result extends Rendered, UrlOptions {
  siteId: number;
  /** Another Accept header may get another format. */
  isNegotiated: boolean;
  /** When one of its fetched sources goes stale. */
  freshUntil: number;
}

type Parts = InputParts & RenderParts & { specs: TransformSpecs };

/** Finds the picture for a URL, and holds the small ones in memory. */
export class Results {
  private readonly recent = new LRUCache<string, { result: Result; until: number }>({
    maxSize: MEMORY_BYTES,
    sizeCalculation: ({ result }, asked) => 500 + asked.length + (result.body instanceof Uint8Array ? result.size : 0),
  });
  private changes = 0;
  private readonly lookUps = new SingleFlight<Result | "expired">();
  private readonly renders: Renders;

  constructor(private readonly parts: Parts) {
    this.renders = new Renders(parts);
  }

  /** `name` is the last segment of the URL's path. The visitor's signal is read only if the result is not in memory. */
  async find(name: string, accepted: ImageFormat[], visitor: { signal: AbortSignal }): Promise<Result | "expired"> {
    const asked = `${accepted.join()} ${name}`;
    const known = this.recent.get(asked);
    const result =
      known && known.until > Date.now()
        ? known.result
        : await this.renew(asked, name, accepted, known?.result, visitor.signal);
    if (result !== "expired") this.parts.cache.evictor.recordHit(result);
    return result;
  }

  private renew(
    asked: string,
    name: string,
    accepted: ImageFormat[],
    last: Rendered | undefined,
    visitorSignal: AbortSignal,
  ): Promise<Result | "expired"> {
    const lookUpAndKeep = async (signal: AbortSignal) => {
      const [changes, startedAt] = [this.changes, Date.now()];
      const result = await this.lookUp(name, accepted, last, signal);
      const isSmall = result !== "expired" && !(result.body instanceof Uint8Array && result.size > LARGEST_IN_MEMORY);
      if (isSmall && changes === this.changes) {
        const until = Math.min(startedAt + TRUSTED_MS, result.freshUntil, result.expires ?? Number.POSITIVE_INFINITY);
        this.recent.set(asked, { result, until });
      }
      return result;
    };
    return this.lookUps.join(asked, lookUpAndKeep, visitorSignal);
  }

  /** Undefined if the file has just been evicted, and `find` should be asked again. */
  async read({ body }: Result, start: number, end: number): Promise<Uint8Array | Readable | undefined> {
    if (body instanceof Uint8Array) return body.subarray(start, end);
    const stream = await this.parts.blobs.read(body.siteId, body.fileId, start, end);
    if (stream) return stream;
    await this.parts.cache.dropEntry(body);
    this.invalidate();
    return undefined;
  }

  /** These two drop results from the cache and from memory, and return how many. */
  purgeSpec({ siteId, key }: TransformSpec): Promise<number> {
    return this.parts.cache.dropSpec(siteId, key).finally(() => this.invalidate());
  }

  purgeSource(siteId: number, kind: ImageSource["kind"]): Promise<number> {
    return detached(() => this.parts.cache.dropSource(siteId, sourceTag(siteId, kind))).finally(() =>
      this.invalidate(),
    );
  }

  /** Call it after anything that a URL's answer depends on has changed. */
  invalidate(): void {
    this.changes++;
    this.recent.clear();
    this.lookUps.closeAll();
  }

  private async lookUp(
    name: string,
    taken: ImageFormat[],
    last: Rendered | undefined,
    signal: AbortSignal,
  ): Promise<Result | "expired"> {
    const { token, extension } = splitName(name);
    const { terms, spec } = (await this.parts.specs.open(token)) ?? {};
    if (terms?.expires && terms.expires <= Date.now()) return "expired";
    if (!terms || !spec || (extension && extension !== extensionOf(spec))) throw notFound("url", name);
    const isNegotiated = (spec.request.output?.format ?? "IMAGE_FORMAT_UNSPECIFIED") === "IMAGE_FORMAT_UNSPECIFIED";
    const { changes } = this;
    const inputs = await findInputs(spec, this.parts, signal);
    const made = await this.renders.get({ spec, inputs, accepted: isNegotiated ? taken : [] }, last, signal);
    if (changes !== this.changes) await inputs.checkStored();
    return { ...made, ...terms, siteId: spec.siteId, isNegotiated, freshUntil: inputs.freshUntil };
  }
}
