import { createClient, type TsProtoServiceDefinition } from "nice-grpc";
import { type ContentClient, ContentDefinition } from "./gen/plinth/v1/content.js";
import { type IdentityClient, IdentityDefinition } from "./gen/plinth/v1/identity.js";
import { type ImageCacheClient, ImageCacheDefinition } from "./gen/plinth/v1/image_cache.js";
import { type ImageOpsClient, ImageOpsDefinition } from "./gen/plinth/v1/image_ops.js";
import { type InstallationClient, InstallationDefinition } from "./gen/plinth/v1/installation.js";
import { type ObjectStoreClient, ObjectStoreDefinition } from "./gen/plinth/v1/object_store.js";
import { type PagesClient, PagesDefinition } from "./gen/plinth/v1/pages.js";
import { type SitesClient, SitesDefinition } from "./gen/plinth/v1/sites.js";
import { type TextLayoutClient, TextLayoutDefinition } from "./gen/plinth/v1/text_layout.js";
import { withReusedWriter } from "./transport/encoding.js";
import type { Line, Patience } from "./transport/connection.js";
import { type OpenStream, streamMethod } from "./transport/streams.js";
import { unaryMethod } from "./transport/unary.js";

/** The generated clients: one method for each RPC. */
export interface Clients {
  sites: SitesClient<Patience>;
  objectStore: ObjectStoreClient<Patience>;
  identity: IdentityClient<Patience>;
  content: ContentClient<Patience>;
  pages: PagesClient<Patience>;
  imageOps: ImageOpsClient<Patience>;
  imageCache: ImageCacheClient<Patience>;
  textLayout: TextLayoutClient<Patience>;
  installation: InstallationClient<Patience>;
}

export function createClients(line: Line): Clients {
  return {
    sites: clientOf(SitesDefinition, line),
    objectStore: clientOf(ObjectStoreDefinition, line),
    identity: clientOf(IdentityDefinition, line),
    content: clientOf(ContentDefinition, line),
    pages: clientOf(PagesDefinition, line),
    imageOps: clientOf(ImageOpsDefinition, line),
    imageCache: clientOf(ImageCacheDefinition, line),
    textLayout: clientOf(TextLayoutDefinition, line),
    installation: clientOf(InstallationDefinition, line),
  };
}

function clientOf<Client>(definition: TsProtoServiceDefinition, line: Line): Client {
  const service = withReusedWriter(definition);
  type Streamer = Record<string, (...args: unknown[]) => unknown>;
  const streamers = new Map(
    line.replicas.map((replica) => [replica, createClient(service, replica.channel) as Streamer]),
  );
  const methods = Object.entries(service.methods).map(([name, method]) => {
    if (!method.requestStream && !method.responseStream)
      return [name, unaryMethod(line, `/${service.fullName}/${method.name}`, method)];
    const open: OpenStream = (replica, ...args) => streamers.get(replica)?.[name]?.(...args);
    return [name, streamMethod(line, method, open)];
  });
  return Object.fromEntries(methods);
}
