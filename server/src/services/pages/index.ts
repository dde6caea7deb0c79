// The Pages service: stored templates, their rendering, and mail that is made from them.
import { PagesDefinition } from "#gen/pages.js";
import type { ServiceHost } from "../host.js";
import type { Outbox } from "../mail/index.js";
import type { Sites } from "../sites/index.js";
import { pagesHandlers } from "./handlers.js";
import { accountMailRenderer } from "./mail/account-renderer.js";
import { Renderer } from "./renderer.js";
import { TemplateRepository } from "./templates/repository.js";
import { TemplateSets } from "./templates/sets.js";

export function startPages(host: ServiceHost, { sites, outbox }: { sites: Sites; outbox: Outbox }) {
  const { database, limits, endpoints } = host;
  const sets = new TemplateSets(database, limits);
  const repository = new TemplateRepository(database, host.pager, limits);
  const renderer = new Renderer(sets, { limits, callLocally: endpoints.callLocally, readConfig: sites.readConfig });
  endpoints.addService(PagesDefinition, pagesHandlers(repository, renderer, outbox));
  return { renderAccountMail: accountMailRenderer(sets, limits) };
}
