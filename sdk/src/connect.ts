import { type Clients, createClients } from "./clients.js";
import { type LocaleOptions, readTexts, type ViewOptions } from "./content.js";
import type { WebRequest } from "./cookies.js";
import type { DeclaredEntries, IfDeclaredType } from "./entries/declared.js";
import { Entries } from "./entries/entries.js";
import type { EntriesOptions, EntryReadOptions } from "./entries/types.js";
import { ImageBuilder, type SrcsetRequest } from "./images/builder.js";
import type { ImageInput } from "./images/input.js";
import type { LocalFiles } from "./images/local-files.js";
import type { SrcsetResult } from "./images/srcsets.js";
import { Collection } from "./objects/collection.js";
import type { DeclaredCollection, IfDeclared } from "./objects/declared.js";
import type { CollectionOptions } from "./objects/reader.js";
import type { Options } from "./paginate.js";
import type { Connection } from "./transport/connection.js";
import { Visit, type VisitOptions } from "./visit.js";

export interface Plinth extends Clients {
  /** Gives access to the objects of a collection, with the types that `plinth types` generated for it. */
  collection<Path extends string, Dates extends string = never>(
    path: IfDeclared<Path, Path>,
    options?: { dates?: readonly Dates[] },
  ): DeclaredCollection<Path, Dates>;
  /** Gives access to the objects of a collection, as plain objects of your type. */
  collection<Fields extends object = Record<string, unknown>>(
    path: string,
    options?: CollectionOptions<Fields>,
  ): Collection<Fields>;
  /** Gives access to the entries of a content type, with the types that `plinth types` generated for it. */
  entries<Prefix extends string, Dates extends string = never>(
    prefix: IfDeclaredType<Prefix>,
    options?: EntryReadOptions & { dates?: readonly Dates[] },
  ): DeclaredEntries<Prefix, Dates>;
  /** Gives access to the entries of a content type, as plain objects of your type. `prefix` is exactly the type's. */
  entries<Fields extends object = Record<string, unknown>>(
    prefix: string,
    options?: EntriesOptions<Fields>,
  ): Entries<Fields>;
  /** Starts a list of steps on an image. */
  picture(input: ImageInput): ImageBuilder;
  /** Returns what `toSrcset` does, for all the images of a page in one call. An image that fails has only an `error`. */
  srcsets(requests: SrcsetRequest[], options?: Options): Promise<SrcsetResult[]>;
  /** Reads Content's texts by name, all as of one instant. A name that the view does not hold is left out. */
  texts<Name extends string>(
    names: readonly Name[],
    options?: ViewOptions & LocaleOptions & Options,
  ): Promise<Partial<Record<Name, string>>>;
  /** Checks the session of a web request's cookie. */
  visit(request: WebRequest, options?: VisitOptions): Promise<Visit>;
  /** Closes the connection once the running calls have ended. */
  close(): void;
}

/** Creates what each entry point's `connect` returns. */
export function createPlinth(connection: Connection, files?: LocalFiles): Plinth {
  const clients = createClients(connection);
  const imageClients = { ...clients, files };
  return {
    ...clients,
    collection: (path: string, options?: object) => new Collection(clients.objectStore, path, options) as never,
    entries: (prefix: string, options?: object) => new Entries(clients.content, prefix, options) as never,
    picture: (input) => ImageBuilder.of(imageClients, input),
    srcsets: (requests, options) => ImageBuilder.srcsets(imageClients, requests, options),
    texts: (names, options) => readTexts(clients.content, names, options),
    visit: (request, options) => Visit.open(clients.identity, request, options),
    close: () => connection.close(),
  };
}
