import { type Clients, createClients } from "./clients.js";
import { Collection, type CollectionOptions } from "./objects/collection.js";
import { PictureBuilder } from "./pictures/builder.js";
import type { PictureInput } from "./pictures/input.js";
import { type SessionOptions, Sessions } from "./sessions.js";
import { type ConnectOptions, Line } from "./transport/line.js";

export interface Plinth extends Clients {
  /** The objects of a collection, as plain objects of your type. */
  collection<Fields extends object = Record<string, unknown>>(
    path: string,
    options?: CollectionOptions<Fields>,
  ): Collection<Fields>;
  /** Starts a list of steps on a picture. */
  picture(input: PictureInput): PictureBuilder;
  /** Logins by cookie, for a web server. */
  sessions(options?: SessionOptions): Sessions;
  /** Closes the connection once the calls under way have ended. */
  close(): void;
}

/** Makes the clients. The connection opens with the first call, and reopens by itself. */
export function connect(options: ConnectOptions): Plinth {
  const line = new Line(options);
  const clients = createClients(line);
  return {
    ...clients,
    collection: (path, given) => new Collection(clients.objectStore, path, given),
    picture: (input) => PictureBuilder.of(clients, input),
    sessions: (given) => new Sessions(clients.identity, given),
    close: () => line.close(),
  };
}
