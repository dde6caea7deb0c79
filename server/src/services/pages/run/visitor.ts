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
  private readonly sent;

  constructor({ query, repeatedQuery, cookies, url, clientAddress, userAgent }: VisitorRequest) {
    const params = new Map(Object.entries(query).map(([name, value]) => [name, [value]]));
    for (const [name, { values }] of Object.entries(repeatedQuery)) {
      if (params.has(name)) throw invalidField("repeated_query", `has ${quote(name)}, which query has too`);
      if (values.length) params.set(name, values);
    }
    this.sent = { query: params, cookies: new Map(Object.entries(cookies)), client: { clientAddress, userAgent } };
    if (url && !(/^https?:\/\/[^?#]+$/i.test(url) && URL.canParse(url))) {
      throw invalidField("url", `must be an http or https URL with no query, not ${quote(url)}`);
    }
    this.url = url ? new URL(url) : undefined;
  }

  /** The cookies are as they were received. `Render.cookie` also knows those that were set since. */
  read() {
    this.hasBeenRead = true;
    return this.sent;
  }
}
