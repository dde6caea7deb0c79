import type { CollectionDefinition, FieldDefinition, IndexDefinition } from "#gen/object_store.js";
import { invalidField, quote } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { isTurkic } from "../collation/letters.js";
import { resolveLocale } from "../collation/sort-key.js";
import { type Comparison, comparable, DEFAULT_COMPARISON, EXACT, TIME } from "../comparison.js";
import { type Field, parseOwnField, parseSortField } from "../field-names.js";
import { Path } from "../paths.js";

export interface DeclaredField {
  field: Field;
  rules: FieldDefinition;
  comparison: Comparison;
  /** This holds the `allowed_values` in comparable form, as canonical JSON. */
  allowed: Set<string>;
}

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

/** A collection's definition, with its field names parsed and its indexes worked out. */
export class Definition {
  readonly collection: Path;
  /** The keys are the fields' ids. */
  readonly fields = new Map<string, DeclaredField>();
  readonly indexes: Index[] = [];
  readonly expiryField: Field | undefined;

  /** Throws if a name does not parse or resolve. `checkDefinition` makes the other checks. */
  constructor(readonly spec: CollectionDefinition) {
    this.collection = Path.trusted(spec.collection);
    for (const [at, rules] of spec.fields.entries()) this.declare(rules, `fields[${at}]`);
    for (const [at, index] of spec.indexes.entries())
      this.addIndex(this.indexFields(index, `indexes[${at}]`), index.fields, index, `indexes[${at}]`);
    if (spec.expiryField) {
      this.expiryField = parseOwnField(spec.expiryField, "expiry_field");
      const rules = this.fields.get(this.expiryField.id)?.rules;
      if (rules?.type !== "FIELD_TYPE_TIME" || rules.list) {
        throw invalidField(
          "expiry_field",
          `must name a declared field of FIELD_TYPE_TIME, not ${quote(spec.expiryField)}`,
        );
      }
    }
  }

  private declare(rules: FieldDefinition, where: string): void {
    const field = parseOwnField(rules.name, `${where}.name`);
    if (field.builtIn || field.names.includes("__proto__"))
      throw invalidField(`${where}.name`, `is reserved: ${quote(rules.name)}`);
    if (this.fields.has(field.id)) throw invalidField(`${where}.name`, `declares ${quote(rules.name)} a second time`);
    const comparison = comparisonBy(rules, where);
    const allowed = new Set(rules.allowedValues.map((value) => canonicalJson(comparable(value, comparison))));
    this.fields.set(field.id, { field, rules, comparison, allowed });
    if (rules.indexed || rules.unique || rules.uniquePerParent) {
      this.addIndex([{ field, comparison, descending: false }], [rules.name], rules, where);
    }
  }

  private indexFields({ fields }: IndexDefinition, where: string): SortField[] {
    if (!fields.length) throw invalidField(`${where}.fields`, "must name at least one field");
    return fields.map((text, at) => {
      const { field, descending } = parseSortField(text, `${where}.fields[${at}]`);
      const rules = this.fields.get(field.id)?.rules;
      if (!field.builtIn && (!rules || rules.type === "FIELD_TYPE_UNSPECIFIED" || rules.list)) {
        throw invalidField(
          `${where}.fields[${at}]`,
          `must name a declared field that has a type and is no list, not ${quote(text)}`,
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

function comparisonBy({ type, collation, locale }: FieldDefinition, where: string): Comparison {
  if (type === "FIELD_TYPE_TIME") return TIME;
  const order = locale ? resolveLocale(locale, `${where}.locale`) : undefined;
  if (collation === "COLLATION_IGNORE_CASE_AND_ACCENTS") return { form: "accents", order };
  if (collation === "COLLATION_IGNORE_CASE") return { form: isTurkic(locale) ? "turkic case" : "case", order };
  return order || collation === "COLLATION_EXACT" ? { form: "exact", order } : DEFAULT_COMPARISON;
}
