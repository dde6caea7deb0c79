// Checks rules when they are defined, so that binding one to a user cannot fail.
import type { Caller } from "../../../api/caller.js";
import { invalidField, PlinthError, quote } from "../../../api/errors.js";
import { requirePath } from "../../../api/key-paths.js";
import type { Limits } from "../../../api/limits.js";
import type { Catalog, SiteRules } from "../definitions/catalog.js";
import type { Definition } from "../definitions/definition.js";
import { type Field, fieldAt, parseField } from "../field-names.js";
import type { Path } from "../paths.js";
import { type Predicate, readFilter } from "../query/filter.js";
import { ACTIONS, type Action, hasRules, ownerRule, ownerTypeOf, policyOf } from "./policy.js";
import { hopsIn, NOTHING, ownFieldsIn } from "./predicates.js";
import {
  bindRule,
  parseRule,
  type Rule,
  type UserValue,
  userValuesIn,
  withoutFilterLimits,
  withPlaceholders,
} from "./rule.js";

/** Checks a definition's `rules`, `owner_field` and `owner_type`. The catalog includes the definition. */
export function checkRules(definition: Definition, catalog: Catalog, limits: Limits, caller: Caller | undefined): void {
  const { spec, collection } = definition;
  const read = (rule: Rule, where: string, isText = true) => {
    const parse = () => readFilter(withPlaceholders(rule), collection, catalog, limits, where);
    const predicate = isText ? namingOnly(where, parse) : parse();
    // A rule reads other objects with full rights, so it must not let a key probe what lies outside its paths.
    for (const hop of caller ? hopsIn(predicate) : [])
      requirePath(caller as Caller, hop.collection.text, `${where}, which reads other objects,`);
    checkNotRenamed(ownFieldsIn(predicate), definition, where);
    return predicate;
  };
  const owner = ownerRule(definition);
  if (owner) checkOwner(definition, catalog, read(owner, "owner_field"));
  else if (spec.ownerType) throw invalidField("owner_type", "needs owner_field");

  for (const action of ACTIONS) {
    const [filter, where] = [spec.rules?.[action], `rules.${action}`];
    if (!filter) continue;
    const rule = parseRule(filter, where, limits);
    const predicate = read(rule, where, filter.kind?.$case === "expression");
    const parents = hopsIn(predicate).flatMap(({ kind, part }) => (kind === "parent" ? part : []));
    const time = [predicate, ...parents].flatMap(ownFieldsIn).find(({ builtIn }) => builtIn && builtIn !== "#id");
    if (time && action === "read")
      throw invalidField(
        where,
        `cannot test ${time.id}, as a watcher needs the earlier value; use a field of FIELD_TYPE_TIME`,
      );
    if (owner && (action === "update" || action === "delete") && admitsAnonymous(rule, collection, { catalog, limits }))
      throw invalidField(
        where,
        `would let visitors who are not logged in ${action} other people's objects, as a rule adds to what owner_field allows; ` +
          "to limit the owner, leave out owner_field and name the owner in each rule",
      );
  }
}

const admitsAnonymous = (rule: Rule, collection: Path, { catalog, limits }: SiteRules): boolean =>
  bindRule(rule, collection, { userOfType: () => undefined, catalog, limits: withoutFilterLimits(limits) }) !== NOTHING;

/** Tells whether a visitor who is not logged in could read any object of a definition. */
export function isPublic(definition: Definition, site: SiteRules): boolean {
  const { read } = policyOf(definition, site.limits);
  return read !== undefined && admitsAnonymous(read, definition.collection, site);
}

/** A rule that was written as text has no part such as `any.filters[1]`, so its errors name the whole rule. */
function namingOnly(where: string, read: () => Predicate): Predicate {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof PlinthError) || !error.message.startsWith(`${where}.`)) throw error;
    throw invalidField(where, error.message.replace(/^\S+ /, ""));
  }
}

/** After a rename, a rule such as `private != true` would match every object. */
function checkNotRenamed(tested: Field[], { fields }: Definition, where: string): void {
  for (const { rules, parent, name } of fields.values()) {
    if (!rules.renamedFrom) continue;
    const old = fieldAt([...(parent?.field.names ?? []), ...parseField(rules.renamedFrom, where).field.names]);
    if (!fields.has(old.id) && tested.some(({ names }) => old.names.every((one, at) => one === names[at])))
      throw invalidField(where, `tests ${quote(old.names.join("."))}, which has been renamed to ${quote(name)}`);
  }
}

function checkOwner({ spec, fields }: Definition, catalog: Catalog, predicate: Predicate): void {
  const { hops, field } = parseField(spec.ownerField, "owner_field");
  const refuse = (problem: string) => invalidField("owner_field", `${problem}: ${quote(spec.ownerField)}`);
  if (hops.some((hop) => hop !== "..") || (field.builtIn ? field.builtIn !== "#id" : field.names.length > 1))
    throw refuse('must be a top-level field or "#id", of the object or, after "../", of a parent');
  const holder = hopsIn(predicate).at(-1)?.collection;
  const declared = (holder ? catalog.covering(holder)?.fields : fields)?.get(field.id);
  if (!declared) return;
  const { rules, comparison } = declared;
  if (rules.list || !["FIELD_TYPE_UNSPECIFIED", "FIELD_TYPE_TEXT"].includes(rules.type) || comparison.form !== "exact")
    throw refuse("must hold one id, so it must be text that is no list and does not ignore case");
  if (!holder && rules.defaultValue !== undefined)
    throw refuse("cannot have a default, as it is set to the creator's id");
}

/**
 * Refuses a change of definitions that breaks a rule of another collection. If a reference that a rule follows were no
 * longer declared, its name would mean a nested field, which users can write themselves.
 */
export function checkDependentRules(before: Catalog, after: Catalog, limits: Limits): void {
  for (const definition of after.all.filter((one) => hasRules(one) && before.all.includes(one))) {
    const { collection } = definition;
    const followed = (catalog: Catalog) =>
      Object.entries(policyOf(definition, limits))
        .flatMap(([action, rule]) => {
          if (!rule) return [];
          const where = definition.spec.rules?.[action as Action] ? `rules.${action}` : "owner_field";
          const filter = withPlaceholders(rule);
          return hopsIn(
            namingOnly(where, () => readFilter(filter, collection, catalog, withoutFilterLimits(limits), where)),
          );
        })
        .map((hop) => hop.collection.text)
        .join();
    let problem: string;
    try {
      if (followed(before) === followed(after)) continue;
      problem = "it would no longer follow the same references";
    } catch (error) {
      if (!(error instanceof PlinthError)) throw error;
      problem = error.message;
    }
    const message = `a rule of ${quote(collection.text)} depends on this definition: ${problem}; change that rule first, or both in one "plinth config apply"`;
    throw new PlinthError("DEFINITION_CONFLICT", message, { path: collection.text, field: "rules" });
  }
}

/** A user's id or field that a definition names, and the part of the definition that names it. */
export type NamedUserValue = UserValue & { where: string };

/** Identity checks these against the user types, and keeps users from changing the fields. */
export function userValuesNamedBy(definition: Definition, limits: Limits): NamedUserValue[] {
  if (!hasRules(definition)) return [];
  const policy = policyOf(definition, limits);
  const owner = definition.spec.ownerField
    ? [{ type: ownerTypeOf(definition), field: undefined, where: "owner_type" }]
    : [];
  const ofRules = ACTIONS.flatMap((action) => {
    const rule = policy[action];
    return rule ? userValuesIn(rule).map((value) => ({ ...value, where: `rules.${action}` })) : [];
  });
  return [...owner, ...ofRules];
}
