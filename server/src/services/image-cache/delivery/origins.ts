import { PlinthError } from "../../../api/errors.js";
import { sniffFormat } from "../../../graphics/codecs/sniff.js";
import { digest } from "../../../lib/digest.js";
import { digestOf, writeTookTooLong } from "../../../platform/blobs/blobs.js";
import type { Borrowed } from "../../../platform/blobs/file-store.js";
import type { Fetcher } from "../../../platform/fetch/fetcher.js";
import type { Fetched, Validators } from "../../../platform/fetch/messages.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import { type FoundSource, fetchRequestFor, keyOfImage } from "../../assets/index.js";
import type { Cache } from "./cache/cache.js";
import { type Entry, sourceTag } from "./cache/entries.js";

/** How long an old copy serves before an origin that is failing is asked again. */
const RETRY_SECONDS = 30;
/** Enough to tell any format. */
const SNIFFED_BYTES = 2 ** 20;

interface CopyDetails extends Validators {
  freshUntil: number;
  /** As the origin last said. */
  freshSeconds?: number;
}

export type Copy = Entry<CopyDetails>;

/** Cached copies of the `url` sources of deliveries. */
export class Origins {
  private readonly flights = new SingleFlight<Copy>();

  constructor(
    private readonly cache: Cache,
    private readonly fetcher: Fetcher,
    private readonly maxFreshSeconds: number,
  ) {}

  /** Asks the origin again if the copy is stale. Callers share the fetch, which ends when all have left. */
  async copyOf(siteId: number, found: FoundSource, callerSignal: AbortSignal): Promise<Copy> {
    // The settings may have changed since the copy was made.
    this.fetcher.check(fetchRequestFor(found));
    const key = `source ${digest(keyOfImage(found.source) as string).toString("hex")}`;
    const tag = sourceTag(siteId, found.source.kind);
    const drops = this.cache.dropsOf(tag);
    const findOrFetch = async (signal: AbortSignal) => {
      const known: Copy | undefined = await this.cache.find(siteId, key);
      if (known && known.details.freshUntil > Date.now()) return known;
      if (!known) await this.cache.checkSite(siteId);
      const renewed = await this.renew(siteId, key, found, known, signal);
      if (drops === this.cache.dropsOf(tag)) return renewed;
      // It was purged during the fetch, which may have brought the old picture. That serves only those who waited.
      await this.cache.dropEntry(renewed);
      return { ...renewed, details: { ...renewed.details, freshUntil: 0 } };
    };
    const copy = await this.flights.join(`${siteId} ${key} ${drops}`, findOrFetch, callerSignal);
    this.cache.evictor.recordHit(copy);
    return copy;
  }

  borrow(copy: Copy): Promise<Borrowed> {
    return this.cache.borrow(copy);
  }

  /** Has the origin asked again at the next use. */
  async doubt(copy: Copy): Promise<void> {
    await this.amend(copy, { freshUntil: 0 });
  }

  private async renew(
    siteId: number,
    key: string,
    found: FoundSource,
    known: Copy | undefined,
    signal: AbortSignal,
  ): Promise<Copy> {
    const tag = sourceTag(siteId, found.source.kind);
    let fetched: Fetched | undefined;
    try {
      fetched = await this.fetcher.fetch({ ...fetchRequestFor(found), validators: known?.details }, signal);
      const { body, url, etag, lastModified } = fetched;
      // What a 304 leaves unsaid stays as it was.
      const freshSeconds = fetched.freshSeconds ?? (body ? undefined : known?.details.freshSeconds);
      const freshUntil = this.after(freshSeconds ?? this.maxFreshSeconds);
      if (!body) return await this.amend(known as Copy, { freshSeconds, freshUntil });
      const details = { url, etag, lastModified, freshSeconds, freshUntil };
      const entry = { key, contents: body, digest: await digestOf(body), durable: true, sources: [tag], details };
      if (known?.digest === entry.digest) return await this.amend(known, details);
      sniffFormat(await body.read(Math.min(body.size, SNIFFED_BYTES)), `${found.field}.url`);
      const [copy] = await this.cache.add(siteId, [entry]);
      if (!copy) throw writeTookTooLong();
      return copy;
    } catch (error) {
      if (!known || !(error instanceof PlinthError)) throw error;
      // An error page in place of the picture is as passing as a status that says so.
      if (error.metadata.temporary === "true" || error.reason === "IMAGE_UNREADABLE")
        return this.amend(known, { freshUntil: this.after(RETRY_SECONDS) });
      if (isGone(error)) await this.cache.dropSource(siteId, tag);
      throw error;
    } finally {
      await fetched?.body?.remove();
    }
  }

  private async amend(copy: Copy, changes: CopyDetails): Promise<Copy> {
    const details = { ...copy.details, ...changes };
    await this.cache.setDetails(copy, details);
    return { ...copy, details };
  }

  private after(seconds: number): number {
    return Date.now() + Math.min(seconds, this.maxFreshSeconds) * 1000;
  }
}

export const isGone = ({ metadata }: PlinthError): boolean => ["404", "410"].includes(metadata.http_status ?? "");
