import type { PagesDefinition } from "#gen/pages.js";
import type { Handlers } from "../../api/service.js";
import type { Outbox } from "../mail/index.js";
import { renderWithObjects } from "./caller-objects/render.js";
import { sendMail } from "./mail/sender.js";
import type { Renderer } from "./renderer.js";
import type { TemplateRepository } from "./templates/repository.js";

export function pagesHandlers(
  repository: TemplateRepository,
  renderer: Renderer,
  outbox: Outbox,
): Handlers<PagesDefinition> {
  return {
    putTemplate: async (request, { caller }) => ({ template: await repository.put(caller, request) }),
    getTemplate: async ({ path }, { caller }) => ({ template: await repository.get(caller.site.id, path) }),
    listTemplates: (request, { caller }) => repository.list(caller.site.id, request),
    async deleteTemplate(request, { caller }) {
      await repository.delete(caller, request);
    },
    replaceTemplates: async (request, { caller }) => ({ deletedCount: await repository.replace(caller, request) }),
    renderPage: (request, context) => renderer.renderPage(request, context),
    renderPageWithObjects: (requests, context) => renderWithObjects(renderer, requests, context),
    sendMail: async (request, context) => ({ mail: await sendMail(renderer, outbox, request, context) }),
    getMail: async ({ id }, { caller }) => ({ mail: await outbox.records.get(caller, id) }),
    listMail: (request, { caller }) => outbox.records.list(caller, request),
    deleteMail: async ({ id }, { caller }) => ({ mail: await outbox.records.delete(caller, id) }),
  };
}
