import { LRUCache } from "lru-cache";
import { CollectionDefinition } from "#gen/object_store.js";
import { checkReplacement, droppedFields, etagOf } from "../../../api/replacing.js";

const WHOLE_VALUES = [
  "defaultValue",
  "minLength",
  "maxLength",
  "minValue",
  "maxValue",
  "displayDecimals",
  "filter",
  "orderBy",
];

export type ReplaceOptions = Parameters<typeof checkReplacement>[1];

/** The etag is not stored. It is a digest of the definition as the database gives it back. */
export function withEtag(definition: CollectionDefinition): CollectionDefinition {
  const stored = CollectionDefinition.decode(CollectionDefinition.encode(definition).finish());
  return { ...stored, etag: etagOf(stored) };
}

/** Every page that shows objects lists its site's definitions, so they are cached by their bytes, up to 1 MiB of those. */
const decoded = new LRUCache<string, CollectionDefinition>({
  maxSize: 2 ** 20,
  sizeCalculation: (_, key) => key.length,
  memoMethod: (key) => withEtag(CollectionDefinition.decode(Buffer.from(key, "latin1"))),
});

/** Decodes a stored definition and adds its etag. Callers share the result, and must not change it. */
export const decodeWithEtag = (bytes: Buffer): CollectionDefinition => decoded.memo(bytes.toString("latin1"));

export function checkRedefinition(
  old: CollectionDefinition | undefined,
  spec: CollectionDefinition,
  options: ReplaceOptions,
): void {
  const etag = old && withEtag(old).etag;
  const sent = withNamedIndexes(spec);
  const dropped = droppedFields(old && withNamedIndexes(old), sent, sent, WHOLE_VALUES);
  const isUnchanged = etag === withEtag(spec).etag;
  checkReplacement({ kind: "definition", name: spec.collection, etag, isUnchanged, dropped }, options);
}

/** Prepares a definition for `droppedFields`, which matches list items by `name` and should name each dropped default. */
const withNamedIndexes = (definition: CollectionDefinition): object => ({
  ...definition,
  indexes: definition.indexes.map((index) => ({ ...index, name: index.fields.join(", ") })),
  searchDefaults: { ...definition.searchDefaults },
});
