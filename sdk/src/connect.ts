import { type Clients, createClients } from "./clients.js";
import { readTexts, type ViewOptions } from "./content.js";
import type { WebRequest } from "./cookies.js";
import type { DeliverSetResponse } from "./gen/plinth/v1/image_cache.js";
import type { Options } from "./paginate.js";
import { Collection, type CollectionOptions } from "./objects/collection.js";
import { PictureBuilder, type SrcsetOrder } from "./images/builder.js";
import type { PictureInput } from "./images/input.js";
import { Connection, type ConnectOptions } from "./transport/connection.js";
import { Visit, type VisitOptions } from "./visit.js";

export interface Plinth extends Clients {
  /** The objects of a collection, as plain objects of your type. */
  collection<Fields extends object = Record<string, unknown>>(
    path: string,
    options?: CollectionOptions<Fields>,
  ): Collection<Fields>;
  /** Starts a list of steps on a picture. */
  picture(input: PictureInput): PictureBuilder;
  /** What `toSrcset` gives, for all the pictures of a page in one call. */
  srcsets(orders: SrcsetOrder[], options?: Options): Promise<DeliverSetResponse[]>;
  /** Content's texts by name, all as of one instant. One that the view does not hold is left out. */
  texts<Name extends string>(
    names: readonly Name[],
    options?: ViewOptions & { locale?: string } & Options,
  ): Promise<Partial<Record<Name, string>>>;
  /** Checks the session of a web request's cookie. */
  visit(request: WebRequest, options?: VisitOptions): Promise<Visit>;
  /** Closes the connection once the calls under way have ended. */
  close(): void;
}

/** Makes the clients. The connection opens with the first call, and reopens by itself. */
export function connect(options: ConnectOptions): Plinth {
  const connection = new Connection(options);
  const clients = createClients(connection);
  return {
    ...clients,
    collection: (path, given) => new Collection(clients.objectStore, path, given),
    picture: (input) => PictureBuilder.of(clients, input),
    srcsets: (orders, given) => PictureBuilder.srcsets(clients, orders, given),
    texts: (names, given) => readTexts(clients.content, names, given),
    visit: (request, given) => Visit.open(clients.identity, request, given),
    close: () => connection.close(),
  };
}
