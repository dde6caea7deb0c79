import { LRUCache } from "lru-cache";
import type { RenderPageRequest, RenderPageResponse } from "#gen/pages.js";
import type { Context } from "../../api/caller.js";
import { invalidField, notFound, PlinthError } from "../../api/errors.js";
import { requireScope } from "../../api/scopes.js";
import { withLocation } from "./errors.js";
import { OBJECTS } from "./objects/table.js";
import { PageCache } from "./page-cache.js";
import {
  asVariables,
  errorTemplate,
  errorVariables,
  isCacheable,
  PAGE_FAILURES,
  toResponse,
  withError,
} from "./response.js";
import { Interpreter } from "./run/interpreter.js";
import { type Engine, Render } from "./run/render.js";
import { ServingConfig } from "./serving/config.js";
import { serve } from "./serving/serve.js";
import { startOf } from "./syntax/template.js";
import { HTML, isFragment, pageAt, typeOf } from "./templates/paths.js";
import { toRow } from "./templates/rows.js";
import type { TemplateSets } from "./templates/sets.js";
import { StoredTemplate } from "./templates/stored.js";
import type { Variables } from "./text/text.js";

const INLINE_TEMPLATE_BYTES = 8 * 2 ** 20;

/** Renders a request's template, with the page cache and the site's error page. */
export class Renderer {
  readonly engine: Engine;
  private readonly cache = new PageCache();

  constructor(
    readonly sets: Pick<TemplateSets, "current">,
    parts: Pick<Engine, "limits" | "callLocally" | "readConfig" | "resolveCookies">,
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
    const cacheSlot = (input: RenderPageRequest) =>
      this.cache.slotFor(input, context.caller, templates, callerObjects?.keys());
    if (request.serving) {
      if (inline) throw invalidField("serving", "needs a path, not a template");
      const config = await this.engine.readConfig(context.caller.site);
      const engine = { ...this.engine, readConfig: async () => config };
      return serve(request, request.serving, {
        config: new ServingConfig(config),
        templates,
        cacheSlot,
        newRender: (input, mimeType) => new Render(engine, templates, input, mimeType, context, callerObjects),
      });
    }
    const slot = cacheSlot(request);
    if (slot?.hit) return { ...slot.hit, cached: true };
    const path = pageAt(request.source?.value ?? "");
    const render = new Render(this.engine, templates, request, inline ? HTML : typeOf(path), context, callerObjects);
    try {
      const template = inline ?? (isFragment(path) ? undefined : templates.find(path));
      if (!template) throw notFound("template", path);
      const response = await this.finish(render, template, asVariables(request.params));
      if (isCacheable(render)) slot?.store(response);
      return response;
    } catch (error) {
      if (inline || !(error instanceof PlinthError)) throw error;
      return this.errorPage(error, render, request, context);
    }
  }

  async finish(render: Render, template: StoredTemplate, variables: Variables): Promise<RenderPageResponse> {
    try {
      return await toResponse(
        render,
        await new Interpreter(render, OBJECTS).run(template.ready(render.limits), variables),
      );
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
    const template = status && (await errorTemplate(failed));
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
    const variables = errorVariables(request.params, status, error);
    return withError(await this.finish(render, template, variables).catch(() => Promise.reject(error)), error, failed);
  }
}
