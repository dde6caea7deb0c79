import { setTimeout as sleep } from "node:timers/promises";
import type { RunSpoolResponse, SpoolSkipReason } from "#gen/image_spools.js";
import { PlinthError, type Reason } from "../../../api/errors.js";
import { pauseMs } from "../../../platform/fetch/retries.js";
import type { ScratchFile } from "../../../platform/files/scratch.js";
import type { TaskOwner } from "../../../platform/workers/site-tasks.js";
import { Visit } from "../grabs/visit.js";
import type { ImageCacheHost } from "../host.js";
import type { Definition } from "./definition.js";
import type { Pool } from "./pool.js";
import { jsonPathOf, searchFor } from "./source.js";
import type { SpoolKey } from "./tables.js";
import { drawWord, shuffled } from "./words.js";

const DOWNLOADS_AT_ONCE = 4;
const MAX_SKIPS = 1000;
const SHOWN_URL_CHARACTERS = 1024;
const DUPLICATE = "SPOOL_SKIP_REASON_DUPLICATE";

/** The failures that lie with one search or picture. Any other is the server's own, and ends the run. */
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
export class Run {
  private readonly report: Omit<RunSpoolResponse, "status"> = { added: [], searches: [], skipped: [], evictedCount: 0 };
  private readonly key: SpoolKey;

  constructor(
    private readonly parts: ImageCacheHost,
    private readonly pool: Pool,
    private readonly spool: Definition,
    private readonly owner: TaskOwner,
  ) {
    this.key = { site_id: owner.caller.site.id, name: spool.name };
  }

  /** Tries words until one gives a picture. */
  async perform() {
    const { report, spool } = this;
    let failure: PlinthError | undefined;
    while (report.searches.length < spool.maxAttempts && !report.added.length) {
      if (failure && isTemporary(failure) && !(await this.pause(0, failure))) break;
      this.owner.signal.throwIfAborted();
      const word = await this.parts.database.transaction((tx) => drawWord(tx, this.key, spool.consume ?? true));
      const found = await this.search(word).catch((error) => this.passOver(error));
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
    const { source, maxResults: most } = this.spool;
    const visit = new Visit(this.parts, searchFor(word, most, source), this.owner);
    const query = { pattern: source.pattern, jsonPath: jsonPathOf(source), most, distinct: true };
    // A results page's og:image is the engine's own logo.
    const { images } = await visit.readPage({ ...query, kinds: ["PAGE_IMAGE_KIND_IMG"] });
    return { word, visit, urls: images.map(({ url }) => url) };
  }

  /** Each round tries as many results as are still wanted. One that failed for now goes to the end of the line. */
  private async download(search: Search): Promise<void> {
    const known = await this.pool.known(this.key, search.urls);
    for (const url of known) this.skip(url, DUPLICATE, "the pool has a picture from this URL");
    const waiting = shuffled(search.urls.filter((url) => !known.has(url)));
    const failed = new Map<string, PlinthError>();
    const attempt = async (url: string, round: number) => {
      const before = failed.get(url);
      if (before && !(await this.pause(round - 1, before))) return;
      const failure = await this.keep(search, url).catch((error) => this.passOver(error));
      if (!failure) return;
      this.skip(url, SKIPS[failure.reason] as SpoolSkipReason, failure.message);
      failed.set(url, failure);
      if (isTemporary(failure)) waiting.push(url);
    };
    for (let round = 0; round < this.spool.maxAttempts; round++) {
      const picked = waiting.splice(0, this.spool.maxRunImages - this.report.added.length);
      while (picked.length) {
        const attempts = picked.splice(0, DOWNLOADS_AT_ONCE).map((url) => attempt(url, round));
        // All are waited for, so that none is added after the call has failed.
        for (const outcome of await Promise.allSettled(attempts))
          if (outcome.status === "rejected") throw outcome.reason;
      }
    }
  }

  private async keep({ visit, word }: Search, url: string): Promise<void> {
    const { minWidth = 0, minHeight = 0, maxUsedBytes, maxFileBytes } = this.spool;
    const most =
      maxFileBytes && maxFileBytes < maxUsedBytes
        ? { bytes: maxFileBytes, name: "spool.max_file_bytes" }
        : { bytes: maxUsedBytes, name: "spool.max_used_bytes" };
    const file = (await visit.fetchPicture(url, { field: "the result", most })).body as ScratchFile;
    try {
      const examined = await visit.examine(file, "the result", { downscales: true });
      const { width, height } = examined.info;
      if (width < minWidth || height < minHeight)
        return this.skip(
          url,
          "SPOOL_SKIP_REASON_TOO_SMALL",
          `it is ${width}×${height}, under ${minWidth}×${minHeight}`,
        );
      const added = await this.pool.add(this.key, { ...examined, file, url, word });
      if (!added) return this.skip(url, DUPLICATE, "the pool has this picture");
      this.report.added.push(added.image);
      this.report.evictedCount += added.evicted.length;
    } finally {
      await file.remove();
    }
  }

  private passOver(error: unknown): PlinthError {
    // The run's own time limit is no fault of a result's.
    this.owner.signal.throwIfAborted();
    if (error instanceof PlinthError && SKIPS[error.reason]) return error;
    throw error;
  }

  private skip(url: string, reason: SpoolSkipReason, message: string): void {
    const { skipped } = this.report;
    if (skipped.length < MAX_SKIPS) skipped.push({ url: url.slice(0, SHOWN_URL_CHARACTERS), reason, message });
  }

  /** False if the origin has asked for a longer pause than a caller would wait. */
  private async pause(retried: number, { retryAfterMs }: PlinthError): Promise<boolean> {
    const { signal } = this.owner;
    const ms = pauseMs(retried, retryAfterMs);
    if (ms !== undefined) await sleep(ms, undefined, { signal }).catch(() => signal.throwIfAborted());
    return ms !== undefined;
  }
}

const isTemporary = ({ metadata }: PlinthError) => metadata.temporary === "true";
