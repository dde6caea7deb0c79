import { CollectionDefinition } from "#gen/object_store.js";
import { TtlCache } from "../../../lib/ttl-cache.js";
import type { Sql } from "../../../platform/db/database.js";
import type { Path } from "../paths.js";
import { Definition } from "./definition.js";

/** A catalog holds a site's definitions, no two of which overlap. */
export class Catalog {
  constructor(readonly all: Definition[]) {}

  /** Returns the definition that applies to all of a collection or a pattern. */
  covering(collection: Path): Definition | undefined {
    return this.all.find((definition) => definition.collection.covers(collection));
  }

  /** Returns the definition that was made for exactly this collection or pattern. */
  get(collection: Path): Definition | undefined {
    return this.all.find((definition) => definition.collection.text === collection.text);
  }

  /** Returns a copy in which the collection's definition is replaced or removed. */
  replacing(collection: Path, definition: Definition | undefined): Catalog {
    const others = this.all.filter((other) => other.collection.text !== collection.text);
    return new Catalog(definition ? [...others, definition] : others);
  }
}

/** Caches catalogs by version. Each transaction reads its site's version first, so it never gets a stale one. */
export class CatalogCache {
  private readonly cache = new TtlCache<string, { catalog?: Catalog }>();

  /** A site that has never been written to has no version. */
  async at(sql: Sql, siteId: number, version: string | undefined): Promise<Catalog> {
    if (!version) return new Catalog([]);
    // A load in progress is not shared, because this very read may be running on that transaction's connection.
    const entry = await this.cache.get(version, async (): Promise<{ catalog?: Catalog }> => ({}));
    if (!entry.catalog) {
      const rows = await sql.selectFrom("definitions").select("definition").where("site_id", "=", siteId).execute();
      entry.catalog = new Catalog(rows.map((row) => new Definition(CollectionDefinition.decode(row.definition))));
    }
    return entry.catalog;
  }
}
