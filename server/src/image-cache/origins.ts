import { digestOf } from "../blobs/blobs.js";
import { digest } from "../canonical.js";
import { PlinthError } from "../errors.js";
import type { Fetched, Fetcher, Validators } from "../fetch/fetcher.js";
import { Flights } from "../flights.js";
import { type FoundSource, nameOfPicture } from "../images/index.js";
import { sniffFormat } from "../raster/formats.js";
import { type Cache, type Entry, sourceTag } from "./cache.js";
import { fetchRequestFor } from "./lend.js";

/** How long an old copy serves before an origin that is failing is asked again. */
const RETRY_SECONDS = 30;
/** Enough to tell any format. */
const SNIFFED_BYTES = 2 ** 20;

export type Copy = Entry<Validators & { freshUntil: number }>;

/** Cached copies of the `url` sources of deliveries. */
export class Origins {
  private readonly flights = new Flights<Copy>();

  constructor(
    private readonly cache: Cache,
    private readonly fetcher: Fetcher,
    private readonly mostFreshSeconds: number,
    /** Ends the fetches when the server stops. No one caller may, as they share them. */
    private readonly signal: AbortSignal,
  ) {}

  /** Asks the origin again if the copy is stale. */
  async copyOf(siteId: number, found: FoundSource): Promise<Copy> {
    // The settings may have changed since the copy was made.
    this.fetcher.check(fetchRequestFor(found));
    const key = `source ${digest(nameOfPicture(found.source) as string).toString("hex")}`;
    const copy = await this.flights.join(`${siteId} ${key}`, async () => {
      const known: Copy | undefined = await this.cache.find(siteId, key);
      return known && known.details.freshUntil > Date.now() ? known : this.renew(siteId, key, found, known);
    });
    this.cache.noteUse(copy);
    return copy;
  }

  private async renew(siteId: number, key: string, found: FoundSource, known: Copy | undefined): Promise<Copy> {
    const tag = sourceTag(siteId, found.source.kind);
    let fetched: Fetched | undefined;
    try {
      fetched = await this.fetcher.fetch({ ...fetchRequestFor(found), validators: known?.details }, this.signal);
      const { body, url, etag, lastModified, freshSeconds = this.mostFreshSeconds } = fetched;
      const validators = { url, etag, lastModified };
      if (!body) return await this.prolong(known as Copy, freshSeconds, {});
      if (known?.digest === (await digestOf(body))) return await this.prolong(known, freshSeconds, validators);
      sniffFormat(await body.read(Math.min(body.size, SNIFFED_BYTES)), `${found.field}.url`);
      const details = { ...validators, freshUntil: this.after(freshSeconds) };
      return await this.cache.add({ siteId, key, sources: [tag], details }, body);
    } catch (error) {
      if (!known || !(error instanceof PlinthError)) throw error;
      // An error page in place of the picture is as passing as a status that says so.
      if (error.metadata.temporary === "true" || error.reason === "IMAGE_UNREADABLE")
        return this.prolong(known, RETRY_SECONDS, {});
      if (isGone(error)) await this.cache.dropSource(tag);
      throw error;
    } finally {
      await fetched?.body?.remove();
    }
  }

  private async prolong(copy: Copy, seconds: number, validators: Validators): Promise<Copy> {
    const details = { ...copy.details, ...validators, freshUntil: this.after(seconds) };
    await this.cache.setDetails(copy, details);
    return { ...copy, details };
  }

  private after(seconds: number): number {
    return Date.now() + Math.min(seconds, this.mostFreshSeconds) * 1000;
  }
}

export const isGone = ({ metadata }: PlinthError): boolean => ["404", "410"].includes(metadata.http_status ?? "");
