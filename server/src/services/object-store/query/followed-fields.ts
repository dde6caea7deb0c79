// A name such as "author.team.name" follows each declared reference along it, and ends in a field of the last target.
import { invalidField, quote } from "../../../api/errors.js";
import type { Catalog } from "../definitions/catalog.js";
import type { Definition } from "../definitions/definition.js";
import { type Field, fieldNamed } from "../field-names.js";
import type { Path } from "../paths.js";
import { type Reference, targetCollection } from "../references/reference.js";

/** A hop leads from the objects of one collection to those that a reference names. */
export interface Hop {
  reference: Reference;
  /** This collection or pattern holds the targets. */
  collection: Path;
}

const referenceAtStart = (names: string[], definition: Definition | undefined) =>
  definition?.references.find(({ declared }) => declared.field.names.every((name, at) => name === names[at]));

/** If a path of names starts with a reference, this returns that hop and the names after it. */
export function firstHop(names: string[], from: Path, catalog: Catalog): { hop: Hop; rest: string[] } | undefined {
  const reference = referenceAtStart(names, catalog.covering(from));
  if (!reference) return undefined;
  const hop = { reference, collection: targetCollection(reference, from) };
  return { hop, rest: names.slice(reference.declared.field.names.length) };
}

/** Splits a field into the references that it passes through, and the field of the last target. */
export function followField(field: Field, from: Path, catalog: Catalog): { hops: Hop[]; field: Field } {
  const first = firstHop(field.names, from, catalog);
  if (!first?.rest.length) return { hops: [], field };
  const further = followField(fieldNamed(first.rest), first.hop.collection, catalog);
  return { hops: [first.hop, ...further.hops], field: further.field };
}

/** Only a filter can follow a reference. In an order or an aggregation, such a field would be missing from every object. */
export function checkNotFollowed(field: Field, definition: Definition | undefined, where: string): void {
  const reference = referenceAtStart(field.names.slice(0, -1), definition);
  if (!reference) return;
  throw invalidField(
    where,
    `leads through the reference ${quote(reference.declared.name)}, which only a filter can follow; ` +
      "keep a copy of the value in the object itself",
  );
}
