import type { Context } from "../../../api/caller.js";
import { notFound } from "../../../api/errors.js";
import { invalidTemplate } from "../errors.js";
import { asVariables, type Renderer } from "../renderer.js";
import type { Render } from "../run/render.js";
import { startOf } from "../syntax/template.js";
import { checkPath } from "../templates/paths.js";

export const TEXT = "text/plain";

/** Renders the parts of one message: from one set of templates, within one render's time, and with no visitor. */
export class PartRenderer {
  private constructor(
    private readonly renderer: Renderer,
    private readonly render: Render,
    private readonly params: Record<string, string>,
  ) {}

  static async start(
    renderer: Renderer,
    { params, data }: { params: Record<string, string>; data?: Record<string, unknown> | undefined },
    context: Context,
  ): Promise<PartRenderer> {
    const visitor = { query: {}, repeatedQuery: {}, cookies: {}, url: "", clientAddress: "", userAgent: "" };
    const request = { ...visitor, data, view: undefined, allowWrites: false };
    const templates = await renderer.sets.current(context.caller.site.id);
    return new PartRenderer(renderer, renderer.start(templates, request, TEXT, context), params);
  }

  async part(path: string, mimeType: string, field: string): Promise<string> {
    const template = this.render.templates.find(checkPath(path, field));
    if (!template) throw notFound("template", path);
    this.render.reply.mimeType = mimeType;
    const { text, redirectUrl } = await this.renderer.finish(this.render, template, asVariables(this.params));
    if (redirectUrl) throw invalidTemplate(startOf(path), "a part of a message cannot redirect");
    return text;
  }
}
