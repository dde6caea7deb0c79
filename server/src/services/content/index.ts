// The Content service: named texts with drafts, locales and releases.
import { ContentDefinition } from "#gen/content.js";
import { runRebuilds } from "../../platform/db/rebuilds.js";
import { Feed } from "../../platform/feed/feed.js";
import type { ServiceHost } from "../host.js";
import type { Store } from "../object-store/index.js";
import { contentHandlers } from "./handlers.js";
import { rebuildProjection } from "./projection.js";
import { createRepository } from "./repository.js";
import { type TimelineEvent, timelineLog } from "./watch.js";
import { rebuildWords } from "./words.js";

export { siteNextChange } from "./next-change.js";

export function startContent(host: ServiceHost, { store }: { store: Store }): void {
  const repository = createRepository(host, store, (siteId) => feed.notify(siteId));
  const feed: Feed<TimelineEvent> = new Feed(timelineLog(repository));
  store.addWriteHook({ rebuilding: rebuildProjection });
  host.lifecycle.onPrepare(() =>
    runRebuilds(host.database, host.log, "content words", (siteId) => rebuildWords(repository, siteId)),
  );
  host.endpoints.addService(ContentDefinition, contentHandlers(repository, feed));
}
