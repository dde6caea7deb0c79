import { setTimeout as sleep } from "node:timers/promises";
import type { RunSpoolResponse, SpoolSkipReason } from "#gen/image_spools.js";
import { PlinthError, type Reason } from "../../../api/errors.js";
import { retryDelayMs } from "../../../platform/fetch/retries.js";
import type { ScratchFile } from "../../../platform/files/scratch.js";
import type { TaskOwner } from "../../../platform/workers/site-tasks.js";
import { Visit } from "../grabs/visit.js";
import type { ImageCacheHost } from "../host.js";
import type { SpoolDefinition } from "./definition.js";
import type { Pool } from "./pool.js";
import { jsonPathOf, searchFor } from "./source.js";
import type { SpoolKey } from "./tables.js";
import { drawWord, shuffled } from "./words.js";

const DOWNLOAD_CONCURRENCY = 4;
const MAX_SKIPS = 1000;
const MAX_REPORTED_URL_CHARACTERS = 1024;
const DUPLICATE = "SPOOL_SKIP_REASON_DUPLICATE";

/** These failures concern one search or image, which is skipped. Any other is the server's own, and ends the run. */
const SKIPS: Partial<Record<Reason, SpoolSkipReason>> = {
  FETCH_FAILED: "SPOOL_SKIP_REASON_NOT_FETCHED",
  FETCH_FORBIDDEN: "SPOOL_SKIP_REASON_NOT_FETCHED",
  LIMIT_EXCEEDED: "SPOOL_SKIP_REASON_OVER_LIMIT",
  IMAGE_UNREADABLE: "SPOOL_SKIP_REASON_UNREADABLE",
  FIELD_INVALID: "SPOOL_SKIP_REASON_UNREADABLE",
  WORKER_FAILED: "SPOOL_SKIP_REASON_UNREADABLE",
};

interface Search {
  word: string;
  visit: Visit;
  urls: string[];
}

/** One call of RunSpool. */
export class SpoolRun {
  private readonly report: Omit<RunSpoolResponse, "status"> = { added: [], searches: [], skipped: [], evictedCount: 0 };
  private readonly key: SpoolKey;

  constructor(
    private readonly host: ImageCacheHost,
    private readonly pool: Pool,
    private readonly spool: SpoolDefinition,
    private readonly owner: TaskOwner,
  ) {
    this.key = { site_id: owner.caller.site.id, name: spool.name };
  }

  /** Tries words until one gives an image. */
  async perform() {
    const { report, spool } = this;
    let failure: PlinthError | undefined;
    while (report.searches.length < spool.maxAttempts && !report.added.length) {
      if (failure && isTemporary(failure) && !(await this.backOff(0, failure))) break;
      this.owner.signal.throwIfAborted();
      const word = await this.host.database.transaction((tx) => drawWord(tx, this.key, spool.consume ?? true));
      const found = await this.search(word).catch((error) => this.skippable(error));
      failure = found instanceof PlinthError ? found : undefined;
      if (found instanceof PlinthError) report.searches.push({ word, resultCount: 0, errorMessage: found.message });
      else {
        report.searches.push({ word, resultCount: found.urls.length, errorMessage: "" });
        await this.download(found);
      }
    }
    if (report.searches.every(({ errorMessage }) => errorMessage)) throw failure;
    return report;
  }

  private async search(word: string): Promise<Search> {
    const { source, maxResults } = this.spool;
    const visit = new Visit(this.host, searchFor(word, maxResults, source), this.owner);
    const query = { pattern: source.pattern, jsonPath: jsonPathOf(source), maxImages: maxResults, distinct: true };
    // The og:image of a search's results is the search engine's own logo.
    const { images } = await visit.readDocument({ ...query, kinds: ["PAGE_IMAGE_KIND_IMG"] });
    return { word, visit, urls: images.map(({ url }) => url) };
  }

  /** Each round tries as many results as are still wanted. One that failed temporarily goes to the end of the queue. */
  private async download(search: Search): Promise<void> {
    const known = await this.pool.known(this.key, search.urls);
    for (const url of known) this.skip(url, DUPLICATE, "the pool has an image from this URL");
    const waiting = shuffled(search.urls.filter((url) => !known.has(url)));
    const failed = new Map<string, PlinthError>();
    const attempt = async (url: string, round: number) => {
      const before = failed.get(url);
      if (before && !(await this.backOff(round - 1, before))) return;
      const failure = await this.addImage(search, url).catch((error) => this.skippable(error));
      if (!failure) return;
      this.skip(url, SKIPS[failure.reason] as SpoolSkipReason, failure.message);
      failed.set(url, failure);
      if (isTemporary(failure)) waiting.push(url);
    };
    for (let round = 0; round < this.spool.maxAttempts; round++) {
      const picked = waiting.splice(0, this.spool.maxRunImages - this.report.added.length);
      while (picked.length) {
        const attempts = picked.splice(0, DOWNLOAD_CONCURRENCY).map((url) => attempt(url, round));
        // A failure waits for the rest of its batch, so that no image is added after the call has failed.
        for (const outcome of await Promise.allSettled(attempts))
          if (outcome.status === "rejected") throw outcome.reason;
      }
    }
  }

  private async addImage({ visit, word }: Search, url: string): Promise<void> {
    const { minWidth = 0, minHeight = 0, maxUsedBytes, maxFileBytes } = this.spool;
    const most =
      maxFileBytes && maxFileBytes < maxUsedBytes
        ? { bytes: maxFileBytes, name: "spool.max_file_bytes" }
        : { bytes: maxUsedBytes, name: "spool.max_used_bytes" };
    const file = (await visit.fetchImage(url, { field: "the result", customLimit: most })).body as ScratchFile;
    try {
      const examined = await visit.examine(file, "the result", { downscales: true });
      const { width, height } = examined.info;
      const sizes = `it is ${width}×${height}, under ${minWidth}×${minHeight}`;
      if (width < minWidth || height < minHeight) return this.skip(url, "SPOOL_SKIP_REASON_TOO_SMALL", sizes);
      const added = await this.pool.add(this.key, { ...examined, file, url, word });
      if (!added) return this.skip(url, DUPLICATE, "the pool has this image");
      this.report.added.push(added.image);
      this.report.evictedCount += added.evicted.length;
    } finally {
      await file.remove();
    }
  }

  /** Returns the error if it only skips one search or image, and throws it otherwise. */
  private skippable(error: unknown): PlinthError {
    // The run's own time limit must not count as the failure of one result.
    this.owner.signal.throwIfAborted();
    if (error instanceof PlinthError && SKIPS[error.reason]) return error;
    throw error;
  }

  private skip(url: string, reason: SpoolSkipReason, message: string): void {
    const { skipped } = this.report;
    if (skipped.length < MAX_SKIPS) skipped.push({ url: url.slice(0, MAX_REPORTED_URL_CHARACTERS), reason, message });
  }

  /** Waits before a retry. Returns false at once if the origin asks for a longer wait than a caller would accept. */
  private async backOff(retried: number, { retryAfterMs }: PlinthError): Promise<boolean> {
    const { signal } = this.owner;
    const ms = retryDelayMs(retried + 1, retryAfterMs);
    if (ms !== undefined) await sleep(ms, undefined, { signal }).catch(() => signal.throwIfAborted());
    return ms !== undefined;
  }
}

const isTemporary = ({ metadata }: PlinthError) => metadata.temporary === "true";
