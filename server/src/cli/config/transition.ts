// A rule can read another definition's field, as `../published = true` does. Two definitions cannot change in one
// transaction, and a rule that names a field while the values lie under its other name could let in anyone. So such a
// rule is suspended, which makes it allow nobody, from before the rename until the step that stores its new text.

import type { CollectionDefinition } from "#sdk";
import { PlinthError, quote } from "../../api/errors.js";
import type { Limits } from "../../api/limits.js";
import {
  ACTIONS,
  Catalog,
  fieldsUsedBy,
  keepsOwnerField,
  pendingRenames,
  spellName,
  startsWithNames,
  userValuesNamedBy,
} from "../../services/object-store/checks.js";
import { Definition } from "../../services/object-store/offline.js";
import type { Change } from "./changes.js";
import type { Transition } from "./list-section.js";

/** The stored ids mean nothing in another collection. */
export const changesReference = ({ path, from }: Change): boolean =>
  path.endsWith("].references") && from !== undefined;

export function definitionTransition(
  stored: CollectionDefinition[],
  wanted: CollectionDefinition[],
  limits: Limits,
): Transition<CollectionDefinition> {
  const catalogOf = (all: CollectionDefinition[]) => new Catalog(all.map((one) => new Definition(one)));
  const [before, after] = [catalogOf(stored), catalogOf(wanted)];
  const renamesFrom = (catalog: Catalog) =>
    after.all.flatMap((holder) => {
      const old = before.get(holder.collection) && catalog.get(holder.collection);
      return old ? pendingRenames(old, holder).map((rename) => ({ ...rename, holder: holder.collection })) : [];
    });
  const renames = renamesFrom(before);

  /** Lists the rules, such as "rules.read" or "owner_field", that read a field which another definition renames. */
  function readers(definition: Definition, catalog: Catalog, pending = renames) {
    const foreign = pending.filter(({ holder }) => holder.text !== definition.collection.text);
    const overlap = (a: string[], b: string[]) => startsWithNames(a, b) || startsWithNames(b, a);
    return (foreign.length ? fieldsUsedBy(definition, { catalog, limits }) : []).flatMap(({ setting, source, names }) =>
      foreign.flatMap((rename) => {
        const [rule] = /^(rules\.\w+|owner_field)/.exec(setting) ?? [];
        const isNew = overlap(names, rename.declared.field.names);
        const isRead = source.overlaps(rename.holder) && (isNew || overlap(names, rename.from));
        return rule && isRead ? [{ rule, isNew, rename }] : [];
      }),
    );
  }

  function suspended(definition: Definition, catalog: Catalog): CollectionDefinition {
    const names = new Set(readers(definition, catalog).map(({ rule }) => rule));
    // A rule for create narrows what the owner may do, so it must not stay without the owner.
    const owner = names.has("owner_field") && names.add("rules.create") && { ownerField: "", ownerType: "" };
    const rules = ACTIONS.filter((action) => names.has(`rules.${action}`)).map((action) => {
      // The users' ids and fields stay named, as that is what protects them.
      const kept = userValuesNamedBy(definition, limits).flatMap(({ type, field, where }) =>
        where === `rules.${action}` ? [`:${type}.${field?.names.map(spellName).join(".") ?? "id"} exists`] : [],
      );
      const text = ["false", ...new Set(kept)].join(" and ");
      return [action, { kind: { $case: "expression", value: { text, params: undefined } } }];
    });
    const { spec } = definition;
    return names.size ? { ...spec, ...owner, rules: { ...spec.rules, ...Object.fromEntries(rules) } } : spec;
  }

  const find = (catalog: Catalog, { collection }: CollectionDefinition) =>
    catalog.all.find(({ spec }) => spec.collection === collection) as Definition;
  /** A rule that still names the old field is not suspended, so the rename is refused unless it names both. */
  const isUpdated = (message: CollectionDefinition) => readers(find(after, message), after).every(({ isNew }) => isNew);

  return {
    stages(old, message) {
      if (!isUpdated(message)) return [];
      const hasRenames = renames.some(({ holder }) => holder.text === message.collection);
      const stages = [
        suspended(find(before, old), before),
        hasRenames ? suspended(find(after, message), after) : message,
      ];
      return stages.filter((stage) => stage !== old && stage !== message);
    },
    checkTurn({ catalog }, message) {
      if (!wanted.includes(message) || !isUpdated(message)) return;
      const [early] = readers(find(after, message), after, renamesFrom(catalog));
      if (early)
        throw new PlinthError(
          "DEFINITION_CONFLICT",
          `${early.rule} waits for the rename in ${quote(early.rename.holder.text)}`,
          {},
        );
    },
    isDrop(change, old, message) {
      if (changesReference(change)) return true;
      const { path, from, to } = change;
      if (!old.ownerField || !message.ownerField) return false;
      if (path === "ownerType") return (from ?? "user") !== (to ?? "user");
      if (path !== "ownerField") return false;
      const holders = old.ownerField.startsWith("../")
        ? readers(find(before, old), before).flatMap(({ rule, rename }) => (rule === "owner_field" ? [rename] : []))
        : renames.filter(({ holder }) => holder.text === old.collection);
      return !keepsOwnerField(old, message, holders);
    },
  };
}
