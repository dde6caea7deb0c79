import { isDeepStrictEqual } from "node:util";
import { LRUCache } from "lru-cache";
import { CollectionDefinition, FieldDefinition } from "#gen/object_store.js";
import { quote } from "../../../api/errors.js";
import { checkReplacement, droppedFields, etagOf } from "../../../api/replacing.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { ownerTypeOf } from "../access/policy.js";
import { fieldAt, parseField, parseSortField, spellName } from "../field-names.js";
import type { Path } from "../paths.js";
import type { Definition } from "./definition.js";
import { type Rename, renamedPath } from "./renames.js";
import type { DeclaredField } from "./schema.js";

const WHOLE_VALUES = [
  "defaultValue",
  "minLength",
  "maxLength",
  "minValue",
  "maxValue",
  "displayDecimals",
  "filter",
  "orderBy",
  "read",
  "create",
  "update",
  "delete",
];

/** Any other setting counts towards an etag only where it is set, so a new one leaves stored definitions' etags alone. */
const ALWAYS_IN_ETAG = new Set([
  ...["collection", "indexes", "expiryField", "etag", "name", "type", "required", "unique", "indexed"],
  ...["wordsIndexed", "collation", "uniquePerParent", "list", "allowedValues", "locale"],
]);

export type ReplaceOptions = Parameters<typeof checkReplacement>[1];

/** The etag is not stored. It is a digest of the definition as the database gives it back. */
export function withEtag(definition: CollectionDefinition): CollectionDefinition {
  const stored = CollectionDefinition.decode(CollectionDefinition.encode(definition).finish());
  return { ...stored, etag: etagOf(forEtag(stored, CollectionDefinition.create())) };
}

function forEtag(message: CollectionDefinition | FieldDefinition, unset: object): object {
  const defaults = new Map(Object.entries(unset));
  const entries = Object.entries(message).filter(
    ([key, value]) => ALWAYS_IN_ETAG.has(key) || !isDeepStrictEqual(value, defaults.get(key)),
  );
  const fields = message.fields.map((field) => forEtag(field, FieldDefinition.create()));
  return { ...Object.fromEntries(entries), fields: fields.length || "collection" in message ? fields : undefined };
}

/** Every page that shows objects lists its site's definitions, so they are cached by their bytes, up to 1 MiB of those. */
const decoded = new LRUCache<string, CollectionDefinition>({
  maxSize: 2 ** 20,
  sizeCalculation: (_, key) => key.length,
  memoMethod: (key) => withEtag(CollectionDefinition.decode(Buffer.from(key, "latin1"))),
});

/** Decodes a stored definition and adds its etag. Callers share the result, and must not change it. */
export const decodeWithEtag = (bytes: Buffer): CollectionDefinition => decoded.memo(bytes.toString("latin1"));

/** Returns what messages call a collection's definition. */
export const kindOf = ({ isVersioned }: Path): string => (isVersioned ? "content type" : "definition");

export function checkRedefinition(
  old: Definition | undefined,
  definition: Definition,
  renames: Rename[],
  options: ReplaceOptions,
): void {
  const { spec, collection } = definition;
  const etag = old && withEtag(old.spec).etag;
  const sent = forDropping(definition, definition, []);
  const dropped = droppedFields(old && forDropping(old, definition, renames), sent, sent, WHOLE_VALUES);
  if (old) dropped.push(...retargeted(old, definition, renames));
  const isUnchanged = etag === withEtag(spec).etag;
  checkReplacement({ kind: kindOf(collection), name: collection.label, etag, isUnchanged, dropped }, options);
}

/** Lists the settings whose change gives stored ids another meaning, which loses the owners or the targets. */
function retargeted(old: Definition, next: Definition, renames: Rename[]): string[] {
  const changed = [...old.fields.values()].flatMap(({ rules, field, name }) => {
    const references = next.fields.get(fieldAt(renamedPath(field.names, renames)).id)?.rules.references;
    return rules.references && references && references !== rules.references
      ? [`fields[${quote(name)}].references`]
      : [];
  });
  if (!old.spec.ownerField || !next.spec.ownerField) return changed;
  if (!keepsOwnerField(old.spec, next.spec, renames)) changed.push("owner_field");
  if (next.spec.ownerType && ownerTypeOf(old) !== ownerTypeOf(next)) changed.push("owner_type");
  return changed;
}

/** Tells whether two owner fields lead to the same values. `renames` are those of the definition that holds the field. */
export function keepsOwnerField(old: CollectionDefinition, next: CollectionDefinition, renames: Rename[]): boolean {
  const [before, after] = [parseField(old.ownerField, "owner_field"), parseField(next.ownerField, "owner_field")];
  const moved = fieldAt(renamedPath(before.field.names, renames));
  return before.hops.length === after.hops.length && [before.field.id, moved.id].includes(after.field.id);
}

/** Tells whether two definitions ask the same of stored objects, so that a change between them needs no scan. */
export function haveSameRules(old: CollectionDefinition | undefined, spec: CollectionDefinition): boolean {
  const rulesOf = (one: CollectionDefinition) =>
    canonicalJson({
      ...one,
      fields: one.fields.map(withoutNotes),
      searchDefaults: undefined,
      rules: undefined,
      synonyms: [],
    });
  return !!old && rulesOf(old) === rulesOf(spec);
}

/** Leaves out the settings that are no rules. They can go without loss, and change without a scan. */
const withoutNotes = (field: FieldDefinition): FieldDefinition => ({
  ...field,
  label: "",
  helpText: "",
  renamedFrom: "",
  fields: field.fields.map(withoutNotes),
});

/**
 * Prepares a definition for `droppedFields`, which matches list items by `name` and should name each dropped default.
 * A renamed field goes by its name in `next`, as it is not dropped.
 */
function forDropping({ spec, members }: Definition, next: Definition, renames: Rename[]): object {
  const successorOf = (names: string[]) => {
    const moved = renamedPath(names, renames);
    return moved === names ? undefined : { moved, declared: next.fields.get(fieldAt(moved).id) };
  };
  const fieldOf = ({ rules, field, members: inner }: DeclaredField): FieldDefinition => ({
    ...withoutNotes(rules),
    name: successorOf(field.names)?.declared?.rules.name ?? rules.name,
    fields: inner.map(fieldOf),
  });
  const sortFieldOf = (text: string) => {
    const { field, descending } = parseSortField(text, "indexes");
    const moved = successorOf(field.names)?.moved;
    return moved ? `${descending ? "-" : ""}${moved.map(spellName).join(".")}` : text;
  };
  const indexes = spec.indexes.map((index) => ({ ...index, fields: index.fields.map(sortFieldOf) }));
  return {
    ...spec,
    fields: members.filter(({ rules }) => spec.fields.includes(rules)).map(fieldOf),
    indexes: indexes.map((index) => ({ ...index, name: index.fields.join(", ") })),
    searchDefaults: { ...spec.searchDefaults },
    rules: { ...spec.rules },
  };
}
