import { LRUCache } from "lru-cache";
import { type RenderPageRequest, RenderPageResponse } from "#gen/pages.js";
import type { Context } from "../../api/caller.js";
import { invalidField, notFound, PlinthError, type Reason } from "../../api/errors.js";
import { checkLimit } from "../../api/limits.js";
import { requireScope } from "../../api/scopes.js";
import { withLocation } from "./errors.js";
import { OBJECTS } from "./objects/table.js";
import { PageCache } from "./page-cache.js";
import { Interpreter } from "./run/interpreter.js";
import { type Engine, Render } from "./run/render.js";
import { startOf } from "./syntax/template.js";
import { HTML, isFragment, pageAt, typeOf } from "./templates/paths.js";
import { toRow } from "./templates/rows.js";
import type { TemplateSets } from "./templates/sets.js";
import { StoredTemplate } from "./templates/stored.js";
import { assemble } from "./text/assemble.js";
import { outside, type Variables } from "./text/text.js";

const ERROR_TEMPLATE = "/bits/error";
const INLINE_TEMPLATE_BYTES = 8 * 2 ** 20;
/** These failures show the site's error page. The caller handles any other, such as a busy server. */
const PAGE_FAILURES: Partial<Record<Reason, number>> = { NOT_FOUND: 404, TEMPLATE_INVALID: 500, LIMIT_EXCEEDED: 500 };

export const asVariables = (params: Record<string, string>): Variables =>
  new Map(Object.entries(params).map(([name, value]) => [name, outside(value)]));

/** Renders a request's template, with the page cache and the site's error page. */
export class Renderer {
  readonly engine: Engine;
  private readonly cache = new PageCache();

  constructor(
    readonly sets: Pick<TemplateSets, "current">,
    parts: Pick<Engine, "limits" | "callLocally" | "readConfig">,
  ) {
    this.engine = {
      ...parts,
      inlineTemplates: new LRUCache({
        maxSize: INLINE_TEMPLATE_BYTES,
        sizeCalculation: (_, text) => text.length + 200,
      }),
    };
  }

  async renderPage(
    request: RenderPageRequest,
    context: Context,
    callerObjects?: Render["callerObjects"],
  ): Promise<RenderPageResponse> {
    const inline = this.inlineTemplate(request, context);
    const templates = await this.sets.current(context.caller.site.id);
    const slot = this.cache.slotFor(request, context.caller, templates.version, callerObjects?.keys());
    if (slot?.hit) return { ...slot.hit, cached: true };
    const path = pageAt(request.source?.value ?? "");
    const render = new Render(this.engine, templates, request, inline ? HTML : typeOf(path), context, callerObjects);
    try {
      const template = inline ?? (isFragment(path) ? undefined : templates.find(path));
      if (!template) throw notFound("template", path);
      const response = await this.finish(render, template, asVariables(request.params));
      if (!render.visitor.hasBeenRead && !render.hasWritten && !response.setCookies.length) slot?.store(response);
      return response;
    } catch (error) {
      if (inline || !(error instanceof PlinthError)) throw error;
      return this.errorPage(error, render, request, context);
    }
  }

  async finish(render: Render, template: StoredTemplate, variables: Variables): Promise<RenderPageResponse> {
    const { limits, reply } = render;
    try {
      const pieces = await new Interpreter(render, OBJECTS).run(template.ready(limits), variables);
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
      });
    } catch (error) {
      throw withLocation(error, () => startOf(template.row.path));
    }
  }

  private inlineTemplate(
    { source, escaping, syntax }: RenderPageRequest,
    { caller }: Context,
  ): StoredTemplate | undefined {
    if (!source) throw invalidField("source", "must be a path or a template");
    if (source.$case === "template") {
      requireScope(caller, "pages:write", "rendering a template's own text");
      return new StoredTemplate(
        toRow({ path: "", text: source.value, escaping, syntax }, "template", this.engine.limits),
      );
    }
    const stray =
      escaping !== "ESCAPING_UNSPECIFIED" ? "escaping" : syntax !== "TEMPLATE_SYNTAX_UNSPECIFIED" && "syntax";
    if (stray) throw invalidField(stray, "is for template; a stored template has its own");
    return undefined;
  }

  /** Throws the error itself if the site has no error template, or that fails too. */
  private async errorPage(
    error: PlinthError,
    failed: Render,
    request: RenderPageRequest,
    context: Context,
  ): Promise<RenderPageResponse> {
    const status = PAGE_FAILURES[error.reason];
    const template =
      status &&
      failed.templates.find(String((await failed.setting("error_template")) ?? ERROR_TEMPLATE).replace(/^\/?/, "/"));
    if (!template) throw error;
    const render = new Render(
      this.engine,
      failed.templates,
      { ...request, allowWrites: false },
      HTML,
      context,
      failed.callerObjects,
    );
    render.reply.status = status;
    const { message } = error;
    const variables = asVariables({ ...request.params, STATUS: String(status), ERROR: message, error: message });
    const response = await this.finish(render, template, variables).catch(() => Promise.reject(error));
    // A login that the page made before it failed must not be lost.
    const setCookies = [...failed.reply.setCookies, ...response.setCookies];
    return { ...response, setCookies, error: { reason: `ERROR_REASON_${error.reason}`, message } };
  }
}
