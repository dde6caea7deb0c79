// The Content service: named texts with drafts, locales and releases.
import { ContentDefinition } from "#gen/content.js";
import { runRebuilds } from "../../platform/db/rebuilds.js";
import type { ServiceHost } from "../host.js";
import { contentHandlers } from "./handlers.js";
import { ContentRepository } from "./repository.js";
import { rebuildWords } from "./words.js";

export function startContent(host: ServiceHost): void {
  const repository = new ContentRepository(host);
  host.lifecycle.onPrepare(() =>
    runRebuilds(host.database, host.log, "content words", (siteId) => rebuildWords(repository, siteId)),
  );
  host.endpoints.addService(ContentDefinition, contentHandlers(repository));
}
