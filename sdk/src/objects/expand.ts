// Puts the objects and entries that a response includes in place of the ids that refer to them.
import type { Entry } from "../gen/plinth/v1/content.js";
import type { Expansion, StoredObject } from "../gen/plinth/v1/object_store.js";
import { mapTexts, namesOf } from "./field-paths.js";
import { markAsTarget } from "./json.js";

type Json = Record<string, unknown>;

type Referring = StoredObject | Entry;

/** An object's path starts with "/", and the prefix of an entry's name never does. */
const keyOf = (found: Referring) => ("path" in found ? found.path : found.name);

export interface Included {
  included: Referring[];
  expansions: Expansion[];
}

interface Hop {
  /** This is the path from the response's objects, and `names` is the one from the referring object. */
  fullNames: string[];
  names: string[];
  /** A collection's path, or a content type's prefix. It is empty for rich text, which stays as it is. */
  collection: string;
  children: Hop[];
  /** The objects that refer to the same target share it. The keys are paths or names. */
  placed: Map<string, object>;
}

/**
 * Returns a function that gives an object's fields with the targets in place. `read` converts the fields of the objects
 * that the names in `at` lead to.
 */
export function targetPlacer(
  { included, expansions }: Included,
  read: (fields: Json, at: string[]) => unknown = (fields) => fields,
): (object: Referring) => Json {
  const byKey = new Map(included.map((found) => [keyOf(found), found]));

  function fieldsOf(referrer: Referring, { fullNames, children }: Pick<Hop, "fullNames" | "children">): Json {
    const placed = children.reduce<unknown>(
      (value, hop) => (hop.collection ? mapTexts(value, hop.names, (id) => targetOf(hop, keyOf(referrer), id)) : value),
      referrer.fields,
    );
    return read(placed as Json, fullNames) as Json;
  }

  function targetOf(hop: Hop, referrer: string, id: string): object {
    const isObject = hop.collection.startsWith("/");
    const parts = hop.collection.split("/").map((part, at) => (part === "*" ? referrer.split("/")[at] : part));
    const key = isObject ? `${parts.join("/")}/${id}` : hop.collection + id;
    let target = hop.placed.get(key);
    if (!target) {
      const found = byKey.get(key);
      const absent = isObject ? { path: key, id } : { name: key, id };
      target = markAsTarget(found ? { ...found, fields: fieldsOf(found, hop) } : absent);
      hop.placed.set(key, target);
    }
    return target;
  }

  const root = { fullNames: [], children: hopsOf(expansions) };
  return (object) => fieldsOf(object, root);
}

/** Builds the tree of hops. The server lists each after the one that leads to it. */
function hopsOf(expansions: Expansion[]): Hop[] {
  const [top, all]: [Hop[], Hop[]] = [[], []];
  for (const { field, collection } of expansions) {
    const fullNames = namesOf(field);
    const parent = all.find((hop) => hop.fullNames.every((name, at) => name === fullNames[at]));
    const names = fullNames.slice(parent?.fullNames.length);
    const hop = { fullNames, names, collection, children: [], placed: new Map() };
    (parent?.children ?? top).push(hop);
    all.unshift(hop);
  }
  return top;
}
