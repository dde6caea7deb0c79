// Finds the keys of a query's matches in slices (see slices.ts).
import { sql } from "kysely";
import type { Fragment } from "../../../platform/db/sql/fragments.js";
import { inCollection } from "../path-sql.js";
import { Path } from "../paths.js";
import { EVERYTHING, type Predicate } from "./filter.js";
import { matchSql } from "./filter-sql.js";
import type { Slices } from "./slices.js";
import type { Source } from "./source.js";

export const CANDIDATE_BATCH_SIZE = 5000;

/** The keys of objects that may match, in batches. */
type Candidates = AsyncIterable<string[]> | string[][];

export class SlicedMatches {
  constructor(
    readonly slices: Slices,
    readonly siteId: number,
    readonly source: Source,
  ) {}

  /** Returns a query for the objects with these keys, each with its `ordinal` among them. */
  objectsAt(keys: string[]): Fragment {
    return sql`select o.*, ordinal from unnest(${keys}::text[]) with ordinality as wanted (key, ordinal),
      lateral (select * from ${this.source.rows} o where site_id = ${this.siteId} and key = wanted.key offset 0) o`;
  }

  /** Yields the keys of all of a collection's objects, in order. */
  async *keysIn(collection: Path, { after, descending }: { after?: string; descending?: boolean } = {}) {
    for (let last = after; ; ) {
      const rest = last === undefined ? sql`true` : sql`key ${descending ? sql`<` : sql`>`} ${last}`;
      const rows = await this.slices.run<{ key: string }>(sql`
        select key from ${this.source.rows} o where site_id = ${this.siteId} and ${inCollection("o", collection)} and ${rest}
        order by key ${descending ? sql`desc` : sql`asc`} limit ${CANDIDATE_BATCH_SIZE}`);
      yield rows.map(({ key }) => key);
      if (rows.length < CANDIDATE_BATCH_SIZE) return;
      last = rows.at(-1)?.key;
    }
  }

  /** Returns the first `limit` candidates that match, in their order. */
  async find(collection: Path, predicate: Predicate, candidates: Candidates, limit = Infinity): Promise<string[]> {
    const select = (keys: string[], test = predicate) =>
      sql`select key, path from (${this.objectsAt(keys)}) o where ${matchSql(this.siteId, collection, test, this.source)} order by ordinal`;
    const fallback = async (key: string) => {
      const rows = await this.slices.run<{ key: string; path: string }>(select([key], EVERYTHING));
      return rows[0] && (await this.holds(Path.trusted(rows[0].path), predicate)) ? rows : [];
    };
    const found: string[] = [];
    for await (const rows of this.slices.over(candidates, select, fallback)) {
      if (found.push(...rows.map(({ key }) => key)) >= limit) break;
    }
    return found.slice(0, limit);
  }

  /** Tests an object one condition at a time, because its size or its many children made it overrun a slice. */
  private async holds(path: Path, predicate: Predicate): Promise<boolean> {
    switch (predicate.kind) {
      case "all":
      case "any": {
        const decisive = predicate.kind === "any";
        for (const part of predicate.parts) if ((await this.holds(path, part)) === decisive) return decisive;
        return !decisive;
      }
      case "not":
        return !(await this.holds(path, predicate.part));
      case "parent":
        return this.holds(path.up.up, predicate.part);
      case "child": {
        const children = path.child(predicate.collection.last);
        return (await this.find(children, predicate.part, this.keysIn(children), 1)).length > 0;
      }
      default: {
        const test = matchSql(this.siteId, path.up, predicate, this.source);
        return (await this.slices.run(sql`select from (${this.objectsAt([path.key])}) o where ${test}`)).length > 0;
      }
    }
  }
}
