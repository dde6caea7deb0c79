import type { CollectionDefinition, IndexDefinition } from "#gen/object_store.js";
import { invalidField, quote } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import { storedOwnerField, withOwnerDeclared } from "../access/owner.js";
import { type Comparison, DEFAULT_COMPARISON, EXACT, TIME } from "../comparison.js";
import { type Field, parseOwnField, parseSortField } from "../field-names.js";
import { Path } from "../paths.js";
import { type Reference, referencesOf } from "../references/reference.js";
import { holdsMany, Schema } from "./schema.js";

const UNORDERED_TYPES = ["FIELD_TYPE_UNSPECIFIED", "FIELD_TYPE_OBJECT"];

export interface SortField {
  field: Field;
  comparison: Comparison;
  descending: boolean;
}

export interface Index {
  /** Each of the index's entries starts with this id. */
  id: Buffer;
  /** The label names the index in errors. */
  label: string;
  fields: SortField[];
  unique: "site" | "parent" | undefined;
  spansParents: boolean;
}

/** A collection's definition is a schema with a collection and indexes. */
export class Definition extends Schema {
  readonly collection: Path;
  readonly indexes: Index[] = [];
  readonly references: Reference[];
  readonly expiryField: Field | undefined;
  /** This is the top-level key under which an object holds its owner's id. */
  readonly ownerName: string | undefined;

  /** Throws if a name does not parse or resolve. `checkDefinition` makes the other checks. */
  constructor(readonly spec: CollectionDefinition) {
    super(withOwnerDeclared(spec), spec.strict);
    this.collection = Path.trusted(spec.collection);
    for (const { field, name, where, rules, comparison } of this.fields.values()) {
      if (rules.indexed || rules.unique || rules.uniquePerParent)
        this.addIndex([{ field, comparison, descending: false }], [name], rules, where);
    }
    for (const [at, index] of spec.indexes.entries())
      this.addIndex(this.indexFields(index, `indexes[${at}]`), index.fields, index, `indexes[${at}]`);
    const owner = storedOwnerField(spec);
    this.ownerName = owner?.names[0];
    // Every search for a user tests the owner, so that field always has an index.
    if (owner && !this.indexes.some(({ fields }) => fields[0]?.field.id === owner.id)) {
      const sort = { field: owner, comparison: comparisonOf(owner, this), descending: false };
      this.addIndex([sort], [spec.ownerField], { unique: false, uniquePerParent: false }, "owner_field");
    }
    this.references = referencesOf(this.fields.values());
    if (spec.expiryField) {
      this.expiryField = parseOwnField(spec.expiryField, "expiry_field");
      const declared = this.fields.get(this.expiryField.id);
      if (declared?.rules.type !== "FIELD_TYPE_TIME" || holdsMany(declared)) {
        throw invalidField(
          "expiry_field",
          `must name a declared field of FIELD_TYPE_TIME that is no list and lies in none, not ${quote(spec.expiryField)}`,
        );
      }
    }
  }

  private indexFields({ fields }: IndexDefinition, where: string): SortField[] {
    if (!fields.length) throw invalidField(`${where}.fields`, "must name at least one field");
    return fields.map((text, at) => {
      const { field, descending } = parseSortField(text, `${where}.fields[${at}]`);
      const declared = this.fields.get(field.id);
      if (!field.builtIn && (!declared || UNORDERED_TYPES.includes(declared.rules.type) || holdsMany(declared))) {
        throw invalidField(
          `${where}.fields[${at}]`,
          `must name a declared field that has a type, is no list or object, and lies in no list, not ${quote(text)}`,
        );
      }
      return { field, descending, comparison: comparisonOf(field, this) };
    });
  }

  private addIndex(
    fields: SortField[],
    names: string[],
    flags: Pick<IndexDefinition, "unique" | "uniquePerParent">,
    where: string,
  ): void {
    if (flags.unique && flags.uniquePerParent) throw invalidField(where, "cannot be both unique and unique_per_parent");
    // The id is stored with the index's entries, so the keys of `comparison` and their order must not change.
    const signature = [
      this.collection.text,
      fields.map(({ field, comparison, descending }) => [field.id, comparison, descending]),
    ];
    const id = digest(JSON.stringify(signature), 8);
    if (this.indexes.some((index) => index.id.equals(id))) throw invalidField(where, "repeats another index");
    const unique = flags.unique ? "site" : flags.uniquePerParent ? "parent" : undefined;
    this.indexes.push({ id, label: names.join(", "), fields, unique, spansParents: this.collection.isPattern });
  }
}

export function comparisonOf(field: Field, definition: Definition | undefined): Comparison {
  if (field.builtIn) return field.builtIn === "#id" ? EXACT : TIME;
  return definition?.fields.get(field.id)?.comparison ?? DEFAULT_COMPARISON;
}
