import { statfsSync } from "node:fs";
import type { PGlite } from "@electric-sql/pglite";

/** A checkpoint that finds the disk full stops the database. Without one, only the calls that need room fail. */
const LEAST_FREE_BYTES = 2 ** 20;

/** Does the work of autovacuum and the checkpointer, which PGlite lacks, by autovacuum's own thresholds. */
export async function maintain(pglite: PGlite, folder: string): Promise<{ vacuumed: string[] }> {
  const { blocks, bavail, bsize } = statfsSync(folder);
  if (blocks && bavail * bsize < LEAST_FREE_BYTES) throw new Error(`the disk of ${folder} is full`);
  await pglite.exec("select pg_stat_force_next_flush()");
  const { rows } = await pglite.query<{ name: string }>(`
    select relid::regclass::text as name
    from pg_stat_all_tables join pg_class on pg_class.oid = relid
    where relkind = 'r' and (
      greatest(n_dead_tup, n_mod_since_analyze) > 50 + 0.1 * greatest(reltuples, 0) or age(relfrozenxid) > 200000000
    )
  `);
  for (const { name } of rows) await pglite.exec(`vacuum (analyze) ${name}`);
  await pglite.exec("checkpoint");
  return { vacuumed: rows.map(({ name }) => name) };
}
