// Serves a site's pages as a Fetch handler. The server routes and renders, and this file does what needs the HTTP
// request: the cross-site check, the form, the visitor's address and static files. Nothing here may import Node.
import type { Plinth } from "../connect.js";
import { cookiesOf } from "../cookies.js";
import { hasReason, PlinthError } from "../error.js";
import type { RenderPageRequest, RenderPageResponse, StaticFile } from "../gen/plinth/v1/pages.js";
import type { DeepPartial } from "../message.js";
import { checkOptions } from "../options.js";
import { isCrossSitePost, isSameOriginGet } from "./cross-site.js";
import { readForm } from "./form.js";
import { type PageObjects, renderWithObjects } from "./objects.js";
import { confirmationResponse, fileResponse, ownPath, pageResponse, plainResponse, Refusal } from "./responses.js";

/** What your own code adds to one request's render. */
export interface PageSettings extends DeepPartial<Pick<RenderPageRequest, "params" | "data" | "view" | "caching">> {
  /** Makes the visitor an editor, for a site whose editors log in elsewhere, such as at a proxy. */
  editor?: boolean;
}

export interface PageHandlerOptions {
  /** Your own objects, by their names in templates. */
  objects?: PageObjects;
  /**
   * Answers a GET or HEAD with a file, or returns undefined if there is none. `directory` is empty for a public file,
   * and otherwise the folder that a maptodir mapping names.
   */
  staticFiles?(request: Request, file: Pick<StaticFile, "path" | "directory">): Promise<Response | undefined>;
  /** Runs before each render. It must not read the request's body. */
  prepare?(request: Request): PageSettings | undefined | Promise<PageSettings | undefined>;
  /** Returns the address at the other end of the connection, which a Request does not hold. */
  remoteAddress?(request: Request): string | undefined;
  /**
   * How many proxies, each of which adds to X-Forwarded-For, every request passes. The default is 0: that header and
   * X-Forwarded-Proto are ignored, as a client can write them.
   */
  trustedProxies?: number;
  /** Other origins whose forms may post to this site, such as "https://pay.example". */
  trustedOrigins?: string[];
  /** The folder that the site is served beneath, such as "/shop". */
  basePath?: string;
  /** The size limit of a POST's body. The default is 1 MiB. */
  maxBodyBytes?: number;
  /** Is told of each page that fails. The default is `console.error`. */
  onError?(error: unknown, request: Request): void;
}

const OPTIONS = [
  "objects",
  "staticFiles",
  "prepare",
  "remoteAddress",
  "trustedProxies",
  "trustedOrigins",
  "basePath",
  "maxBodyBytes",
  "onError",
];
const METHODS = ["GET", "HEAD", "POST"];
const UNAVAILABLE = ["UNAVAILABLE", "DEADLINE_EXCEEDED", "RESOURCE_EXHAUSTED"];

/** Returns a handler that serves the site of `plinth`'s key, as in `export default { fetch: pageHandler(plinth) }`. */
export function pageHandler(plinth: Plinth, options: PageHandlerOptions = {}): (request: Request) => Promise<Response> {
  const site = new Site(plinth, checked(options));
  return async (request) => {
    const response = await site.respond(request).catch((error) => site.failure(error, request));
    return request.method === "HEAD" ? new Response(null, response) : response;
  };
}

function checked(options: PageHandlerOptions): PageHandlerOptions {
  checkOptions(options, OPTIONS);
  for (const name of ["trustedProxies", "maxBodyBytes"] as const) {
    const value = options[name] ?? 0;
    if (!Number.isInteger(value) || value < 0) throw new TypeError(`${name} must be a whole number, not ${value}`);
  }
  for (const [name, object] of Object.entries(options.objects ?? {})) {
    if (typeof object !== "function") throw new TypeError(`the page object ${name} must be a function`);
    if (name.includes("Web::")) throw new TypeError(`name the page object ${name} as its tag does, without Web::`);
  }
  for (const origin of options.trustedOrigins ?? []) {
    if (!URL.canParse(origin) || origin === "null" || new URL(origin).origin !== origin)
      throw new TypeError(`a trusted origin must be like "https://pay.example", not "${origin}"`);
  }
  const basePath = options.basePath?.replace(/\/$/, "") ?? "";
  if (!/^(\/[^/]+)*$/.test(basePath)) throw new TypeError(`the base path must be like "/shop", not "${basePath}"`);
  return { ...options, basePath };
}

class Site {
  constructor(
    private readonly plinth: Plinth,
    private readonly options: PageHandlerOptions,
  ) {}

  async respond(request: Request): Promise<Response> {
    const { staticFiles, trustedOrigins = [], maxBodyBytes = 2 ** 20 } = this.options;
    if (!METHODS.includes(request.method)) throw new Refusal(405, "Method not allowed", { allow: METHODS.join(", ") });
    const { url, clientAddress } = this.visitorOf(request);
    const path = this.pathOf(url);
    if (!path) return folderRedirect(request, url);
    const isPost = request.method === "POST";
    if (isPost && isCrossSitePost(request, url, trustedOrigins))
      throw new Refusal(403, "This site takes no forms from other sites.");
    const { editor = false, ...settings } = (await this.options.prepare?.(request)) ?? {};
    const hasFile = await this.hasFile(url, path.replace(/\/$/, "/index.html"));
    const hasIndex = !hasFile && !/(\/|\.\w+)$/.test(path) && (await this.hasFile(url, `${path}/index.html`));

    const page = await this.render(request, {
      ...settings,
      source: { $case: "path", value: path },
      url: url.origin + url.pathname,
      cookies: cookiesOf(request),
      allowWrites: isPost,
      clientAddress,
      userAgent: request.headers.get("user-agent") ?? "",
      serving: {
        queryString: url.search.slice(1),
        ...(isPost && { form: await readForm(request, maxBodyBytes) }),
        sameOriginGet: isSameOriginGet(request, url),
        hasFile: hasFile || hasIndex,
        editor,
      },
    });
    if (page.needsConfirmation) return confirmationResponse(url, page);
    if (page.error) this.report(new Error(page.error.message), request);
    if (!page.file) return pageResponse(page);
    if (hasIndex && !page.file.directory) return folderRedirect(request, url);
    if (isPost) throw new Refusal(405, "Method not allowed", { allow: "GET, HEAD" });
    const file = await staticFiles?.(request, page.file);
    return file ? fileResponse(file, page) : plainResponse(404, "Not Found");
  }

  /** The visitor learns the status and nothing else. */
  failure(error: unknown, request: Request): Response {
    if (error instanceof Refusal) return plainResponse(error.status, error.message, error.headers);
    if (hasReason(error, "FIELD_INVALID") && error.metadata.field?.startsWith("serving."))
      return plainResponse(400, "The form has too many fields.");
    if (!request.signal.aborted) this.report(error, request);
    const isUnavailable = error instanceof PlinthError && UNAVAILABLE.includes(error.status);
    return isUnavailable ? plainResponse(503, "Service unavailable") : plainResponse(500, "Internal error");
  }

  private render(request: Request, page: DeepPartial<RenderPageRequest>): Promise<RenderPageResponse> {
    // A page that may write runs to its end, even if the visitor leaves.
    const mayWrite = page.allowWrites || page.serving?.sameOriginGet;
    return renderWithObjects(this.plinth, page, this.options.objects ?? {}, {
      ...(!mayWrite && { signal: request.signal }),
      onObjectError: (cause, name) => this.report(new Error(`the object ${name} threw ${cause}`, { cause }), request),
    });
  }

  private report(error: unknown, request: Request): void {
    // The query is left out, as old sites put passwords there.
    if (this.options.onError) this.options.onError(error, request);
    else console.error(`${request.method} ${new URL(request.url).pathname} failed:`, error);
  }

  private visitorOf(request: Request): { url: URL; clientAddress: string } {
    const { trustedProxies = 0, remoteAddress } = this.options;
    const forwarded = (name: string) => (trustedProxies ? request.headers.get(name)?.split(",") : undefined) ?? [];
    const url = new URL(request.url);
    if (forwarded("x-forwarded-proto")[0]?.trim() === "https") url.protocol = "https:";
    const address = forwarded("x-forwarded-for").at(-trustedProxies)?.trim() ?? remoteAddress?.(request);
    return { url, clientAddress: address ?? "" };
  }

  /** Returns the decoded path beneath the base path. It is empty for the base path itself. */
  private pathOf(url: URL): string {
    const { basePath = "" } = this.options;
    let path: string;
    try {
      path = decodeURIComponent(ownPath(url));
    } catch {
      throw new Refusal(400, "The address is not valid UTF-8.");
    }
    // A proxy that guards a folder may not take an encoded slash for a slash.
    if (/%2f|%00/i.test(url.pathname) || !`${path}/`.startsWith(`${basePath}/`)) throw new Refusal(404, "Not Found");
    return path.slice(basePath.length);
  }

  private async hasFile(url: URL, path: string): Promise<boolean> {
    return Boolean(await this.options.staticFiles?.(new Request(url, { method: "HEAD" }), { path, directory: "" }));
  }
}

const folderRedirect = (request: Request, url: URL) =>
  plainResponse(request.method === "POST" ? 308 : 301, "Moved", { location: `${ownPath(url)}/${url.search}` });
