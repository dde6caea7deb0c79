import type { CollectionDefinition, FieldDefinition } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import { invalidTag } from "../../errors.js";
import type { Call } from "../../run/call.js";
import type { Render } from "../../run/render.js";
import { definitionsOf } from "./definitions.js";
import { type PathParts, partsOf, pathOf } from "./objects.js";

interface CollectionSchema {
  pattern: PathParts;
  fields: Map<string, FieldDefinition>;
}

async function readDefinitions(render: Render): Promise<CollectionSchema[]> {
  // A key without this scope reads only a session's user.
  if (!render.caller.scopes.has("objects:read")) return [];
  const all = await definitionsOf(render);
  return all.map(schemaOf);
}

type Declared = Pick<CollectionDefinition, "collection" | "fields">;

const schemaOf = ({ collection, fields }: Declared): CollectionSchema => ({
  pattern: partsOf(collection),
  fields: new Map(byWholeName(fields)),
});

const byWholeName = (fields: FieldDefinition[], prefix = ""): [string, FieldDefinition][] =>
  fields.flatMap((field) => [[prefix + field.name, field], ...byWholeName(field.fields, `${prefix}${field.name}.`)]);

const startsWith = (pattern: PathParts, parts: PathParts) =>
  parts.every((part, at) => pattern[at] === "*" || pattern[at] === part);

export const isNumeric = (field: FieldDefinition | undefined): boolean =>
  field?.type === "FIELD_TYPE_INTEGER" || field?.type === "FIELD_TYPE_REAL";

/** A `Schema` holds what the store's definitions declare about one collection. */
export class Schema {
  /** Without automatic escaping the schema is strict, as in XAO: a defined collection has only its declared fields. */
  static async of(call: Call, collection: PathParts): Promise<Schema> {
    const { render } = call;
    return new Schema(await render.once(Schema, () => readDefinitions(render)), collection, !call.scope.escapes);
  }

  /** Returns the schema of a collection that is declared in `more`, and may refer to those of the store. */
  static async among(render: Render, more: Declared[], collection: PathParts): Promise<Schema> {
    const stored = await render.once(Schema, () => readDefinitions(render));
    return new Schema([...more.map(schemaOf), ...stored], collection, false);
  }

  readonly fields: ReadonlyMap<string, FieldDefinition>;

  constructor(
    private readonly all: CollectionSchema[],
    private readonly collection: PathParts,
    readonly isStrict: boolean,
  ) {
    const covering = all.find(({ pattern }) => pattern.length === collection.length && startsWith(pattern, collection));
    this.fields = covering?.fields ?? new Map();
  }

  /** Returns the names of the defined collections inside this collection's objects. */
  get children(): string[] {
    const { collection } = this;
    const inside = this.all.filter(
      ({ pattern }) => pattern.length === collection.length + 2 && startsWith(pattern, collection),
    );
    return inside.map(({ pattern }) => pattern.at(-1) as string);
  }

  /** Finds a field, also by "Orders/total" or "../name". Returns undefined for an undeclared field that may be used. */
  field(name: string): FieldDefinition | undefined {
    const hops = name.split("/");
    const last = hops.pop() as string;
    if (hops.length) {
      const collection = [...this.collection];
      for (const hop of hops) {
        if (hop === "..") collection.splice(-2);
        else collection.push("*", hop);
      }
      return new Schema(this.all, collection, this.isStrict).field(last);
    }
    const declared = this.fields.get(last);
    const followed = declared ? undefined : this.followed(last);
    if (followed) return followed.schema.field(followed.rest);
    if (declared || !this.isStrict || !this.fields.size || last.startsWith("#")) return declared;
    if (this.fields.has(last.split(".")[0] as string) || this.children.includes(last)) return undefined;
    throw invalidTag(`the definition of ${quote(pathOf(this.collection))} has no field ${quote(last)}`);
  }

  /** If a name leads through a reference, this returns the targets' schema and the rest of the name. */
  private followed(name: string): { schema: Schema; rest: string } | undefined {
    const reference = [...this.fields.values()].find((field) => field.references && name.startsWith(`${field.name}.`));
    if (!reference) return undefined;
    const targets = partsOf(reference.references).map((part, at) => (part === "*" && this.collection[at]) || part);
    return { schema: new Schema(this.all, targets, this.isStrict), rest: name.slice(reference.name.length + 1) };
  }
}
