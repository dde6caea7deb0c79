import type { SearchRequest, StoredObject } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import { fault } from "../../faults.js";
import type { Call } from "../../run/call.js";
import type { Variables } from "../../text/text.js";
import { askWithRows } from "../look-ahead/ask-with-rows.js";
import { eachRow } from "../look-ahead/loops.js";
import { addFields, FieldList } from "./fields.js";
import { locate } from "./location.js";
import { isObject, Objects, type Parts, partsOf, pathOf, StoreHandle, sizeOfObject } from "./objects.js";
import { Schema } from "./schema.js";

/** No stored field is asked for by this name. */
const NO_FIELDS = ["#id"];

export interface Rows {
  /** Of all matches; 0 unless `count` was asked for. */
  total: number;
  /** `show` gets the row's own variables. */
  each(show: (variables: Variables, id: string) => Promise<void>, between?: () => Promise<void>): Promise<void>;
}

export interface Listing {
  /** The filter, the order and the like. It is also asked about the tag as later rows of a list will have it. */
  requestOf(call: Call, schema: Schema): Partial<SearchRequest>;
  /** The names of the variables that each row is given besides its fields. */
  rowVariables: string[];
  most?: number;
}

function collectionSchema(call: Call, parts: Parts): Promise<Schema> {
  if (isObject(parts)) throw fault(`${quote(pathOf(parts))} is an object's path, and not a collection's`);
  return Schema.of(call, parts);
}

/** Reads the first page of a search, and the others as they are shown. */
export async function openRows(call: Call, parts: Parts, listing: Listing): Promise<Rows> {
  const { render } = call;
  const { requestOf, rowVariables, most = Infinity } = listing;
  const objects = Objects.of(render);
  const fields = new FieldList(call, await collectionSchema(call, parts));
  const alias = call.own("as");
  const pageSizeFor = (left: number) => Math.max(1, Math.min(left, render.limits.page_size));
  const firstRequest = async (tag: Call, collection: Parts): Promise<Partial<SearchRequest>> => ({
    ...requestOf(tag, await collectionSchema(tag, collection)),
    collection: pathOf(collection),
    fields: fields.isAll || alias ? [] : fields.named.length ? fields.named : NO_FIELDS,
    pageSize: pageSizeFor(most),
  });
  const request = await firstRequest(call, parts);
  // Finding a base on the clipboard may put one there.
  const guess = async (tag: Call) =>
    tag.args.has("base.clipboard") ? undefined : firstRequest(tag, await locate(tag));
  let page = await askWithRows(call, request, objects.store.search, guess);
  const nextPage = (left: number) =>
    objects.store.search({ ...request, pageSize: pageSizeFor(left), pageToken: page.nextPageToken, count: false });
  if (!page.objects.length) await checkExists(call, parts);

  async function each(...[show, between]: Parameters<Rows["each"]>): Promise<void> {
    for (let shown = 0; ; page = await nextPage(most - shown)) {
      const found = page.objects.slice(0, most - shown);
      const names = fields.namesFor(found, rowVariables);
      const values: string[][] = [];
      let size = 0;
      for (const object of found) {
        await render.pause();
        values.push([...fields.valuesOf(object, names), ...partsOf(object.path)]);
        size += sizeOfObject(object);
      }
      render.hold(size);
      await eachRow(render, values, async (at) => {
        const object = found[at] as StoredObject;
        if (shown++) await between?.();
        if (alias) render.clipboard.set(alias, new StoreHandle(objects, partsOf(object.path), object));
        await show(addFields(new Map(), object, names, values[at] as string[]), object.id);
      });
      render.hold(-size);
      if (!page.nextPageToken || shown >= most || render.isStopped || render.reply.redirectUrl) return;
    }
  }
  return { total: page.totalSize ?? 0, each };
}

/** To the store, a missing object's collection, or a field, is an empty collection. */
async function checkExists(call: Call, parts: Parts): Promise<void> {
  const parent = parts.slice(0, -1);
  if (parent.length && !parent.includes("*")) await Objects.of(call.render).get(parent);
  if ((await Schema.of(call, parent.slice(0, -1))).fields.has(parts.at(-1) as string))
    throw fault(`${quote(pathOf(parts))} is a field, and not a collection`);
}
