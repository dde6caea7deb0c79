// Access is the one place that decides which objects a call may reach. It has two sources: the `paths` of the call's
// key, and the definitions' rules if the call acts for a user. Both become predicates, which a query ANDs into its own
// and a write tests on single versions (write-guard.ts). A user's values are parameters of the SQL, so all users share
// its prepared statements, and the planner uses an index for a rule as it does for a filter.
//
// A path outside the key's `paths` is refused by its name alone, which reveals nothing about the data. An object that a
// rule hides is treated as missing.
//
// A collection that has no rules is closed to a session, and open to the visitor of a served page.
import { sql } from "kysely";
import { type ActingUser, actingCaller, type Caller, usersOf } from "../../../api/caller.js";
import { requirePath } from "../../../api/key-paths.js";
import type { Limits } from "../../../api/limits.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import type { Catalog } from "../definitions/catalog.js";
import type { Definition } from "../definitions/definition.js";
import { Path } from "../paths.js";
import * as fragments from "../query/field-sql.js";
import { EVERYTHING, type Predicate } from "../query/filter.js";
import { filterSql } from "../query/filter-sql.js";
import { type Action, hasRules, policyOf } from "./policy.js";
import { allOf, anyOf, isHop, NOTHING, negation } from "./predicates.js";
import { bindRule, withoutFilterLimits } from "./rule.js";
import { commonTree, treeCovers, treeReaches, treesOverlap } from "./trees.js";

type Principal = Pick<Caller, "paths" | "actingFor">;

/** Tells whether paths or rules apply to a caller. Without a caller, the server acts for itself. */
export const isRestricted = (caller: Principal | undefined): boolean => Boolean(caller?.paths || caller?.actingFor);

/** Refuses a path at and beneath which the key reaches nothing. The part that it does not reach is left out of results. */
export function requireOverlap(caller: Principal, path: Path): void {
  if (!caller.paths?.some((tree) => treesOverlap(Path.trusted(tree), path))) requirePath(caller, path.text, "reading");
}

/** Returns the caller as one object sees it. A served page is the visitor where there are rules, and elsewhere the key. */
export function callerAt(caller: Caller | undefined, catalog: Catalog, path: Path): Caller | undefined {
  if (!caller?.actingFor?.served) return caller;
  const definition = catalog.covering(path.up);
  return definition && hasRules(definition)
    ? actingCaller(caller, caller.actingFor)
    : { ...caller, actingFor: undefined };
}

export class Access {
  readonly isUnrestricted: boolean;
  /** These are the key's paths. */
  readonly trees: Path[];
  private readonly bound = new Map<string, Predicate>();

  constructor(
    readonly caller: Principal | undefined,
    readonly catalog: Catalog,
    readonly limits: Limits,
  ) {
    this.isUnrestricted = !isRestricted(caller);
    this.trees = (caller?.paths ?? ["/"]).map(Path.trusted);
  }

  /** Returns the test for the objects of a collection or a pattern that the caller may read. */
  readable(collection: Path): Predicate {
    return this.allowed("read", collection);
  }

  allowed(action: Action, collection: Path): Predicate {
    // Paths and rules are about the tree of objects. A view decides which versions a caller sees.
    if (this.isUnrestricted || collection.isVersioned) return EVERYTHING;
    const inPaths = anyOf(this.trees.map((collection): Predicate => ({ kind: "within", collection })));
    return narrowTo(collection, allOf([inPaths, this.byRules(action, collection)]));
  }

  /** Makes the conditions of a caller's filter on parents, children and references see only readable objects. */
  confine(predicate: Predicate): Predicate {
    if (this.isUnrestricted) return predicate;
    if ("parts" in predicate) return { ...predicate, parts: predicate.parts.map((part) => this.confine(part)) };
    if (isHop(predicate))
      return { ...predicate, part: allOf([this.readable(predicate.collection), this.confine(predicate.part)]) };
    return predicate.kind === "not" ? { kind: "not", part: this.confine(predicate.part) } : predicate;
  }

  /** Limits a query to what the caller may read. */
  restrict<Query extends { collection: Path; predicate: Predicate }>(query: Query): Query {
    if (this.isUnrestricted) return query;
    const readable = this.readable(query.collection);
    // If the caller reaches one parent of a pattern, the query reads only that parent's collection.
    const isOneTree = readable.kind === "within" && readable.collection.parts.length <= query.collection.parts.length;
    const collection = isOneTree ? commonTree(readable.collection, query.collection) : query.collection;
    return { ...query, collection, predicate: allOf([narrowTo(collection, readable), this.confine(query.predicate)]) };
  }

  /** Tests a row of `objects` that lies at or beneath `tree`, in any collection. */
  sql(action: Action, tree: Path, table: string): Fragment {
    const inPaths = this.trees.some((own) => treeCovers(own, tree))
      ? sql`true`
      : filterSql(anyOf(this.trees.map((collection) => ({ kind: "within", collection }))), table);
    if (!this.caller?.actingFor) return inPaths;
    const ruled = this.definitionsIn(tree).map(({ collection }) => collection);
    const isIn = (collection: Path, test = EVERYTHING) =>
      sql`(${sql.id(table, "shape")} = ${collection.shape} and ${filterSql(allOf([{ kind: "within", collection }, test]), table)})`;
    const tests = ruled.map((collection) => isIn(collection, this.allowed(action, collection)));
    if (this.caller.actingFor.served)
      tests.push(sql`(${inPaths} and not (${fragments.anyOf(ruled.map((collection) => isIn(collection)))}))`);
    return fragments.anyOf(tests);
  }

  /** Tells whether the key's paths alone decide about an object. */
  isOpen(path: Path): boolean {
    const { actingFor } = this.caller ?? {};
    if (!actingFor?.served) return !actingFor;
    const definition = this.catalog.covering(path.up);
    return !definition || !hasRules(definition);
  }

  /** A served page learns from this that what it shows depends on its visitor. */
  userOfType(type: string): ActingUser | undefined {
    const { actingFor } = this.caller ?? {};
    actingFor?.served?.onUserRead();
    return usersOf(actingFor).find((user) => user.type === type);
  }

  /** Lists the definitions that give users access to objects at or beneath a path. */
  definitionsIn(tree: Path): Definition[] {
    return this.catalog.all.filter((definition) => hasRules(definition) && treeReaches(tree, definition.collection));
  }

  /** A caller sees the definitions of the collections in which it could reach an object. */
  seesDefinition(definition: Definition): boolean {
    const isInPaths = this.trees.some((tree) => treeReaches(tree, definition.collection));
    return isInPaths && (!this.caller?.actingFor || hasRules(definition));
  }

  private byRules(action: Action, collection: Path): Predicate {
    if (!this.caller?.actingFor) return EVERYTHING;
    const definitions = this.catalog.all.filter((one) => hasRules(one) && one.collection.overlaps(collection));
    const within = ({ collection }: Definition): Predicate => ({ kind: "within", collection });
    return anyOf([
      ...definitions.map((one) => allOf([within(one), this.ruleOf(action, one)])),
      this.caller.actingFor.served ? negation(anyOf(definitions.map(within))) : NOTHING,
    ]);
  }

  private ruleOf(action: Action, definition: Definition): Predicate {
    const key = `${action} ${definition.collection.text}`;
    let predicate = this.bound.get(key);
    if (!predicate) {
      const rule = policyOf(definition, this.limits)[action];
      const binding = {
        userOfType: (type: string) => this.userOfType(type),
        catalog: this.catalog,
        limits: withoutFilterLimits(this.limits),
      };
      predicate = rule ? bindRule(rule, definition.collection, binding) : NOTHING;
      this.bound.set(key, predicate);
    }
    return predicate;
  }
}

/** Decides the tests of an object's path that have one result for the whole collection. */
function narrowTo(collection: Path, predicate: Predicate): Predicate {
  if ("parts" in predicate)
    return (predicate.kind === "all" ? allOf : anyOf)(predicate.parts.map((part) => narrowTo(collection, part)));
  if (predicate.kind === "not") return negation(narrowTo(collection, predicate.part));
  if (predicate.kind !== "within") return predicate;
  if (treeCovers(predicate.collection, collection)) return EVERYTHING;
  return treeReaches(predicate.collection, collection) ? predicate : NOTHING;
}
