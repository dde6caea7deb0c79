import { siteDeleted } from "../../../api/errors.js";
import { type Database, prepared } from "../../../platform/db/database.js";
import { isTimeout } from "../../../platform/db/errors.js";
import type { CatalogCache } from "../definitions/catalog.js";
import { noStatementAfter, QUICK_MS, type QuerySnapshot, Slices } from "./slices.js";

// Where an index has the order, a search must read it in that order and stop early, whatever the statistics say.
const readVersion = prepared<{ definitions_version: string }>(
  "read_definitions_version",
  "select definitions_version, set_config('enable_sort', 'off', true) from store_state where site_id = $1",
);

const readVersionQuickly = prepared<{ definitions_version: string }>(
  "read_definitions_version_quickly",
  `select definitions_version, set_config('enable_sort', 'off', true), set_config('statement_timeout', '${QUICK_MS}', true)
  from store_state where site_id = $1`,
);

/** Gives queries a consistent view of a site's objects and definitions. */
export class Snapshots {
  /** `withoutWriters` runs work while none of the site's writes on this replica is running. */
  constructor(
    private readonly database: Database,
    private readonly catalogs: CatalogCache,
    private readonly withoutWriters: <T>(siteId: number, work: () => Promise<T>) => Promise<T>,
  ) {}

  /** Runs a few short statements in one snapshot. */
  read<T>(siteId: number, work: (snapshot: QuerySnapshot) => Promise<T>): Promise<T> {
    return this.snapshot(siteId, readVersion, work);
  }

  /** Runs a search or an aggregation, which may take long. `work` may run twice (see slices.ts). */
  async query<T>(siteId: number, work: (snapshot: QuerySnapshot) => Promise<T>): Promise<T> {
    if (!this.database.isEmbedded) return this.read(siteId, work);
    const startTime = performance.now();
    try {
      return await this.snapshot(siteId, readVersionQuickly, (snapshot) =>
        work({ ...snapshot, tx: snapshot.tx.withPlugin(noStatementAfter(performance.now() + QUICK_MS)) }),
      );
    } catch (error) {
      if (!isTimeout(error)) throw error;
    }
    return this.withoutWriters(siteId, async () => {
      const database = this.database.of(siteId);
      const catalog = await this.read(siteId, async (snapshot) => snapshot.catalog);
      const slices = new Slices(database, siteId, startTime);
      try {
        const result = await work({ tx: database.sql, siteId, catalog, slices });
        // Holding back the site's writers does not keep the site itself from being deleted.
        await database.sql
          .selectFrom("sites")
          .select("id")
          .where("id", "=", siteId)
          .executeTakeFirstOrThrow(siteDeleted);
        return result;
      } finally {
        await slices.close();
      }
    });
  }

  private snapshot<T>(siteId: number, begin: typeof readVersion, work: (snapshot: QuerySnapshot) => Promise<T>) {
    return this.database.briefSnapshot(siteId, async (tx) => {
      const [state] = await begin(tx, [siteId]);
      return work({ tx, siteId, catalog: await this.catalogs.at(tx, siteId, state?.definitions_version) });
    });
  }
}
