// In XAO, all conditions on "Orders/…" mean the same order. In the store, each may find another.
import type { Condition, Filter } from "#gen/object_store.js";
import { quote } from "../../../../api/errors.js";
import { checkLimit, type Limits } from "../../../../api/limits.js";
import { fault } from "../../faults.js";

export type Tree = Condition | { join: "all" | "any"; parts: Tree[] };

/** Drops the marks in "Orders/2/total", and the star that may stand in the number's place. */
export const storeField = (field: string): string => field.replace(/\/(\d+|\*)(?=\/)/g, "");

/** "Orders", or "Orders/2" for a second order. Undefined if the condition shares no child with another. */
function childOf(field: string): string | undefined {
  const [, child, rest] = /^([^/]+(?:\/\d+)?)\/(.+)$/.exec(field) ?? [];
  return child?.startsWith("..") || rest?.startsWith("*/") ? undefined : child;
}

const childrenIn = (tree: Tree): string[] =>
  "join" in tree ? tree.parts.flatMap(childrenIn) : [childOf(tree.field) ?? []].flat();

/** Whether two conditions on the child must hold together. */
function needsTie(child: string, tree: Tree): boolean {
  if (!("join" in tree)) return false;
  const users = tree.parts.filter((part) => childrenIn(part).includes(child));
  return (tree.join === "all" && users.length > 1) || users.some((part) => needsTie(child, part));
}

/** The tree as the child sees it. */
function seenFrom(child: string, tree: Tree): Tree {
  if ("join" in tree) return { join: tree.join, parts: tree.parts.map((part) => seenFrom(child, part)) };
  return { ...tree, field: childOf(tree.field) === child ? tree.field.slice(child.length + 1) : `../${tree.field}` };
}

/** What an object with no such child must pass. Undefined if it cannot. */
function without(child: string, tree: Tree): Tree | undefined {
  if (!("join" in tree)) return childOf(tree.field) === child ? undefined : tree;
  const parts = tree.parts.flatMap((part) => without(child, part) ?? []);
  return parts.length >= (tree.join === "all" ? tree.parts.length : 1) ? { join: tree.join, parts } : undefined;
}

const joined = (join: "all" | "any", filters: Filter[]): Filter =>
  filters.length === 1 ? (filters[0] as Filter) : { kind: { $case: join, value: { filters } } };

/** Of two children within the same brackets, only the first can be tied. That is an error, unless `tiesLoosely`. */
export function toFilter(whole: Tree, limits: Limits, tiesLoosely: boolean): Filter {
  let conditions = 0;
  const count = (tree: Tree): void =>
    "join" in tree
      ? tree.parts.forEach(count)
      : checkLimit(limits, "filter_conditions", ++conditions, "the number of conditions in the search");

  function convert(tree: Tree): Filter {
    if (!("join" in tree)) {
      count(tree);
      return { kind: { $case: "condition", value: { ...tree, field: storeField(tree.field) } } };
    }
    const used = tree.join === "all" ? tree.parts.map((part) => new Set(childrenIn(part))) : [];
    const child = used.flatMap((names) => [...names]).find((name, at, all) => all.indexOf(name) < at);
    if (!child) return joined(tree.join, tree.parts.map(convert));
    const sharing: Tree = { join: "all", parts: tree.parts.filter((_, at) => used[at]?.has(child)) };
    const untied = !tiesLoosely && childrenIn(sharing).find((other) => other !== child && needsTie(other, tree));
    if (untied) {
      throw fault(
        `expression mixes ${quote(child)} and ${quote(untied)} within brackets, so the conditions on ${quote(untied)} cannot mean one object; regroup them, or write ${quote(`${untied}/*/…`)} for any`,
      );
    }
    const others = tree.parts.filter((_, at) => !used[at]?.has(child));
    const value = { collection: child.split("/")[0] as string, filter: convert(seenFrom(child, sharing)) };
    const childless = without(child, sharing);
    const either = joined("any", [{ kind: { $case: "child", value } }, ...(childless ? [convert(childless)] : [])]);
    return others.length ? joined("all", [either, convert({ join: "all", parts: others })]) : either;
  }

  // Before any work, and again as it is written out, since conditions are repeated for objects without children.
  count(whole);
  conditions = 0;
  return convert(whole);
}
