// A link is a declared field that refers to something: to objects, or to stored images. Each target that an object
// holds in one is a row of `index_entries`, so the rows are written, rebuilt, backed up and deleted with the object.
// An entry is a fixed mark, a digest of the target and the link's id. One range of entries thus has all of a target's
// referrers. This file needs no database.
import { digest } from "../../../lib/digest.js";
import type { Catalog } from "../definitions/catalog.js";
import type { Definition } from "../definitions/definition.js";
import type { DeclaredField } from "../definitions/schema.js";
import { locatedValues } from "../field-names.js";
import type { IndexEntry } from "../index-entries.js";
import type { Fields } from "../objects.js";
import { ANY_ID, isName, isVersionedId, type Path } from "../paths.js";
import { type Reference, targetCollection } from "./reference.js";

/** The mark takes the place of an index's id. Like the rest of an entry's format, it is stored and must not change. */
export const LINK_MARK = digest("links", 8);
export const LINK_ID_BYTES = 8;

export interface Link {
  id: Buffer;
  /** This is the referrers' collection or pattern. */
  source: Path;
  declared: DeclaredField;
  /** It is undefined for a field of FIELD_TYPE_IMAGE. */
  reference: Reference | undefined;
}

export type ObjectLink = Link & { reference: Reference };

/** A target is an object's path, or else an image's id after a prefix that no path has. */
export const imageTarget = (imageId: string): string => `image ${imageId}`;

export const entryPrefixOf = (target: string): Buffer => Buffer.concat([LINK_MARK, digest(target)]);

export function linkWithin({ collection: source }: Definition, declared: DeclaredField, reference?: Reference): Link {
  return { id: digest(JSON.stringify([source.text, declared.field.id]), LINK_ID_BYTES), source, declared, reference };
}

const linksByDefinition = new WeakMap<Definition, Link[]>();

export function linksOf(definition: Definition): Link[] {
  let links = linksByDefinition.get(definition);
  if (!links) {
    const link = (declared: DeclaredField, reference?: Reference) => linkWithin(definition, declared, reference);
    const images = [...definition.fields.values()].filter(({ rules }) => rules.type === "FIELD_TYPE_IMAGE");
    links = [...definition.references.map((one) => link(one.declared, one)), ...images.map((one) => link(one))];
    linksByDefinition.set(definition, links);
  }
  return links;
}

/** All of a site's links, with those of its versioned collections, whose entries are in `version_entries`. */
export class SiteLinks {
  private static readonly byCatalog = new WeakMap<Catalog, SiteLinks>();
  readonly toObjects: ObjectLink[];
  private readonly byId: Map<string, Link>;

  private constructor(readonly all: Link[]) {
    this.toObjects = all.filter((link): link is ObjectLink => link.reference?.target.isVersioned === false);
    this.byId = new Map(all.map((link) => [link.id.toString("hex"), link]));
  }

  static of(catalog: Catalog): SiteLinks {
    const links =
      SiteLinks.byCatalog.get(catalog) ?? new SiteLinks([...catalog.all, ...catalog.versioned].flatMap(linksOf));
    SiteLinks.byCatalog.set(catalog, links);
    return links;
  }

  ofEntry(entry: Buffer): Link | undefined {
    return this.byId.get(entry.subarray(-LINK_ID_BYTES).toString("hex"));
  }
}

/** Returns the target that a value stands for in an object's field, or undefined if it cannot be an id. */
export function targetOf({ reference }: Link, referrer: Path, value: unknown): string | undefined {
  if (reference?.target.isVersioned) return isVersionedId(value) ? reference.target.prefix + value : undefined;
  if (!isName(value)) return undefined;
  return reference ? targetCollection(reference, referrer).prefix + value : imageTarget(value);
}

export function heldTargets(link: Link, referrer: Path, fields: Fields): Set<string> {
  const values = locatedValues(fields, link.declared.field.names);
  return new Set(values.flatMap(({ value }) => targetOf(link, referrer, value) ?? []));
}

export function linkEntries(definition: Definition, referrer: Path, fields: Fields): IndexEntry[] {
  return linksOf(definition).flatMap((link) =>
    [...heldTargets(link, referrer, fields)].map((target) => ({
      bytes: Buffer.concat([entryPrefixOf(target), link.id]),
      irregular: false,
    })),
  );
}

/**
 * Tells whether deleting an object of a collection or a pattern can remove a link's target and leave its referrer. It
 * cannot if both always lie at or beneath that object, as a shop's orders and products do.
 */
export function isBrokenBy({ source, reference: { target } }: ObjectLink, collection: Path): boolean {
  const { parts } = collection;
  const holdsTargets = parts.every((part, at) => {
    const own = target.parts[at];
    return own === part || (own !== undefined && (own === ANY_ID || part === ANY_ID));
  });
  const sharesObject = () =>
    target.parts.length > parts.length &&
    target.parts.slice(0, parts.length + 1).every((part, at) => (part === ANY_ID ? true : part === source.parts[at]));
  return holdsTargets && !sharesObject();
}

/** Returns the links whose `on_delete` a deletion in one of the collections can set off, also through cascades. */
export function linksReachedFrom(catalog: Catalog, collections: Path[]): ObjectLink[] {
  const reached = new Set<ObjectLink>();
  const queue = new Map(collections.map((collection) => [collection.text, collection]));
  for (const collection of queue.values()) {
    for (const link of SiteLinks.of(catalog).toObjects) {
      if (reached.has(link) || !isBrokenBy(link, collection)) continue;
      reached.add(link);
      if (link.reference.onDelete === "ON_DELETE_CASCADE") queue.set(link.source.text, link.source);
    }
  }
  return [...reached];
}

const reachedByExpiry = new WeakMap<Catalog, ObjectLink[]>();

/** Returns the links whose `on_delete` the expiry of some object can set off. */
export function linksReachedByExpiry(catalog: Catalog): ObjectLink[] {
  let links = reachedByExpiry.get(catalog);
  if (!links) {
    const expiring = catalog.all.flatMap(({ collection, expiryField }) => (expiryField ? [collection] : []));
    links = linksReachedFrom(catalog, expiring);
    reachedByExpiry.set(catalog, links);
  }
  return links;
}
