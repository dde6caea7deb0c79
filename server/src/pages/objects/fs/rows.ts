import type { SearchRequest, SearchResponse } from "#gen/object_store.js";
import { quote } from "../../../errors.js";
import { fault } from "../../faults.js";
import type { Call } from "../../run/call.js";
import type { Variables } from "../../text/text.js";
import { eachRow } from "../look-ahead.js";
import { addFields, FieldList } from "./fields.js";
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

export function collectionSchema(call: Call, parts: Parts): Promise<Schema> {
  if (isObject(parts)) throw fault(`${quote(pathOf(parts))} is an object's path, and not a collection's`);
  return Schema.of(call, parts);
}

/** Reads the first page of a search, and the others as they are shown. */
export async function openRows(
  call: Call,
  parts: Parts,
  schema: Schema,
  request: Partial<SearchRequest>,
  most = Infinity,
): Promise<Rows> {
  const { render } = call;
  const objects = Objects.of(render);
  const fields = new FieldList(call, schema);
  const alias = call.own("as");
  const read = (left: number, more: Partial<SearchRequest> = {}): Promise<SearchResponse> =>
    objects.store.search({
      ...request,
      collection: pathOf(parts),
      fields: fields.isAll || alias ? [] : fields.named.length ? fields.named : NO_FIELDS,
      pageSize: Math.max(1, Math.min(left, render.limits.page_size)),
      ...more,
    });
  let page = await read(most);
  if (!page.objects.length) await checkExists(call, parts);

  async function each(...[show, between]: Parameters<Rows["each"]>): Promise<void> {
    for (let shown = 0; ; page = await read(most - shown, { pageToken: page.nextPageToken, count: false })) {
      const found = page.objects.slice(0, most - shown);
      const names = fields.namesFor(found);
      const values = found.map((object) => [...fields.valuesOf(object, names), ...partsOf(object.path)]);
      const size = found.reduce((sum, object) => sum + sizeOfObject(object), 0);
      render.hold(size);
      await eachRow(render, values, async (at) => {
        const object = found[at] as (typeof found)[number];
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
