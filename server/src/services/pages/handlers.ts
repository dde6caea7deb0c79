import type { PagesDefinition } from "#gen/pages.js";
import type { Pager } from "../../api/paging.js";
import type { Handlers } from "../../api/service.js";
import type { Database } from "../../platform/db/database.js";
import type { Outbox } from "../mail/index.js";
import { AccountMailer } from "./mail/account-mailer.js";
import { accountRenderer } from "./mail/account-renderer.js";
import { MailSender } from "./mail/sender.js";
import { Renderer } from "./renderer.js";
import type { Engine } from "./run/render.js";
import { TemplateRepository } from "./templates/repository.js";
import { TemplateSets } from "./templates/sets.js";

export interface PagesParts extends Pick<Engine, "limits" | "callLocally" | "readConfig"> {
  database: Database;
  pager: Pager;
  outbox: Outbox;
}

export function createPages(parts: PagesParts): { handlers: Handlers<PagesDefinition>; mailer: AccountMailer } {
  const { database, pager, limits, outbox } = parts;
  const sets = new TemplateSets(database, limits);
  const repository = new TemplateRepository(database, sets.builtIn, pager, limits);
  const renderer = new Renderer(sets, parts);
  const sender = new MailSender(renderer, outbox, limits, parts.readConfig);
  const handlers: Handlers<PagesDefinition> = {
    putTemplate: async (request, { caller }) => ({ template: await repository.put(caller, request) }),
    getTemplate: async ({ path }, { caller }) => ({ template: await repository.get(caller.site.id, path) }),
    listTemplates: (request, { caller }) => repository.list(caller.site.id, request),
    async deleteTemplate(request, { caller }) {
      await repository.delete(caller, request);
      return {};
    },
    replaceTemplates: async (request, { caller }) => ({ deletedCount: await repository.replace(caller, request) }),
    renderPage: (request, context) => renderer.renderPage(request, context),
    sendMail: async (request, context) => ({ mail: await sender.send(request, context) }),
    getMail: async ({ id }, { caller }) => ({ mail: await outbox.records.get(caller, id) }),
    listMail: (request, { caller }) => outbox.records.list(caller, request),
    deleteMail: async ({ id }, { caller }) => ({ mail: await outbox.records.delete(caller, id) }),
  };
  return { handlers, mailer: new AccountMailer(accountRenderer(sets, limits), outbox, parts.readConfig) };
}
