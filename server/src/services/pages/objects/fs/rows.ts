import type { QueryResult, SearchRequest, StoredObject } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import type { Variables } from "../../text/text.js";
import { eachRow } from "../prefetch/loops.js";
import { withPrefetch } from "../prefetch/requests.js";
import { addFields, FieldList } from "./fields.js";
import { locate } from "./location.js";
import { isObject, ObjectCache, type PathParts, partsOf, pathOf, StoreHandle, sizeOfObject } from "./objects.js";
import type { Schema } from "./schema.js";
import { getFrom, type Source } from "./source.js";

/** A search that asks only for this name returns no stored field. */
const NO_FIELDS = ["#id"];

export interface Rows {
  /** This counts all matches. It is 0 unless the request had `count`. */
  total: number;
  queryResult: QueryResult | undefined;
  /** Calls `show` with each row's own variables, and `between` between two rows. */
  each(show: (variables: Variables, id: string) => Promise<void>, between?: () => Promise<void>): Promise<void>;
}

export interface Listing {
  /** Returns the filter, the order and the like. Prefetching also calls it with the tag as later rows will have it. */
  requestOf(call: Call, schema: Schema): Partial<SearchRequest>;
  /** Each row gets variables of these names besides its fields. */
  rowVariables: string[];
  max?: number;
}

function collectionSchema(source: Source, parts: PathParts): Promise<Schema> {
  if (isObject(parts)) throw invalidTag(`${quote(pathOf(parts))} is an object's path, and not a collection's`);
  return source.schema(parts);
}

/** Reads the first result page of a search now, and the others as their rows are shown. */
export async function openRows(call: Call, parts: PathParts, source: Source, listing: Listing): Promise<Rows> {
  const { render } = call;
  const { requestOf, rowVariables, max = Infinity } = listing;
  const objects = ObjectCache.of(render);
  const fields = new FieldList(call, await collectionSchema(source, parts));
  const alias = call.trusted("as");
  const pageSizeFor = (left: number) => Math.max(1, Math.min(left, render.limits.page_size));
  const firstRequest = async (tag: Call, collection: PathParts): Promise<Partial<SearchRequest>> => ({
    ...requestOf(tag, await collectionSchema(source, collection)),
    collection: pathOf(collection),
    fields: fields.isAll || alias ? [] : fields.named.length ? fields.named : NO_FIELDS,
    pageSize: pageSizeFor(max),
  });
  const request = await firstRequest(call, parts);
  // A tag with `base.clipboard` is not prefetched, as resolving it may write to the clipboard.
  const predict = async (tag: Call) =>
    tag.args.has("base.clipboard") ? undefined : firstRequest(tag, await locate(tag));
  let page = await (source.prefetches ? withPrefetch(call, request, source.search, predict) : source.search(request));
  const nextPage = (left: number) =>
    source.search({ ...request, pageSize: pageSizeFor(left), pageToken: page.nextPageToken, count: false });
  if (!page.objects.length) await checkExists(source, parts);

  async function each(...[show, between]: Parameters<Rows["each"]>): Promise<void> {
    for (let shown = 0; ; page = await nextPage(max - shown)) {
      const found = page.objects.slice(0, max - shown);
      const names = fields.namesFor(found, rowVariables);
      const values: string[][] = [];
      let size = 0;
      for (const object of found) {
        const waiting = render.pause();
        if (waiting) await waiting;
        values.push([...fields.valuesOf(object, names), ...partsOf(object.path)]);
        size += sizeOfObject(object);
      }
      render.hold(size);
      await eachRow(render, values, async (at) => {
        const object = found[at] as StoredObject;
        if (shown++) await between?.();
        if (alias)
          render.clipboard.set(
            alias,
            source.clipOf?.(object) ?? new StoreHandle(objects, partsOf(object.path), object),
          );
        await show(
          addFields(source.variablesOf?.(object) ?? new Map(), object, names, values[at] as string[]),
          object.id,
        );
      });
      render.hold(-size);
      if (!page.nextPageToken || shown >= max || render.isStopped || render.reply.redirectUrl) return;
    }
  }
  return { total: page.totalSize ?? 0, queryResult: page.queryResult, each };
}

/** Explains an empty result: the store also gives one for a missing parent, or for a path that names a field. */
async function checkExists(source: Source, parts: PathParts): Promise<void> {
  const parent = parts.slice(0, -1);
  if (parent.length && !parent.includes("*")) await getFrom(source, parent);
  if ((await source.schema(parent.slice(0, -1))).fields.has(parts.at(-1) as string))
    throw invalidTag(`${quote(pathOf(parts))} is a field, and not a collection`);
}
