// Builds predicates with their constant parts folded away, so that the planner sees only what depends on the object.
import type { Field } from "../field-names.js";
import { EVERYTHING, type Predicate } from "../query/filter.js";

export const NOTHING: Predicate = { kind: "any", parts: [] };

function join(kind: "all" | "any", given: Predicate[], neutral: Predicate, decisive: Predicate): Predicate {
  if (given.includes(decisive)) return decisive;
  const parts = given.filter((part) => part !== neutral);
  return parts.length > 1 ? { kind, parts } : (parts[0] ?? neutral);
}

export const allOf = (parts: Predicate[]): Predicate => join("all", parts, EVERYTHING, NOTHING);
export const anyOf = (parts: Predicate[]): Predicate => join("any", parts, NOTHING, EVERYTHING);
export const negation = (part: Predicate): Predicate =>
  part === EVERYTHING ? NOTHING : part === NOTHING ? EVERYTHING : { kind: "not", part };

/** A hop tests other objects: the parent, the children, or the targets of a reference. */
export type HopTest = Extract<Predicate, { collection: unknown; part: unknown }>;

export const isHop = (predicate: Predicate): predicate is HopTest => "part" in predicate && "collection" in predicate;

/** Lists a predicate's hops at every depth. */
export function hopsIn(predicate: Predicate): HopTest[] {
  if ("parts" in predicate) return predicate.parts.flatMap(hopsIn);
  if (isHop(predicate)) return [predicate, ...hopsIn(predicate.part)];
  return predicate.kind === "not" ? hopsIn(predicate.part) : [];
}

/** Lists the fields of the object itself that a predicate reads, including the references that it follows. */
export function ownFieldsIn(predicate: Predicate): Field[] {
  if ("parts" in predicate) return predicate.parts.flatMap(ownFieldsIn);
  if (predicate.kind === "not") return ownFieldsIn(predicate.part);
  if (predicate.kind === "reference") return [predicate.reference.declared.field];
  return "field" in predicate ? [predicate.field] : [];
}
