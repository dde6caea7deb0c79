import { PlinthError } from "../../../api/errors.js";
import { sniffFormat } from "../../../graphics/codecs/sniff.js";
import { digest } from "../../../lib/digest.js";
import { digestOf, writeTookTooLong } from "../../../platform/blobs/blobs.js";
import type { Fetcher } from "../../../platform/fetch/fetcher.js";
import type { Fetched, Validators } from "../../../platform/fetch/messages.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import { type FoundSource, fetchRequestFor, keyOfImage } from "../../assets/index.js";
import type { Cache } from "./cache/cache.js";
import { type Entry, sourceTag } from "./cache/entries.js";

/** While an origin is failing, a stale copy is served for this long before the origin is asked again. */
const RETRY_SECONDS = 30;
/** This many bytes are enough to recognise any format. */
const SNIFFED_BYTES = 2 ** 20;

interface CopyDetails extends Validators {
  freshUntil: number;
  /** The freshness lifetime that the origin last stated. */
  freshSeconds?: number;
  /** The copies that release 0.1.0 made do not state this. */
  isSvg?: boolean;
}

export type OriginCopy = Entry<CopyDetails>;

/** Caches copies of the `url` sources of deliveries, and revalidates them when they are stale. */
export class Origins {
  private readonly flights = new SingleFlight<OriginCopy>();

  constructor(
    private readonly cache: Cache,
    private readonly fetcher: Fetcher,
    private readonly maxFreshSeconds: number,
  ) {}

  /** Returns a fresh copy. Concurrent callers share one fetch, which is aborted when all of them have left. */
  async copyOf(siteId: number, found: FoundSource, callerSignal: AbortSignal): Promise<OriginCopy> {
    // The settings may have changed since the copy was made.
    this.fetcher.check(fetchRequestFor(found));
    const key = `source ${digest(keyOfImage(found.source) as string).toString("hex")}`;
    const tag = sourceTag(siteId, found.source.kind);
    const drops = this.cache.dropsOf(tag);
    const findOrFetch = async (signal: AbortSignal) => {
      const known: OriginCopy | undefined = await this.cache.find(siteId, key);
      if (known && known.details.freshUntil > Date.now()) return known;
      if (!known) await this.cache.checkSite(siteId);
      const fetched = await this.revalidate(siteId, key, found, known, signal);
      if (drops === this.cache.dropsOf(tag)) return fetched;
      // The source was purged during the fetch, which may have brought the old image. Only the waiting callers get it.
      await this.cache.dropEntry(fetched);
      return { ...fetched, details: { ...fetched.details, freshUntil: 0 } };
    };
    const copy = await this.flights.join(`${siteId} ${key} ${drops}`, findOrFetch, callerSignal);
    this.cache.evictor.recordHit(copy);
    return copy;
  }

  /** Makes the next use ask the origin again. */
  async markStale(copy: OriginCopy): Promise<void> {
    await this.update(copy, { freshUntil: 0 });
  }

  private async revalidate(
    siteId: number,
    key: string,
    found: FoundSource,
    known: OriginCopy | undefined,
    signal: AbortSignal,
  ): Promise<OriginCopy> {
    const tag = sourceTag(siteId, found.source.kind);
    let fetched: Fetched | undefined;
    try {
      fetched = await this.fetcher.fetch({ ...fetchRequestFor(found), validators: known?.details }, signal);
      const { body, url, etag, lastModified } = fetched;
      // A 304 that states no freshness lifetime keeps the earlier one.
      const freshSeconds = fetched.freshSeconds ?? (body ? undefined : known?.details.freshSeconds);
      const freshUntil = this.expiryIn(freshSeconds ?? this.maxFreshSeconds);
      if (!body) return await this.update(known as OriginCopy, { freshSeconds, freshUntil });
      const details = { url, etag, lastModified, freshSeconds, freshUntil };
      const entry = { key, contents: body, digest: await digestOf(body), durable: true, sources: [tag], details };
      if (known?.digest === entry.digest) return await this.update(known, details);
      const format = sniffFormat(await body.read(Math.min(body.size, SNIFFED_BYTES)), `${found.field}.url`);
      const isSvg = format === "IMAGE_FORMAT_SVG";
      const [copy] = await this.cache.add(siteId, [{ ...entry, details: { ...details, isSvg } }]);
      if (!copy) throw writeTookTooLong();
      return copy;
    } catch (error) {
      if (!known || !(error instanceof PlinthError)) throw error;
      // An error page in place of the image is treated as a temporary failure too.
      if (error.metadata.temporary === "true" || error.reason === "IMAGE_UNREADABLE")
        return this.update(known, { freshUntil: this.expiryIn(RETRY_SECONDS) });
      if (isGone(error)) await this.cache.dropSource(siteId, tag);
      throw error;
    } finally {
      await fetched?.body?.remove();
    }
  }

  private async update(copy: OriginCopy, changes: CopyDetails): Promise<OriginCopy> {
    const details = { ...copy.details, ...changes };
    await this.cache.setDetails(copy, details);
    return { ...copy, details };
  }

  private expiryIn(seconds: number): number {
    return Date.now() + Math.min(seconds, this.maxFreshSeconds) * 1000;
  }
}

export const isGone = ({ metadata }: PlinthError): boolean => ["404", "410"].includes(metadata.http_status ?? "");
