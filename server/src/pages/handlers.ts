import type { PagesDefinition } from "#gen/pages.js";
import type { Database } from "../db/database.js";
import type { Pager } from "../paging.js";
import type { Handlers } from "../rpc/context.js";
import { Renderer } from "./renderer.js";
import type { Engine } from "./run/render.js";
import { TemplateLibrary } from "./templates/manage.js";
import { TemplateSets } from "./templates/sets.js";

export interface PagesParts extends Pick<Engine, "limits" | "callLocally" | "readConfig"> {
  database: Database;
  pager: Pager;
}

export function pagesHandlers(parts: PagesParts): Handlers<PagesDefinition> {
  const { database, pager, limits } = parts;
  const sets = new TemplateSets(database.sql, limits);
  const library = new TemplateLibrary(database, sets.builtIn, pager, limits);
  const renderer = new Renderer(sets, parts);
  return {
    async putTemplate(request, { caller }) {
      await library.put(caller.site.id, request);
      return {};
    },
    getTemplate: async ({ path }, { caller }) => ({ template: await library.get(caller.site.id, path) }),
    listTemplates: (request, { caller }) => library.list(caller.site.id, request),
    async deleteTemplate({ path }, { caller }) {
      await library.delete(caller.site.id, path);
      return {};
    },
    replaceTemplates: async (request, { caller }) => ({ deleted: await library.replace(caller.site.id, request) }),
    renderPage: (request, context) => renderer.renderPage(request, context),
  };
}
