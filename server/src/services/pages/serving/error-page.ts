// Shows a served site's not-found page or error page: XAO's if the site has them, and otherwise its error template.
import { STATUS_CODES } from "node:http";
import { RenderPageResponse } from "#gen/pages.js";
import type { PlinthError } from "../../../api/errors.js";
import { errorTemplate, errorVariables, PAGE_FAILURES, toResponse, withError } from "../response.js";
import { type ClipboardValue, fromJson, textOf } from "../run/clipboard.js";
import type { Render, RenderRequest } from "../run/render.js";
import { HTML } from "../templates/paths.js";
import { fromVisitor, plain } from "../text/text.js";
import type { ServingConfig } from "./config.js";
import { runPage } from "./page.js";
import type { PageRoute } from "./routes.js";

const NOT_FOUND_PAGE = "/bits/errors/file-not-found";
const ERROR_PAGE = "/internal-error/index.html";
const NO_STORE = { "cache-control": "no-store" };

/** This page says nothing but its status. */
export const statusPage = (httpStatus: number): RenderPageResponse =>
  RenderPageResponse.create({
    httpStatus,
    text: `${STATUS_CODES[httpStatus]}\n`,
    mimeType: "text/plain",
    headers: NO_STORE,
  });

export async function errorPage(
  error: PlinthError,
  failed: Render,
  route: PageRoute,
  params: Record<string, string>,
  site: { config: ServingConfig; newRender(request: RenderRequest, mimeType: string): Render },
): Promise<RenderPageResponse> {
  const { clipboard, templates } = failed;
  const isMissing = route.kind === "missing" && error.reason === "NOT_FOUND";
  const chosen = textOf(clipboard.get("internal_error/display_path"));
  const xaoPage = templates.find(isMissing ? NOT_FOUND_PAGE : chosen ? plain(chosen) : ERROR_PAGE);
  const body = xaoPage ?? (await errorTemplate(failed));
  // XAO's error page is always a 500, even for an object that is not found.
  const failure = xaoPage && !isMissing ? 500 : (PAGE_FAILURES[error.reason] as number);
  const status = failed.refusedWrite ? 403 : failure;
  if (!body) return withError(statusPage(status), error, failed);

  const description = route.page;
  const variables = errorVariables(params, status, error).set("FILEPATH", fromVisitor(description.fullpath));
  const details = { message: error.message, code: "UNKNOWN", path: description.fullpath, pagedesc: description };
  for (const [name, value] of isMissing ? [] : Object.entries(details)) {
    if (!clipboard.get(`internal_error/${name}`)) clipboard.set(`internal_error/${name}`, fromJson(value, fromVisitor));
  }
  // If auto_before or auto_after is what fails, the page is shown without them.
  for (const hooks of [site.config, undefined]) {
    const render = site.newRender({ ...failed.request, allowWrites: false }, HTML);
    for (const [name, value] of clipboard.get("") as Map<string, ClipboardValue>) render.clipboard.set(name, value);
    render.reply.status = status;
    try {
      const page = await toResponse(render, await runPage(render, { description, body, variables }, hooks));
      return withError({ ...page, headers: { ...page.headers, ...NO_STORE } }, error, failed);
    } catch {
      // The first error is the one to report.
    }
  }
  return withError(statusPage(status), error, failed);
}
