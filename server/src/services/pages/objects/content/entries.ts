// Lists a content type's entries through FS's search, to which they look like the objects of a collection.
import { ContentDefinition, type ContentType, type Entry } from "#gen/content.js";
import { type FieldDefinition, type SearchRequest, StoredObject } from "#gen/object_store.js";
import { targetPlacer } from "#sdk/objects/expand.js";
import { isTarget } from "#sdk/objects/json.js";
import { paginate } from "#sdk/paginate.js";
import { isRecord } from "../../../../lib/json/is-record.js";
import { reachedValues } from "../../../object-store/index.js";
import type { Call } from "../../run/call.js";
import { fromJson } from "../../run/clipboard.js";
import type { Render } from "../../run/render.js";
import { outside, type Text, trusted, type Variables } from "../../text/text.js";
import { FieldList } from "../fs/fields.js";
import { ObjectCache, type PathParts, pathOf } from "../fs/objects.js";
import { Schema } from "../fs/schema.js";
import { search } from "../fs/search.js";
import type { ResultPage, Source } from "../fs/source.js";
import { isPreview } from "./preview.js";
import { type ContentSnapshot, secondsOf } from "./snapshot.js";

type Json = Record<string, unknown>;

export async function listEntries(call: Call, snapshot: ContentSnapshot): Promise<Text> {
  const prefix = call.required("prefix", call.path("prefix"));
  const types = await call.render.once(readTypes, () => readTypes(call.render));
  // Content reports a prefix that no type has.
  const parts = collectionOf(types.find((type) => prefix.startsWith(type.prefix))?.prefix ?? prefix);
  return search(call, parts, new EntrySource(call, snapshot, prefix, types));
}

async function readTypes(render: Render): Promise<ContentType[]> {
  const { listContentTypes } = render.service(ContentDefinition);
  const types: ContentType[] = [];
  for await (const type of paginate(listContentTypes, { pageSize: render.limits.page_size }, "types")) types.push(type);
  return types;
}

/** No collection of the store has a control character in its name. */
const collectionOf = (prefix: string): PathParts => [`\x01${encodeURIComponent(prefix)}`];

/** Makes the references to content types name their collections. */
const asDeclared = (field: FieldDefinition): FieldDefinition => ({
  ...field,
  references: /^[^/]/.test(field.references) ? pathOf(collectionOf(field.references)) : field.references,
  fields: field.fields.map(asDeclared),
});

const listOf = (text = "") => text.split(/[\s,]+/).filter(Boolean);

class EntrySource implements Source {
  readonly prefetches = false;
  /** This maps each row to its entry, whose fields have the targets in place. */
  private readonly entries = new WeakMap<StoredObject, Entry>();

  constructor(
    private readonly call: Call,
    private readonly snapshot: ContentSnapshot,
    private readonly prefix: string,
    private readonly types: ContentType[],
  ) {}

  schema(collection: PathParts): Promise<Schema> {
    const declared = this.types.map(({ prefix, fields }) => ({
      collection: pathOf(collectionOf(prefix)),
      fields: fields.map(asDeclared),
    }));
    return Schema.among(this.call.render, declared, collection);
  }

  /** FS looks only for a collection's parent, and entries have none. */
  async find(): Promise<undefined> {
    return undefined;
  }

  async search({ collection = "", ignoreDefaults: _, ...criteria }: Partial<SearchRequest>): Promise<ResultPage> {
    const { call, snapshot, prefix } = this;
    const { render } = call;
    const schema = await this.schema([collection.slice(1)]);
    const followed = new FieldList(call, schema).named.filter((name) => referencesAlong(name, schema).length);
    const expand = [...listOf(call.trusted("expand")), ...followed.flatMap((name) => referencesAlong(name, schema))];
    const fallback = call.string("fallback");
    const service = render.serviceFor(await ObjectCache.of(render).store.actingFor(), ContentDefinition);
    const page = await service.searchContent({
      ...criteria,
      prefix,
      view: (await isPreview(call)) ? render.request.view : snapshot.liveView,
      locale: call.string("locale"),
      fallback: fallback === undefined ? undefined : { locales: listOf(fallback) },
      expand: [...new Set(expand)],
    });
    const included = [...page.includedEntries, ...page.includedObjects];
    const place = targetPlacer({ included, expansions: page.expansions });
    const objects = page.entries.map((entry) => {
      const fields = asRecords(place(entry)) as Json;
      const row = StoredObject.create({ path: `${collection}/${encodeURIComponent(entry.id)}`, id: entry.id });
      row.fields = { ...entry.fields, ...Object.fromEntries(followed.map((name) => [name, valueAt(fields, name)])) };
      this.entries.set(row, { ...entry, fields });
      return row;
    });
    return { ...page, objects };
  }

  clipOf(row: StoredObject) {
    return fromJson(this.entries.get(row)?.fields);
  }

  variablesOf(row: StoredObject): Variables {
    const { name, locale, createTime, updateTime } = this.entries.get(row) as Entry;
    return new Map([
      ["ENTRY_NAME", outside(name)],
      ["ENTRY_LOCALE", outside(locale)],
      ["CREATE_TIME", trusted(secondsOf(createTime))],
      ["UPDATE_TIME", trusted(secondsOf(updateTime))],
    ]);
  }
}

/** Returns the references that a name leads through: "author" and "author.team" for "author.team.name". */
function referencesAlong(name: string, schema: Schema): string[] {
  return [...name.matchAll(/\./g)]
    .map(({ index }) => name.slice(0, index))
    .filter((at) => schema.field(at)?.references);
}

/** Replaces each target by a record of its fields and its id. */
function asRecords(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asRecords);
  if (!isRecord(value)) return value;
  if (isTarget(value)) return { ...(asRecords((value as Json).fields) as Json), id: value.id };
  return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, asRecords(inner)]));
}

function valueAt(fields: Json, name: string): unknown {
  const values = reachedValues(fields, name.split("."));
  return values.length > 1 ? values : values[0];
}
