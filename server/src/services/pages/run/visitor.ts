import type { RenderPageRequest } from "#gen/pages.js";
import { invalidField, quote } from "../../../api/errors.js";

export type VisitorRequest = Pick<
  RenderPageRequest,
  "query" | "repeatedQuery" | "cookies" | "url" | "clientAddress" | "userAgent"
>;

/** Holds what the visitor sent, and records whether the page has read any of it, which rules out caching the page. */
export class Visitor {
  hasBeenRead = false;
  /** The URL has no query. Reading it is not recorded, as it is part of the page cache's key. */
  readonly url: URL | undefined;
  private readonly values: Map<string, string[]>;
  private readonly received: Map<string, string>;

  constructor(private readonly request: VisitorRequest) {
    const { query, repeatedQuery, cookies, url } = request;
    this.values = new Map(Object.entries(query).map(([name, value]) => [name, [value]]));
    for (const [name, { values }] of Object.entries(repeatedQuery)) {
      if (this.values.has(name)) throw invalidField("repeated_query", `has ${quote(name)}, which query has too`);
      if (values.length) this.values.set(name, values);
    }
    this.received = new Map(Object.entries(cookies));
    if (url && !(/^https?:\/\/[^?#]+$/i.test(url) && URL.canParse(url))) {
      throw invalidField("url", `must be an http or https URL with no query, not ${quote(url)}`);
    }
    this.url = url ? new URL(url) : undefined;
  }

  get query(): ReadonlyMap<string, readonly string[]> {
    this.hasBeenRead = true;
    return this.values;
  }

  /** Returns the cookies as they were received. `Render.cookie` also knows those that were set since. */
  get cookies(): ReadonlyMap<string, string> {
    this.hasBeenRead = true;
    return this.received;
  }

  get client(): { address: string; userAgent: string } {
    this.hasBeenRead = true;
    return { address: this.request.clientAddress, userAgent: this.request.userAgent };
  }
}
