import { CollectionDefinition } from "#gen/object_store.js";
import { TtlCache } from "../../../lib/ttl-cache.js";
import type { Sql } from "../../../platform/db/database.js";
import type { Path } from "../paths.js";
import { Definition } from "./definition.js";

/** A site's definitions. No two overlap. */
export class Catalog {
  constructor(readonly all: Definition[]) {}

  /** The definition that applies to all of a collection or a pattern. */
  covering(collection: Path): Definition | undefined {
    return this.all.find((definition) => definition.collection.covers(collection));
  }

  /** Returns the definition that was made for exactly this collection or pattern. */
  get(collection: Path): Definition | undefined {
    return this.all.find((definition) => definition.collection.text === collection.text);
  }

  /** With `definition` in place of the collection's own, or with none. */
  replacing(collection: Path, definition: Definition | undefined): Catalog {
    const others = this.all.filter((other) => other.collection.text !== collection.text);
    return new Catalog(definition ? [...others, definition] : others);
  }
}

/** Each transaction reads its site's version first, so what it gets here is never stale. */
export class CatalogCache {
  private readonly cache = new TtlCache<string, { catalog?: Catalog }>();

  /** Without a version, the site has never been written to. */
  async at(sql: Sql, siteId: number, version: string | undefined): Promise<Catalog> {
    if (!version) return new Catalog([]);
    // A load under way is not shared, as its transaction may have lent its connection to this very read.
    const entry = await this.cache.get(version, async (): Promise<{ catalog?: Catalog }> => ({}));
    if (!entry.catalog) {
      const rows = await sql.selectFrom("definitions").select("definition").where("site_id", "=", siteId).execute();
      entry.catalog = new Catalog(rows.map((row) => new Definition(CollectionDefinition.decode(row.definition))));
    }
    return entry.catalog;
  }
}
