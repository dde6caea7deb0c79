import { LRUCache } from "lru-cache";
import { CollectionDefinition } from "#gen/object_store.js";
import type { Limits } from "../../../api/limits.js";
import type { Sql } from "../../../platform/db/database.js";
import type { Path } from "../paths.js";
import { Definition } from "./definition.js";

/** A catalog holds a site's definitions, no two of which overlap. */
export class Catalog {
  /** These are the definitions of the collections in the tree of objects. */
  readonly all: Definition[];
  readonly versioned: Definition[];

  constructor(private readonly definitions: Definition[]) {
    this.all = definitions.filter(({ collection }) => !collection.isVersioned);
    this.versioned = definitions.filter(({ collection }) => collection.isVersioned);
  }

  /** Returns the definition that applies to all of a collection or a pattern. */
  covering(collection: Path): Definition | undefined {
    return this.definitions.find((definition) => definition.collection.covers(collection));
  }

  /** Returns the definition that was made for exactly this collection or pattern. */
  get(collection: Path): Definition | undefined {
    return this.definitions.find((definition) => definition.collection.text === collection.text);
  }

  /** Returns the definition of the versioned collection whose prefix a name starts with. */
  versionedFor(name: string): Definition | undefined {
    return this.versioned.find(({ collection }) => name.startsWith(collection.label));
  }

  /** Returns the path of the versioned object that has a name. */
  versionedPath(name: string): Path | undefined {
    const collection = this.versionedFor(name)?.collection;
    return collection?.child(name.slice(collection.label.length));
  }

  /** Returns a copy in which the collection's definition is replaced or removed. */
  replacing(collection: Path, definition: Definition | undefined): Catalog {
    const others = this.definitions.filter((other) => other.collection.text !== collection.text);
    return new Catalog(definition ? [...others, definition] : others);
  }
}

/** This much of a site is enough to check a setting that names its fields. */
export interface SiteRules {
  catalog: Catalog;
  limits: Limits;
}

export interface VersionedCatalog {
  version: string;
  catalog: Catalog;
}

/** The cache counts the bytes of the stored definitions, which take some tens of times as much once they are parsed. */
const CACHE_BYTES = 2 ** 20;
const BYTES_PER_SITE = 100;

/** Keeps each site's catalog with its version. Whoever uses one checks that version in the database, so none is stale. */
export class CatalogCache {
  private readonly sites = new LRUCache<number, VersionedCatalog>({ maxSize: CACHE_BYTES });

  /** Returns the catalog of the version that `sql` has just read. A site that has never been written to has no version. */
  async at(sql: Sql, siteId: number, version: string | undefined): Promise<Catalog> {
    if (!version) return new Catalog([]);
    const known = this.sites.get(siteId);
    if (known?.version === version) return known.catalog;
    // A load in progress is not shared, because this very read may be running on that transaction's connection.
    const rows = await sql.selectFrom("definitions").select("definition").where("site_id", "=", siteId).execute();
    const catalog = new Catalog(rows.map((row) => new Definition(CollectionDefinition.decode(row.definition))));
    const bytes = rows.reduce((sum, row) => sum + row.definition.length, BYTES_PER_SITE);
    this.sites.set(siteId, { version, catalog }, { size: Math.min(bytes, CACHE_BYTES / 4) });
    return catalog;
  }

  /** Returns the catalog that this replica saw last, which may be out of date. */
  lastSeen(siteId: number): VersionedCatalog | undefined {
    return this.sites.get(siteId);
  }
}
