// The Pages service: stored templates, their rendering, and mail that is made from them.
import { PagesDefinition } from "#gen/pages.js";
import type { ServiceHost } from "../host.js";
import type { Outbox } from "../mail/index.js";
import type { Sites } from "../sites/index.js";
import { createPages } from "./handlers.js";

export function startPages(host: ServiceHost, { sites, outbox }: { sites: Sites; outbox: Outbox }) {
  const { callLocally } = host.endpoints;
  const { handlers, mailer } = createPages({ ...host, outbox, readConfig: sites.readConfig, callLocally });
  host.endpoints.addService(PagesDefinition, handlers);
  return { mailer };
}
