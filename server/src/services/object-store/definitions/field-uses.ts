// Other settings name a collection's fields: stored filters, user types and mirrors. A new definition must not break
// them, by moving the values from under them or by forbidding a name that they need.
import type { Filter } from "#gen/object_store.js";
import { PlinthError, quote } from "../../../api/errors.js";
import type { Limits } from "../../../api/limits.js";
import { ACTIONS, ownerRule } from "../access/policy.js";
import { parseRule, userValuesIn, withoutFilterLimits, withPlaceholders } from "../access/rule.js";
import { parseOwnField, parseSortField, spellName, startsWithNames } from "../field-names.js";
import type { Path } from "../paths.js";
import { fieldsRead, parseStoredFilter } from "../query/filter-fields.js";
import type { Catalog } from "./catalog.js";
import type { Definition } from "./definition.js";
import { type Rename, renamedPath } from "./renames.js";
import { undeclaredProblem } from "./strict.js";

export interface FieldUse {
  /** The setting that names the field, for messages: 'login_fields of the user type "staff"'. */
  setting: string;
  /** This is the collection or pattern of the objects that hold the field. */
  source: Path;
  names: string[];
  /** The setting would fail if a strict definition lacked the field. */
  needsDeclaration?: boolean;
}

type Site = { catalog: Catalog; limits: Limits };

/** Returns the fields that a stored filter reads. It throws if the site's definitions refuse the filter. */
export function filterUses(setting: string, filter: Filter | undefined, collection: Path, site: Site): FieldUse[] {
  try {
    const reads = fieldsRead(parseStoredFilter(filter, collection, site.limits, site.catalog), collection);
    return reads.flatMap(({ source, field }) => (field ? [{ setting, source, names: field.names }] : []));
  } catch (error) {
    if (!(error instanceof PlinthError)) throw error;
    // A filter that was written as text has no part such as `any.filters[1]`.
    const message = `the definition would break ${setting}: ${error.message.replace(/^filter\.\S+/, "it")}`;
    throw new PlinthError("DEFINITION_CONFLICT", message, { path: collection.text, field: "" });
  }
}

/** Returns the fields that a definition's own settings name. */
export function fieldsUsedBy(definition: Definition, site: Site): FieldUse[] {
  const { collection, spec } = definition;
  const owner = ownerRule(definition);
  const { filter, orderBy = [], distinct, fields = [] } = spec.searchDefaults ?? {};
  const setting = (name: string) => settingOf(definition, name);
  const own = (name: string, names: string[]) => ({ setting: setting(name), source: collection, names });
  return [
    ...filterUses(setting("search_defaults.filter"), filter, collection, site),
    ...rulesOf(definition, site).flatMap((one) =>
      filterUses(one.setting, withPlaceholders(one.rule), collection, site),
    ),
    ...orderBy.map((text) => own("search_defaults.order_by", parseSortField(text, "order_by").field.names)),
    ...(distinct ? [own("search_defaults.distinct", parseOwnField(distinct, "distinct").names)] : []),
    ...fields.map((text) => own("search_defaults.fields", projectedNames(text))),
    ...filterUses(setting("owner_field"), owner && withPlaceholders(owner), collection, site),
  ];
}

/** Returns the fields of a type's users that the site's rules name, as in `:user.role`. */
export function userFieldsInRules(userType: string, source: Path, site: Site): FieldUse[] {
  return site.catalog.all
    .flatMap((definition) => rulesOf(definition, site))
    .flatMap(({ setting, rule }) =>
      userValuesIn(rule).flatMap(({ type, field }) =>
        field && type === userType ? [{ setting, source, names: field.names }] : [],
      ),
    );
}

const settingOf = ({ collection }: Definition, name: string) => `${name} of the definition ${quote(collection.text)}`;

function rulesOf(definition: Definition, { limits }: Site) {
  return ACTIONS.flatMap((action) => {
    const [filter, where] = [definition.spec.rules?.[action], `rules.${action}`];
    if (!filter) return [];
    return [{ setting: settingOf(definition, where), rule: parseRule(filter, where, withoutFilterLimits(limits)) }];
  });
}

export const projectedNames = (text: string): string[] =>
  /[.`]/.test(text) ? parseOwnField(text, "fields").names : [text];

/** A setting may name a renamed field only if it names the new name too. So a change needs no moment without either. */
export function checkFieldUses(definition: Definition, renames: Rename[], all: FieldUse[]): void {
  const uses = all.filter(({ source, names }) => names.length && source.overlaps(definition.collection));
  const spell = (names: string[]) => names.map(spellName).join(".");
  for (const { setting, source, names, needsDeclaration } of uses) {
    const refuse = (message: string) =>
      new PlinthError("DEFINITION_CONFLICT", message, { path: source.text, field: spell(names) });
    const problem = needsDeclaration && undeclaredProblem(definition, names);
    if (problem) throw refuse(`${setting} ${problem}, so this definition cannot be strict`);
    const parts = renames.filter(({ from }) => startsWithNames(from, names)).map(({ from }) => from);
    for (const part of [names, ...parts]) {
      const moved = renamedPath(part, renames);
      if (uses.some((use) => use.setting === setting && startsWithNames(moved, use.names))) continue;
      throw refuse(
        `${setting} names ${quote(spell(names))}; make it name ${quote(spell(moved))} before the values move`,
      );
    }
  }
}
