import { CollectionDefinition } from "#gen/object_store.js";
import { canonicalJson } from "../../canonical.js";
import { checkReplacement, droppedFields, etagOf } from "../../replacing.js";

export type Consent = Parameters<typeof checkReplacement>[1];

/** The etag is not stored. It is a digest of the definition as the database gives it back. */
export function withEtag(definition: CollectionDefinition): CollectionDefinition {
  const stored = CollectionDefinition.decode(CollectionDefinition.encode(definition).finish());
  return { ...stored, etag: etagOf(stored) };
}

export function checkRedefinition(
  old: CollectionDefinition | undefined,
  given: CollectionDefinition,
  consent: Consent,
): void {
  const etag = old && withEtag(old).etag;
  const dropped = old ? droppedFields(partsOf(old), partsOf(given)) : [];
  const isUnchanged = etag === withEtag(given).etag;
  checkReplacement({ kind: "definition", name: given.collection, etag, isUnchanged, dropped }, consent);
}

/**
 * Shapes a definition for `droppedFields`. An index is named by its fields. A part that is one value becomes text,
 * so that a minimum of 0 counts as set, and another filter or order counts as a change.
 */
function partsOf({ fields, indexes, searchDefaults, ...rest }: CollectionDefinition): object {
  const asText = (value: unknown) => (value === undefined ? "" : canonicalJson(value));
  return {
    ...rest,
    fields: fields.map((field) => ({
      ...field,
      defaultValue: asText(field.defaultValue),
      minLength: asText(field.minLength),
      maxLength: asText(field.maxLength),
      minValue: asText(field.minValue),
      maxValue: asText(field.maxValue),
    })),
    indexes: indexes.map((index) => ({ ...index, name: index.fields.join(", ") })),
    searchDefaults: {
      ...searchDefaults,
      filter: asText(searchDefaults?.filter),
      orderBy: searchDefaults?.orderBy.join(),
    },
  };
}
