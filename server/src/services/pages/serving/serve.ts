// Answers a RenderPage request that has `serving`, as XAO's web handler answered a visitor.
import { type PageServing, type RenderPageRequest, RenderPageResponse } from "#gen/pages.js";
import { notFound, PlinthError } from "../../../api/errors.js";
import type { CacheSlot } from "../page-cache.js";
import { asVariables, isCacheable, PAGE_FAILURES, toResponse, withError } from "../response.js";
import type { Render, RenderRequest } from "../run/render.js";
import { HTML, typeOf } from "../templates/paths.js";
import type { TemplateSet } from "../templates/sets.js";
import type { StoredTemplate } from "../templates/stored.js";
import type { ServingConfig } from "./config.js";
import { admitEditor } from "./editors.js";
import { errorPage, statusPage } from "./error-page.js";
import { withFormValues } from "./form.js";
import { runPage } from "./page.js";
import { findRoute, type PageRoute } from "./routes.js";

/** These are the parts of the renderer that one served request uses. */
interface ServedSite {
  config: ServingConfig;
  templates: TemplateSet;
  newRender(request: RenderRequest, mimeType: string): Render;
  cacheSlot(request: RenderPageRequest): CacheSlot | undefined;
}

export async function serve(
  request: RenderPageRequest,
  serving: PageServing,
  site: ServedSite,
): Promise<RenderPageResponse> {
  const { config, templates } = site;
  const route = findRoute(request.source?.value ?? "", config, templates, serving.hasFile);
  if (route.kind === "denied") return statusPage(404);
  if (route.kind === "folder") return folderRedirect(request, serving);
  if (route.kind === "file") {
    const { path, directory, headers } = route;
    return RenderPageResponse.create({ httpStatus: 200, headers, file: { path, directory, charset: config.charset } });
  }
  const page = await servePage(withFormValues(request, serving, config.charset), serving, route, site);
  return expiringOnTime(page, templates.time);
}

async function servePage(request: RenderPageRequest, serving: PageServing, route: PageRoute, site: ServedSite) {
  const { config, templates } = site;
  const { page: description } = route;
  const writesOnGet = config.writesOnGet(description.fullpath);
  const allowWrites = request.allowWrites || (writesOnGet && serving.sameOriginGet);
  const served = { ...request, allowWrites, served: { isEditor: serving.editor } };
  const render = site.newRender(served, route.kind === "template" ? typeOf(description.path) : HTML);
  try {
    await admitEditor(render, config);
    if (route.kind === "missing") throw notFound("template", description.path);
    const slot = site.cacheSlot(served);
    if (slot?.hit) return { ...slot.hit, cached: true };
    const body = route.kind === "object" ? route.object : (templates.find(description.path) as StoredTemplate);
    const pieces = await runPage(render, { description, body, variables: asVariables(request.params) }, config);
    const response = withCacheHeaders(await toResponse(render, pieces), render);
    if (isCacheable(render)) slot?.store(response);
    return response;
  } catch (error) {
    if (!(error instanceof PlinthError && PAGE_FAILURES[error.reason])) throw error;
    if (writesOnGet && render.refusedWrite === "allow_writes")
      return { ...withError(statusPage(403), error, render), needsConfirmation: true };
    const page = await errorPage(error, render, route, request.params, site);
    // An address that has no page is no failure of the site's.
    return route.kind === "missing" && page.httpStatus === 404 ? { ...page, error: undefined } : page;
  }
}

/** The Location is relative, so it holds behind any proxy. A 308 makes the browser repeat a POST. */
function folderRedirect({ url, source }: RenderPageRequest, { form, queryString }: PageServing): RenderPageResponse {
  const path = URL.canParse(url)
    ? new URL(url).pathname
    : `/${source?.value}`.split("/").map(encodeURIComponent).join("/");
  const query = queryString && `?${queryString.replace(/[^!-~]+/g, encodeURIComponent)}`;
  return { ...statusPage(form ? 308 : 301), redirectUrl: `${path}/`.replace(/\/+/g, "/") + query };
}

/** A template may allow caching, except of a page that may have drafts, sets a cookie or has written. */
function withCacheHeaders(response: RenderPageResponse, render: Render): RenderPageResponse {
  const { headers } = response;
  const { view, served } = render.request;
  if (view || served?.isEditor || render.hasWritten || response.setCookies.length)
    headers["cache-control"] = "no-store";
  else if (!headers["cache-control"]) headers["cache-control"] = "private, no-cache";
  else if (render.visitor.hasBeenRead) headers.vary = headers.vary ? `${headers.vary}, Cookie` : "Cookie";
  return response;
}

/** Shortens the lifetime that a template gave its page, so that no browser or proxy keeps it past a scheduled release. */
function expiringOnTime(page: RenderPageResponse, now: Date): RenderPageResponse {
  const { nextChangeTime } = page;
  if (!nextChangeTime) return page;
  const seconds = Math.max(0, Math.floor((+nextChangeTime - +now) / 1000));
  const shorten = (_: string, name: string, given: string) => `${name}=${Math.min(Number(given), seconds)}`;
  const headers = { ...page.headers };
  for (const [name, value] of Object.entries(headers)) {
    if (name.endsWith("cache-control")) headers[name] = value.replace(/\b(max-age|s-maxage)="?(\d+)"?/gi, shorten);
    if (name === "expires" && Date.parse(value) > +nextChangeTime) headers[name] = nextChangeTime.toUTCString();
  }
  return { ...page, headers };
}
