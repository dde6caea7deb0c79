// Puts the objects that a response includes in place of the ids that refer to them.
import type { Expansion, StoredObject } from "../gen/plinth/v1/object_store.js";
import { mapTexts, namesOf } from "./field-paths.js";
import { markAsTarget } from "./json.js";

type Json = Record<string, unknown>;

export interface Included {
  included: StoredObject[];
  expansions: Expansion[];
}

interface Hop {
  /** This is the path from the response's objects, and `names` is the one from the referring object. */
  fullNames: string[];
  names: string[];
  collection: string[];
  children: Hop[];
  /** The objects that refer to the same target share it. The keys are paths. */
  placed: Map<string, object>;
}

/**
 * Returns a function that gives an object's fields with the targets in place. `read` converts the fields of the objects
 * that the names in `at` lead to.
 */
export function targetPlacer(
  { included, expansions }: Included,
  read: (fields: Json, at: string[]) => unknown = (fields) => fields,
): (object: StoredObject) => Json {
  const byPath = new Map(included.map((object) => [object.path, object]));

  function fieldsOf(
    { path, fields }: StoredObject,
    { fullNames, children }: Pick<Hop, "fullNames" | "children">,
  ): Json {
    const placed = children.reduce<unknown>(
      (value, hop) => mapTexts(value, hop.names, (id) => targetOf(hop, path, id)),
      fields,
    );
    return read(placed as Json, fullNames) as Json;
  }

  function targetOf(hop: Hop, referrer: string, id: string): object {
    const path = `${hop.collection.map((part, at) => (part === "*" ? referrer.split("/")[at] : part)).join("/")}/${id}`;
    let target = hop.placed.get(path);
    if (!target) {
      const object = byPath.get(path);
      target = markAsTarget(object ? { ...object, fields: fieldsOf(object, hop) } : { path, id });
      hop.placed.set(path, target);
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
    const hop = { fullNames, names, collection: collection.split("/"), children: [], placed: new Map() };
    (parent?.children ?? top).push(hop);
    all.unshift(hop);
  }
  return top;
}
