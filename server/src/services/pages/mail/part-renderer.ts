import type { Context } from "../../../api/caller.js";
import { notFound } from "../../../api/errors.js";
import { invalidTemplate } from "../errors.js";
import type { Renderer } from "../renderer.js";
import { asVariables } from "../response.js";
import { Render } from "../run/render.js";
import { startOf } from "../syntax/template.js";
import { checkPath } from "../templates/paths.js";

export const TEXT = "text/plain";

export type RenderPart = (path: string, mimeType: string, field: string) => Promise<string>;

/** Returns a function that renders a message's parts from one set of templates, in one render's time, with no visitor. */
export async function partRenderer(
  renderer: Renderer,
  { params, data }: { params: Record<string, string>; data?: Record<string, unknown> | undefined },
  context: Context,
): Promise<RenderPart> {
  const visitor = { query: {}, repeatedQuery: {}, cookies: {}, url: "", clientAddress: "", userAgent: "" };
  const templates = await renderer.sets.current(context.caller.site.id);
  const request = { ...visitor, data, view: undefined, allowWrites: false };
  const render = new Render(renderer.engine, templates, request, TEXT, context);
  return async (path, mimeType, field) => {
    const template = templates.find(checkPath(path, field));
    if (!template) throw notFound("template", path);
    render.reply.mimeType = mimeType;
    const { text, redirectUrl } = await renderer.finish(render, template, asVariables(params));
    if (redirectUrl) throw invalidTemplate(startOf(path), "a part of a message cannot redirect");
    return text;
  };
}
