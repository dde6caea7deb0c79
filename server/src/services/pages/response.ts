// Turns a render's output, or its failure, into the response.
import { type PageError, RenderPageResponse } from "#gen/pages.js";
import type { PlinthError, Reason } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import type { Render } from "./run/render.js";
import type { StoredTemplate } from "./templates/stored.js";
import { assemble } from "./text/assemble.js";
import { outside, type Text, type Variables } from "./text/text.js";

const ERROR_TEMPLATE = "/bits/error";

/** These failures show the site's error page. The caller handles any other, such as a busy server. */
export const PAGE_FAILURES: Partial<Record<Reason, number>> = {
  NOT_FOUND: 404,
  TEMPLATE_INVALID: 500,
  LIMIT_EXCEEDED: 500,
};

export const asVariables = (params: Record<string, string>): Variables =>
  new Map(Object.entries(params).map(([name, value]) => [name, outside(value)]));

export async function toResponse(render: Render, pieces: Text): Promise<RenderPageResponse> {
  const { limits, reply } = render;
  const checkSize = (size: number) => checkLimit(limits, "render_bytes", size, "the size of the page");
  const text = await assemble(reply.redirectUrl ? [] : pieces, reply.mimeType, (size) => {
    checkSize(size);
    return render.pause();
  });
  checkSize(Buffer.byteLength(text));
  const { mimeType, status, redirectUrl, setCookies } = reply;
  return RenderPageResponse.create({
    text,
    mimeType,
    httpStatus: status,
    redirectUrl,
    setCookies,
    headers: Object.fromEntries(reply.headers),
    nextChangeTime: render.nextChangeTime,
  });
}

/** Tells whether every visitor would get the same page, and getting it changes nothing. */
export const isCacheable = ({ visitor, hasWritten, reply }: Render): boolean =>
  !visitor.hasBeenRead && !hasWritten && !reply.setCookies.length;

export const errorTemplate = async (render: Render): Promise<StoredTemplate | undefined> =>
  render.templates.find(String((await render.setting("error_template")) ?? ERROR_TEMPLATE).replace(/^\/?/, "/"));

export const errorVariables = (params: Record<string, string>, status: number, { message }: Error): Variables =>
  asVariables({ ...params, STATUS: String(status), ERROR: message, error: message });

/** Adds the error to its page. A login that the failed render had made must not be lost. */
export function withError(page: RenderPageResponse, error: PlinthError, failed: Render): RenderPageResponse {
  const details: PageError = { reason: `ERROR_REASON_${error.reason}`, message: error.message };
  const nextChangeTime = page.nextChangeTime ?? failed.nextChangeTime;
  return { ...page, nextChangeTime, setCookies: [...failed.reply.setCookies, ...page.setCookies], error: details };
}
