// In XAO, all conditions on "Orders/…" apply to the same order, whereas in the store each may match a different one.
// This file groups such conditions under one `child` filter.
import type { Condition, Filter } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import { checkLimit, type Limits } from "../../../../api/limits.js";
import { invalidTag } from "../../errors.js";

export type ConditionTree = Condition | { join: "all" | "any"; parts: ConditionTree[] };

/** Drops the number from "Orders/2/total", or the star that may stand in its place. */
export const storeField = (field: string): string => field.replace(/\/(\d+|\*)(?=\/)/g, "");

/**
 * Returns the child that a field is on: "Orders", or "Orders/2" for a second order. It is undefined if none is shared.
 */
function childOf(field: string): string | undefined {
  const [, child, rest] = /^([^/]+(?:\/\d+)?)\/(.+)$/.exec(field) ?? [];
  return child?.startsWith("..") || rest?.startsWith("*/") ? undefined : child;
}

const childrenIn = (tree: ConditionTree): string[] =>
  "join" in tree ? tree.parts.flatMap(childrenIn) : [childOf(tree.field) ?? []].flat();

/** Tells whether two conditions on the child must hold for the same object. */
function needsTie(child: string, tree: ConditionTree): boolean {
  if (!("join" in tree)) return false;
  const users = tree.parts.filter((part) => childrenIn(part).includes(child));
  return (tree.join === "all" && users.length > 1) || users.some((part) => needsTie(child, part));
}

/** Rewrites the tree's fields relative to the child. */
function seenFrom(child: string, tree: ConditionTree): ConditionTree {
  if ("join" in tree) return { join: tree.join, parts: tree.parts.map((part) => seenFrom(child, part)) };
  return { ...tree, field: childOf(tree.field) === child ? tree.field.slice(child.length + 1) : `../${tree.field}` };
}

/** Returns the conditions for an object that has no such child, or undefined if such an object cannot match. */
function without(child: string, tree: ConditionTree): ConditionTree | undefined {
  if (!("join" in tree)) return childOf(tree.field) === child ? undefined : tree;
  const parts = tree.parts.flatMap((part) => without(child, part) ?? []);
  return parts.length >= (tree.join === "all" ? tree.parts.length : 1) ? { join: tree.join, parts } : undefined;
}

const joined = (join: "all" | "any", filters: Filter[]): Filter =>
  filters.length === 1 ? (filters[0] as Filter) : { kind: { $case: join, value: { filters } } };

/**
 * If the same brackets mix two children, only the first can be grouped. That is an error, unless `tiesLoosely` is set.
 */
export function toFilter(root: ConditionTree, limits: Limits, tiesLoosely: boolean): Filter {
  let conditions = 0;
  const count = (tree: ConditionTree): void =>
    "join" in tree
      ? tree.parts.forEach(count)
      : checkLimit(limits, "filter_conditions", ++conditions, "the number of conditions in the search");

  function convert(tree: ConditionTree): Filter {
    if (!("join" in tree)) {
      count(tree);
      return { kind: { $case: "condition", value: { ...tree, field: storeField(tree.field) } } };
    }
    const used = tree.join === "all" ? tree.parts.map((part) => new Set(childrenIn(part))) : [];
    const child = used.flatMap((names) => [...names]).find((name, at, all) => all.indexOf(name) < at);
    if (!child) return joined(tree.join, tree.parts.map(convert));
    const sharing: ConditionTree = { join: "all", parts: tree.parts.filter((_, at) => used[at]?.has(child)) };
    const untied = !tiesLoosely && childrenIn(sharing).find((other) => other !== child && needsTie(other, tree));
    if (untied) {
      throw invalidTag(
        `expression mixes ${quote(child)} and ${quote(untied)} within brackets, so the conditions on ${quote(untied)} cannot mean one object; regroup them, or write ${quote(`${untied}/*/…`)} for any`,
      );
    }
    const others = tree.parts.filter((_, at) => !used[at]?.has(child));
    const value = { collection: child.split("/")[0] as string, filter: convert(seenFrom(child, sharing)) };
    const childless = without(child, sharing);
    const either = joined("any", [{ kind: { $case: "child", value } }, ...(childless ? [convert(childless)] : [])]);
    return others.length ? joined("all", [either, convert({ join: "all", parts: others })]) : either;
  }

  // The conditions are counted before any work, and again as they are converted, which repeats some of them.
  count(root);
  conditions = 0;
  return convert(root);
}
