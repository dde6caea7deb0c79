// A schema is a list of field declarations, with their names parsed. It knows nothing of collections or indexes, so
// anything that holds JSON fields can have one.
import type { FieldDefinition } from "#gen/object_store.js";
import { invalidField, quote } from "../../../api/errors.js";
import { canonicalJson } from "../../../lib/json/canonical.js";
import { isTurkic } from "../collation/letters.js";
import { resolveLocale } from "../collation/sort-key.js";
import { type Comparison, comparable, DEFAULT_COMPARISON, TIME } from "../comparison.js";
import { type Field, fieldAt, parseOwnField } from "../field-names.js";
import { type KnownNames, knownNamesOf } from "./strict.js";

export interface DeclaredField {
  /** This is the whole path from the top of the object. */
  field: Field;
  /** This is the whole path as a filter writes it: "ingredients.item". `rules.name` is only its last part. */
  name: string;
  /** This locates the declaration in the request, for errors: "fields[2].fields[0]". */
  where: string;
  rules: FieldDefinition;
  comparison: Comparison;
  /** This holds the `allowed_values` in comparable form, as canonical JSON. */
  allowed: Set<string>;
  /** The parent is the field of FIELD_TYPE_OBJECT among whose `fields` this one is declared. */
  parent: DeclaredField | undefined;
  members: DeclaredField[];
  /** These are the keys from the parent's value to the field. There are several if its name has dots. */
  ownNames: string[];
  /** One of the field's parents is a list, so an object can hold many values of the field. */
  isInList: boolean;
}

export class Schema {
  /** This holds the fields of every depth by their ids, each before its members. */
  readonly fields = new Map<string, DeclaredField>();
  /** These are the fields that have no parent. */
  readonly members: DeclaredField[];
  private known: KnownNames | undefined;

  /** Throws if a name does not parse or resolve. `checkSchema` makes the other checks. */
  constructor(
    declarations: FieldDefinition[],
    readonly isStrict = false,
  ) {
    this.members = declarations.map((rules, at) => this.declare(rules, `fields[${at}]`, undefined));
  }

  /** These are the names that a strict schema allows. Any other schema has none, and allows all. */
  get knownNames(): KnownNames | undefined {
    if (!this.isStrict) return undefined;
    this.known ??= knownNamesOf([...this.fields.values()].map((one) => ({ ...one.field, isOpen: isOpen(one) })));
    return this.known;
  }

  private declare(rules: FieldDefinition, where: string, parent: DeclaredField | undefined): DeclaredField {
    const { builtIn, names: ownNames } = parseOwnField(rules.name, `${where}.name`);
    if (builtIn || ownNames.includes("__proto__"))
      throw invalidField(`${where}.name`, `is reserved: ${quote(rules.name)}`);
    const field = fieldAt([...(parent?.field.names ?? []), ...ownNames]);
    const name = parent ? `${parent.name}.${rules.name}` : rules.name;
    if (this.fields.has(field.id)) throw invalidField(`${where}.name`, `declares ${quote(name)} a second time`);
    const comparison = comparisonBy(rules, where);
    const allowed = new Set(rules.allowedValues.map((value) => canonicalJson(comparable(value, comparison))));
    const isInList = parent !== undefined && holdsMany(parent);
    const own = { field, name, where, rules, comparison, allowed, parent, ownNames, isInList };
    const declared: DeclaredField = { ...own, members: [] };
    this.fields.set(field.id, declared);
    declared.members = rules.fields.map((inner, at) => this.declare(inner, `${where}.fields[${at}]`, declared));
    return declared;
  }
}

/** A field with no type takes any value, and an object with no declared members takes any members. */
const isOpen = ({ rules: { type, references }, members }: DeclaredField) =>
  (type === "FIELD_TYPE_UNSPECIFIED" && !references) || (type === "FIELD_TYPE_OBJECT" && !members.length);

/** Says whether one object can hold several values of a field, because it is a list or lies in one. */
export const holdsMany = ({ rules, isInList }: DeclaredField): boolean => rules.list || isInList;

function comparisonBy({ type, collation, locale }: FieldDefinition, where: string): Comparison {
  if (type === "FIELD_TYPE_TIME") return TIME;
  const order = locale ? resolveLocale(locale, `${where}.locale`) : undefined;
  if (collation === "COLLATION_IGNORE_CASE_AND_ACCENTS") return { form: "accents", order };
  if (collation === "COLLATION_IGNORE_CASE") return { form: isTurkic(locale) ? "turkic case" : "case", order };
  return order || collation === "COLLATION_EXACT" ? { form: "exact", order } : DEFAULT_COMPARISON;
}
