import { type ContentClient, ContentDefinition } from "./gen/plinth/v1/content.js";
import { type IdentityClient, IdentityDefinition } from "./gen/plinth/v1/identity.js";
import { type ImageCacheClient, ImageCacheDefinition } from "./gen/plinth/v1/image_cache.js";
import { type ImageOpsClient, ImageOpsDefinition } from "./gen/plinth/v1/image_ops.js";
import { type InstallationClient, InstallationDefinition } from "./gen/plinth/v1/installation.js";
import { type ObjectStoreClient, ObjectStoreDefinition } from "./gen/plinth/v1/object_store.js";
import { type PagesClient, PagesDefinition } from "./gen/plinth/v1/pages.js";
import { type SitesClient, SitesDefinition } from "./gen/plinth/v1/sites.js";
import { type TextLayoutClient, TextLayoutDefinition } from "./gen/plinth/v1/text_layout.js";
import type { Connection, RetryOptions } from "./transport/connection.js";
import type { Method } from "./transport/method.js";
import { streamMethod } from "./transport/streams.js";
import { unaryMethod } from "./transport/unary.js";

/** The generated clients, which have one method for each RPC. */
export interface Clients {
  sites: SitesClient<RetryOptions>;
  objectStore: ObjectStoreClient<RetryOptions>;
  identity: IdentityClient<RetryOptions>;
  content: ContentClient<RetryOptions>;
  pages: PagesClient<RetryOptions>;
  imageOps: ImageOpsClient<RetryOptions>;
  imageCache: ImageCacheClient<RetryOptions>;
  textLayout: TextLayoutClient<RetryOptions>;
  installation: InstallationClient<RetryOptions>;
}

export function createClients(connection: Connection): Clients {
  return {
    sites: clientOf(SitesDefinition, connection),
    objectStore: clientOf(ObjectStoreDefinition, connection),
    identity: clientOf(IdentityDefinition, connection),
    content: clientOf(ContentDefinition, connection),
    pages: clientOf(PagesDefinition, connection),
    imageOps: clientOf(ImageOpsDefinition, connection),
    imageCache: clientOf(ImageCacheDefinition, connection),
    textLayout: clientOf(TextLayoutDefinition, connection),
    installation: clientOf(InstallationDefinition, connection),
  };
}

function clientOf<Client>(
  service: { fullName: string; methods: Record<string, Method> },
  connection: Connection,
): Client {
  const methods = Object.entries(service.methods).map(([name, method]) => {
    const create = method.requestStream || method.responseStream ? streamMethod : unaryMethod;
    return [name, create(connection, `/${service.fullName}/${method.name}`, method)];
  });
  return Object.fromEntries(methods);
}
