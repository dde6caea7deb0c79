import { checkLimit, type Limits, limitExceeded } from "../../api/limits.js";
import type { Scratch } from "../files/scratch.js";
import { Semaphore } from "../queue/semaphore.js";
import { ACCEPT_ENCODING, readBody, saveBody } from "./body.js";
import { Deadlines } from "./deadlines.js";
import { FetchFailure, fetchFailed, statusFailure } from "./failure.js";
import type { ApiRequest, ApiResponse, Fetched, FetchRequest, Validators } from "./messages.js";
import { Network, type OutgoingRequest } from "./network.js";
import { callersHeaders } from "./request-headers.js";
import { type Lookup, systemLookup } from "./resolver.js";
import { first, freshSeconds, retryAfterMs } from "./response-headers.js";
import { withRetries } from "./retries.js";
import type { FetchSettings } from "./settings.js";
import { parseUrl, redirectTarget, withoutCredentials } from "./urls.js";

/** No format is named, so that an origin that negotiates sends its original and not a lossy copy. */
const ACCEPT_IMAGES = "image/*, */*;q=0.5";
const REDIRECTS = [301, 302, 303, 307, 308];

/**
 * All URLs that callers name are fetched here. The fetcher bounds the time, the size and the connections, follows
 * redirects, retries temporary failures, and saves the body to a scratch file. network.ts checks each address that is
 * dialled.
 */
export class Fetcher {
  private readonly calls = new Deadlines();
  private readonly network: Network;
  private readonly semaphore: Semaphore;

  constructor(
    readonly settings: FetchSettings,
    readonly scratch: Scratch,
    readonly limits: Limits,
    lookup: Lookup = systemLookup,
  ) {
    this.network = new Network(settings, lookup);
    this.semaphore = new Semaphore({
      permits: settings.connections,
      permitsPerKey: settings.originConnections,
      maxWaiting: settings.queue,
      what: "URLs to fetch",
    });
  }

  /** Refuses what can be refused without the network. Returns the URL without credentials, and its origin's headers. */
  check({ url: text, field, options, optionsField = "fetch", headers }: FetchRequest) {
    const url = parseUrl(text, field);
    const originHeaders = { ...callersHeaders(url, options, optionsField), ...headers };
    this.network.check(url);
    return { url: withoutCredentials(url), originHeaders };
  }

  async fetch(request: FetchRequest, caller: AbortSignal): Promise<Fetched> {
    const { url, originHeaders } = this.check(request);
    const seconds = this.limits.fetch_seconds;
    const limit = { limit: "fetch_seconds", maximum: String(seconds), actual: String(seconds) };
    const timeoutError = () =>
      new FetchFailure(`it timed out after ${seconds} s, the limit fetch_seconds`, true, { limit });
    const retries = request.retries ?? this.settings.retries;
    const attempts = (signal: AbortSignal) =>
      withRetries(retries, seconds * 1000, signal, () => this.follow(request, url, originHeaders, signal));
    try {
      return await this.calls.run(seconds * 1000, timeoutError, attempts, caller);
    } catch (error) {
      throw error instanceof FetchFailure
        ? fetchFailed(request.field, request.secret ? new URL(url.origin) : url, error)
        : error;
    }
  }

  /** Sends one request to another service's API. It follows no redirect and is not repeated, as it may hold a secret. */
  async callApi(request: ApiRequest, caller?: AbortSignal): Promise<ApiResponse> {
    const { field, method, body, seconds, maxBytes } = request;
    const url = withoutCredentials(parseUrl(request.url, field));
    this.network.check(url);
    const headers = { ...request.headers, "user-agent": this.settings.userAgent, "accept-encoding": "identity" };
    const send = async (signal: AbortSignal) => {
      const response = await this.network.send(url, { method, headers, body, signal });
      const { statusCode: status, body: stream } = response;
      stream.on("error", () => {});
      try {
        const failure = statusFailure("the origin", status, retryAfterMs(response.headers, Date.now()));
        // A client error's body says what was wrong with the request.
        if (status !== 200 && (status < 400 || status >= 500 || failure.temporary)) throw failure;
        const contentType = first(response.headers["content-type"]);
        return { status, contentType, body: await readBody(response, maxBytes) };
      } finally {
        stream.destroy();
      }
    };
    const timeoutError = () => new FetchFailure(`it timed out after ${seconds} s`, true);
    const queued = (signal: AbortSignal) => this.semaphore.run(url.origin, () => send(signal), signal);
    try {
      return await this.calls.run(seconds * 1000, timeoutError, queued, caller);
    } catch (error) {
      throw error instanceof FetchFailure ? fetchFailed(field, url, error) : error;
    }
  }

  async close(): Promise<void> {
    this.calls.close();
    await this.network.close();
  }

  /** Makes one attempt, and follows its redirects. `originHeaders` are sent only to the first origin. */
  private async follow(request: FetchRequest, start: URL, originHeaders: Record<string, string>, signal: AbortSignal) {
    const method = request.head ? "HEAD" : "GET";
    const common = {
      "user-agent": this.settings.userAgent,
      accept: request.accept ?? ACCEPT_IMAGES,
      "accept-encoding": ACCEPT_ENCODING,
    };
    const lifetimes: number[] = [];
    let url = start;
    let isFirstOrigin = true;
    for (let redirects = 0; ; redirects++) {
      checkLimit(this.limits, "fetch_redirects", redirects, `the number of redirects of ${request.field}`);
      isFirstOrigin &&= url.origin === start.origin;
      const validators = url.href === (request.validators?.url ?? start.href) ? request.validators : undefined;
      const cookie = request.cookies?.headerFor(url, isFirstOrigin ? originHeaders.cookie : undefined);
      const referrer = request.shownOn && { referer: referrerFor(url, request.shownOn) };
      const headers = {
        ...common,
        ...referrer,
        ...(isFirstOrigin && originHeaders),
        ...(cookie && { cookie }),
        ...conditions(validators),
      };
      const send = () => this.exchange(request, url, { method, headers, signal });
      const result = await this.semaphore.run(url.origin, send, signal);
      if (result.freshSeconds !== undefined) lifetimes.push(result.freshSeconds);
      if (!("next" in result))
        return { ...result, freshSeconds: lifetimes.length ? Math.min(...lifetimes) : undefined };
      url = result.next;
    }
  }

  private async exchange(request: FetchRequest, url: URL, outgoing: OutgoingRequest): Promise<Fetched | Redirect> {
    const response = await this.network.send(url, outgoing);
    const { statusCode: status, headers, body: stream } = response;
    // Whoever reads the body sees its errors; until then, and after, they must not crash the process.
    stream.on("error", () => {});
    if (outgoing.method === "HEAD" && (status === 405 || status === 501)) {
      stream.destroy();
      return this.exchange(request, url, { ...outgoing, method: "GET" });
    }
    try {
      request.cookies?.store(url, headers["set-cookie"]);
      const fresh = freshSeconds(headers, Date.now());
      const location = first(headers.location);
      if (REDIRECTS.includes(status) && location)
        return { next: redirectTarget(location, url, request.field), freshSeconds: fresh };
      const { "if-none-match": etag, "if-modified-since": lastModified } = outgoing.headers;
      const notModified = status === 304 && Boolean(etag ?? lastModified);
      if (status !== 200 && status !== 203 && !notModified)
        throw statusFailure("the origin", status, retryAfterMs(headers, Date.now()));
      const checkSize = (bytes: number) => {
        const { customLimit, limit = "stream_bytes", field } = request;
        const what = `the size of the file at ${field}`;
        if (customLimit && bytes > customLimit.bytes)
          throw limitExceeded(customLimit.name, customLimit.bytes, bytes, what);
        checkLimit(this.limits, limit, bytes, what);
      };
      return {
        url: url.href,
        notModified,
        etag: first(headers.etag) ?? (notModified ? etag : undefined),
        lastModified: first(headers["last-modified"]) ?? (notModified ? lastModified : undefined),
        contentType: first(headers["content-type"]),
        freshSeconds: fresh,
        body:
          request.head || notModified ? undefined : await saveBody(response, this.scratch, checkSize, outgoing.signal),
      };
    } catch (error) {
      throw error instanceof FetchFailure
        ? new FetchFailure(error.message, error.temporary, { status, ...error.details })
        : error;
    } finally {
      stream.destroy();
    }
  }
}

interface Redirect {
  next: URL;
  freshSeconds: number | undefined;
}

function conditions({ etag, lastModified }: Validators = {}): Record<string, string> {
  return { ...(etag && { "if-none-match": etag }), ...(lastModified && { "if-modified-since": lastModified }) };
}

/** As in a browser, another origin is told only the document's origin, since its path and query may hold a secret. */
function referrerFor(url: URL, page: string): string {
  const { origin } = new URL(page);
  return url.origin === origin ? page : `${origin}/`;
}
