// Reads of single objects and of collections' names, for a caller to whom paths or rules apply.
import { sql } from "kysely";
import { isLive } from "../expiry.js";
import { inTree } from "../path-sql.js";
import type { Path } from "../paths.js";
import { filterSql } from "../query/filter-sql.js";
import { Planner } from "../query/planner.js";
import { readQuery } from "../query/query.js";
import { fetchResultPage } from "../query/result-page.js";
import type { QuerySnapshot } from "../query/snapshots.js";
import { listCollections } from "../read.js";
import type { Access } from "./access.js";
import { NOTHING } from "./predicates.js";
import { commonTree, treeCovers, treesOverlap } from "./trees.js";

const NAME_BATCH_SIZE = 100;

/**
 * Leaves out the paths of the objects that the caller may not read. It may also leave out those of missing objects. It
 * runs at most one statement.
 */
export async function readableAmong(
  { tx, siteId }: Pick<QuerySnapshot, "tx" | "siteId">,
  access: Access,
  paths: Path[],
): Promise<Path[]> {
  const open = paths.filter((path) => access.isOpen(path) && access.trees.some((tree) => treeCovers(tree, path)));
  const ruled = paths.filter((path) => !access.isOpen(path));
  const queries = access.catalog.all.flatMap(({ collection }) => {
    const keys = ruled.filter((path) => collection.covers(path.up)).map(({ key }) => key);
    if (!keys.length) return [];
    return sql`select path from unnest(${keys}::text[]) as wanted (key),
      lateral (select * from objects where site_id = ${siteId} and key between wanted.key and wanted.key order by key limit 1) o
      where ${filterSql(access.readable(collection), "o")}`;
  });
  if (!queries.length) return open;
  const { rows } = await sql<{ path: string }>`${sql.join(queries, sql` union all `)}`.execute(tx);
  const readable = new Set([...rows.map(({ path }) => path), ...open.map(({ text }) => text)]);
  return paths.filter(({ text }) => readable.has(text));
}

/** Lists the names of the child collections in or beneath which the caller may read an object. */
export async function listReadableCollections(
  snapshot: QuerySnapshot,
  access: Access,
  parent: Path,
  after: string | undefined,
  count: number,
): Promise<string[]> {
  const found: string[] = [];
  for (let last = after; ; ) {
    const names = await listCollections(snapshot.tx, snapshot.siteId, parent, last, NAME_BATCH_SIZE);
    for (const name of names)
      if ((await holdsReadable(snapshot, access, parent.child(name))) && found.push(name) === count) return found;
    if (names.length < NAME_BATCH_SIZE) return found;
    last = names.at(-1);
  }
}

async function holdsReadable(snapshot: QuerySnapshot, access: Access, tree: Path): Promise<boolean> {
  const { tx, siteId, catalog } = snapshot;
  if (!access.caller?.actingFor) {
    for (const own of access.trees.filter((one) => treesOverlap(one, tree))) {
      const { rows } = await sql`select from objects o
        where site_id = ${siteId} and ${inTree("o", commonTree(own, tree))} and ${isLive("o", siteId)} limit 1`.execute(
        tx,
      );
      if (rows.length) return true;
    }
    return false;
  }
  for (const definition of access.definitionsIn(tree)) {
    const query = access.restrict(readQuery(commonTree(definition.collection, tree), {}, catalog, access.limits));
    if (query.predicate === NOTHING) continue;
    const first = { after: undefined, count: 1, skip: 0, maxBytes: 0, needsTotal: false };
    if ((await fetchResultPage(await Planner.for(snapshot, query), first)).rows.length) return true;
  }
  return false;
}
