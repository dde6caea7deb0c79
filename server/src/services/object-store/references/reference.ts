// A reference is a declared field that holds ids of another collection's objects. This file needs no database.
import type { FieldDefinition, OnDelete } from "#gen/object_store.js";
import type { DeclaredField } from "../definitions/schema.js";
import { reachedValues } from "../field-names.js";
import type { Fields } from "../objects.js";
import { ANY_ID, isName, isVersionedId, Path } from "../paths.js";

export interface Reference {
  declared: DeclaredField;
  onDelete: Exclude<OnDelete, "ON_DELETE_UNSPECIFIED">;
  /** This is the targets' collection. A "*" in it stands for the id that the referring object's path has there. */
  target: Path;
}

export function referencesOf(fields: Iterable<DeclaredField>): Reference[] {
  return [...fields]
    .filter(({ rules }) => rules.references)
    .map((declared) => ({
      declared,
      onDelete: onDeleteOf(declared.rules),
      target: targetOf(declared.rules),
    }));
}

const targetOf = ({ references }: FieldDefinition) =>
  references.startsWith("/") ? Path.trusted(references) : Path.versioned(references);

const onDeleteOf = ({ onDelete }: FieldDefinition) =>
  onDelete === "ON_DELETE_UNSPECIFIED" ? "ON_DELETE_RESTRICT" : onDelete;

/** Returns the collection that a reference leads to from an object, or from a collection or a pattern of referrers. */
export function targetCollection({ target }: Reference, referrer: Path): Path {
  if (!target.isPattern) return target;
  return new Path(target.parts.map((part, at) => (part === ANY_ID ? (referrer.parts[at] ?? ANY_ID) : part)));
}

/** Returns the values that an object holds in a field, each once and in order. Null refers to nothing. */
export function heldValues({ field }: DeclaredField, fields: Fields): unknown[] {
  return [...new Set(reachedValues(fields, field.names).flat())].filter((value) => value !== null);
}

/** Returns the paths of the objects that the object at `referrer` refers to, each once and in the field's order. */
export function targetPaths(reference: Reference, referrer: Path, fields: Fields): Path[] {
  const collection = targetCollection(reference, referrer);
  return heldValues(reference.declared, fields)
    .filter(collection.isVersioned ? isVersionedId : isName)
    .map((id) => collection.child(id));
}
