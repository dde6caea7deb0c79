// The checks of a definition's references.
import { invalidField, PlinthError, quote } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import type { Catalog } from "../definitions/catalog.js";
import type { Definition } from "../definitions/definition.js";
import { ANY_ID, checkPrefix, Path, parsePath } from "../paths.js";
import { linksReachedByExpiry } from "./links.js";

const ID_TYPES = [
  "FIELD_TYPE_UNSPECIFIED",
  "FIELD_TYPE_TEXT",
  "FIELD_TYPE_SLUG",
  "FIELD_TYPE_EMAIL",
  "FIELD_TYPE_DATE",
];

export function checkReferences({ fields, collection }: Definition, limits: Limits): void {
  for (const { rules, where } of fields.values()) {
    if (!rules.references) {
      if (rules.onDelete === "ON_DELETE_UNSPECIFIED") continue;
      throw invalidField(`${where}.on_delete`, "applies only to a field with references");
    }
    const [field, isToEntries] = [`${where}.references`, collection.isVersioned && !rules.references.startsWith("/")];
    if (!collection.isVersioned && !rules.references.startsWith("/")) {
      const problem = `must start with "/", as "/Customers" does, not ${quote(rules.references)}`;
      throw invalidField(field, `${problem}; only a content type can refer to entries`);
    }
    const { parts } = isToEntries
      ? Path.versioned(checkPrefix(rules.references, field))
      : parsePath(rules.references, field, limits, { kind: "collection", pattern: !collection.isVersioned });
    if (collection.isVersioned && !["ON_DELETE_UNSPECIFIED", "ON_DELETE_RESTRICT"].includes(rules.onDelete))
      throw invalidField(
        `${where}.on_delete`,
        "must be ON_DELETE_RESTRICT in a content type, as a version never changes",
      );
    if (!ID_TYPES.includes(rules.type))
      throw invalidField(`${where}.references`, `needs a field that can hold an id, and not one of ${rules.type}`);
    const length = parts.lastIndexOf(ANY_ID) + 1;
    if (!new Path(parts.slice(0, length)).covers(new Path(collection.child(ANY_ID).parts.slice(0, length)))) {
      const meaning = `has a "*", which stands for an id in the referring object's own path`;
      throw invalidField(`${where}.references`, `${meaning}, so up to there it must match ${quote(collection.text)}`);
    }
    if (rules.required && rules.onDelete === "ON_DELETE_SET_NULL")
      throw invalidField(`${where}.on_delete`, "cannot be ON_DELETE_SET_NULL, as the field is required");
  }
}

/** Nothing can refuse an expiry, so no reference may restrict a deletion that an expiry can cause. */
export function checkExpiryIsUnrestricted(catalog: Catalog, changed: Definition): void {
  const link = linksReachedByExpiry(catalog).find(({ reference }) => reference.onDelete === "ON_DELETE_RESTRICT");
  if (!link) return;
  const { source, declared, reference } = link;
  if (source.isVersioned) {
    const problem = `cannot refer to ${quote(reference.target.text)}, whose objects an expiry can remove`;
    if (source === changed.collection) throw invalidField(`${declared.where}.references`, problem);
    const message = `the field ${quote(declared.name)} of the content type ${quote(source.label)} ${problem}`;
    throw new PlinthError("DEFINITION_CONFLICT", message, { path: source.label, field: declared.name });
  }
  const problem = `must be ON_DELETE_CASCADE or ON_DELETE_SET_NULL, as an expiry can remove the objects of ${quote(reference.target.text)}`;
  if (source === changed.collection) throw invalidField(`${declared.where}.on_delete`, problem);
  const message = `first change the definition of ${quote(source.text)}: the on_delete of its field ${quote(declared.name)} ${problem}`;
  throw new PlinthError("DEFINITION_CONFLICT", message, { path: source.text, field: declared.name });
}
