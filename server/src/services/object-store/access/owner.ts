import { type CollectionDefinition, FieldDefinition } from "#gen/object_store.js";
import { type Field, parseField } from "../field-names.js";

/** Returns the `owner_field` if it is stored in the object itself, and so is neither "#id" nor a parent's. */
export function storedOwnerField({ ownerField }: CollectionDefinition): Field | undefined {
  if (!ownerField) return undefined;
  const { hops, field } = parseField(ownerField, "owner_field");
  return hops.length || field.names.length !== 1 ? undefined : field;
}

/** Returns a definition's declarations, to which an undeclared owner field is added as text. */
export function withOwnerDeclared(spec: CollectionDefinition): FieldDefinition[] {
  const owner = storedOwnerField(spec);
  const isOwner = ({ name }: FieldDefinition, at: number) =>
    parseField(name, `fields[${at}].name`).field.id === owner?.id;
  if (!owner || spec.fields.some(isOwner)) return spec.fields;
  return [...spec.fields, FieldDefinition.fromPartial({ name: spec.ownerField, type: "FIELD_TYPE_TEXT" })];
}
