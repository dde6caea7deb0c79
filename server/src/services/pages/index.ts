// The Pages service: stored templates, their rendering, and mail that is made from them.
import { PagesDefinition } from "#gen/pages.js";
import type { ResolveCookies } from "../../api/caller.js";
import type { ServiceHost } from "../host.js";
import type { Outbox } from "../mail/index.js";
import type { Sites } from "../sites/index.js";
import { pagesHandlers } from "./handlers.js";
import { accountMailRenderer } from "./mail/account-renderer.js";
import { Renderer } from "./renderer.js";
import { TemplateRepository } from "./templates/repository.js";
import { TemplateSets } from "./templates/sets.js";

interface Dependencies {
  sites: Sites;
  outbox: Outbox;
  resolveCookies: ResolveCookies;
}

export function startPages(host: ServiceHost, { sites, outbox, resolveCookies }: Dependencies) {
  const { database, limits, endpoints } = host;
  const sets = new TemplateSets(database, limits);
  const repository = new TemplateRepository(database, host.pager, limits);
  const renderer = new Renderer(sets, {
    limits,
    callLocally: endpoints.callLocally,
    readConfig: sites.readConfig,
    resolveCookies,
  });
  endpoints.addService(PagesDefinition, pagesHandlers(repository, renderer, outbox));
  return { renderAccountMail: accountMailRenderer(sets, limits) };
}
