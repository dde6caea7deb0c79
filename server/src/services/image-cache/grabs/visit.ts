import { FetchOptions, ImageSource } from "#gen/image_files.js";
import type { PageImage } from "#gen/image_grabs.js";
import { checkCharacters, PlinthError } from "../../../api/errors.js";
import { Cookies } from "../../../platform/fetch/cookies.js";
import type { Fetched, FetchRequest } from "../../../platform/fetch/messages.js";
import type { ScratchFile } from "../../../platform/files/scratch.js";
import type { TaskOwner } from "../../../platform/workers/site-tasks.js";
import type { ImageCacheHost } from "../host.js";
import type { CacheTasks } from "../tasks.js";
import type { ImageQuery } from "./find.js";
import type { GrabTasks } from "./tasks.js";

const MAX_PATTERN_CHARACTERS = 1024;
const ACCEPT_HTML = "text/html, application/xhtml+xml, */*;q=0.5";

/** The URL that a caller has named, and what is to be sent to its origin. */
export interface VisitStart
  extends Pick<FetchRequest, "field" | "options" | "headers" | "retries" | "secret" | "shownOn"> {
  url: URL;
}

export async function checkPattern({ workers }: ImageCacheHost, pattern: string, field: string, owner: TaskOwner) {
  checkCharacters(pattern, field, MAX_PATTERN_CHARACTERS);
  if (pattern) await workers.runner<GrabTasks>()("heavy", "checkPattern", { pattern, field }, owner);
}

/** Fetches a document and its images for one call, with cookies and referrers as a browser with no history would. */
export class Visit {
  private readonly cookies = new Cookies();
  private shownOn: string | undefined;

  constructor(
    private readonly host: ImageCacheHost,
    private readonly start: VisitStart,
    private readonly owner: TaskOwner,
  ) {
    this.shownOn = start.shownOn;
  }

  async readDocument(query: ImageQuery): Promise<{ pageUrl: string; images: PageImage[] }> {
    const { start, cookies, owner } = this;
    const accept = query.jsonPath ? "application/json, */*;q=0.5" : ACCEPT_HTML;
    const request = { ...start, url: start.url.href, accept, cookies, limit: "message_bytes" } as const;
    const { url, contentType, body } = await this.host.fetcher.fetch(request, owner.signal);
    const file = body as ScratchFile;
    try {
      this.shownOn = start.secret ? new URL("/", url).href : url;
      const document = { path: file.path, size: file.size, url, contentType, field: start.field };
      const run = this.host.workers.runner<GrabTasks>();
      return { pageUrl: url, images: await run("heavy", "findImages", { file: document, query }, owner) };
    } finally {
      await file.remove();
    }
  }

  /** Fetches an image, with the credentials only if it has the start's origin. The caller must remove the body. */
  fetchImage(url: string, more: Pick<FetchRequest, "field" | "head" | "limit" | "customLimit">): Promise<Fetched> {
    const { cookies, shownOn } = this;
    const { url: home, options = FetchOptions.create(), headers, ...rest } = this.start;
    const own =
      new URL(url).origin === home.origin
        ? {
            url: Object.assign(new URL(url), { username: home.username, password: home.password }).href,
            options: shownOn ? { ...options, referrer: "" } : options,
            headers: headers && Object.fromEntries(Object.entries(headers).filter(([name]) => name !== "accept")),
          }
        : { url, options: FetchOptions.create({ userAgent: options.userAgent }) };
    return this.host.fetcher.fetch({ ...rest, ...own, ...more, cookies, shownOn }, this.owner.signal);
  }

  /** Decodes a fetched image, so that a damaged one is refused. `name` is what errors call it. */
  async examine(file: ScratchFile, name: string, { downscales = false } = {}) {
    const request = { source: ImageSource.create(), upload: file.path, downscales };
    try {
      return await this.host.assets.runner<CacheTasks>()("heavy", "examineImage", request, this.owner);
    } catch (error) {
      if (!(error instanceof PlinthError && ["IMAGE_UNREADABLE", "LIMIT_EXCEEDED"].includes(error.reason))) throw error;
      // The task's message names a `source` field, which this caller did not send.
      const message = error.message.replace(/; send .*/, "").replace(/\bsource(\.data)?(?= )/, () => name);
      throw new PlinthError(error.reason, message, error.metadata);
    }
  }
}
