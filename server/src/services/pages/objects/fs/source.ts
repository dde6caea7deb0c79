import type { SearchRequest, SearchResponse, StoredObject } from "#gen/object_store.js";
import { notFound } from "../../../../api/errors.js";
import type { Call } from "../../run/call.js";
import type { ClipboardValue } from "../../run/clipboard.js";
import type { Variables } from "../../text/text.js";
import { ObjectCache, type PathParts, pathOf } from "./objects.js";
import { Schema } from "./schema.js";

export type ResultPage = Pick<SearchResponse, "objects" | "nextPageToken" | "totalSize"> &
  Partial<Pick<SearchResponse, "queryResult">>;

/** FS's modes read objects from a source. It is the store, except where Content lends those modes its items or entries. */
export interface Source {
  find(parts: PathParts): Promise<StoredObject | undefined>;
  schema(collection: PathParts): Promise<Schema>;
  search(request: Partial<SearchRequest>): Promise<ResultPage>;
  /** This is true if `search` is one function for the whole render, so that later rows' searches can be sent early. */
  prefetches: boolean;
  /** A source whose rows are not stored objects says what `as` puts on the clipboard. */
  clipOf?(row: StoredObject): ClipboardValue | undefined;
  /** Each row gets these variables too, unless a field has the name. */
  variablesOf?(row: StoredObject): Variables;
}

export function storeSource(call: Call): Source {
  const objects = ObjectCache.of(call.render);
  return {
    find: (parts) => objects.find(parts),
    schema: (collection) => Schema.of(call, collection),
    search: objects.store.search,
    prefetches: true,
  };
}

export const getFrom = async (source: Source, parts: PathParts): Promise<StoredObject> =>
  (await source.find(parts)) ?? Promise.reject(notFound("object", pathOf(parts)));
