import { currentCallScope } from "../../../api/call-scope.js";
import { PlinthError, siteDeleted } from "../../../api/errors.js";
import { type Database, prepared, type Sql } from "../../../platform/db/database.js";
import { isTimeout } from "../../../platform/db/errors.js";
import type { Catalog, CatalogCache } from "../definitions/catalog.js";
import { type Assumptions, type PlanSettings, planSettings, WrongAssumption } from "./assumptions.js";
import { noStatementAfter, QUICK_MS, Slices } from "./slices.js";

/** A consistent view of a site's store. With `slices` or `assumptions`, each statement on `tx` is its own transaction. */
export interface QuerySnapshot {
  tx: Sql;
  siteId: number;
  catalog: Catalog;
  /** With this, each statement must be short. */
  slices?: Slices;
  /** With this, all results must come from one statement, which tests the assumptions. */
  assumptions?: Assumptions;
  /** With this, a statement that takes over QUICK_MS makes the query start again in slices. */
  isQuick?: boolean;
}

type Work<T> = (snapshot: QuerySnapshot) => Promise<T>;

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

const readVersionAlone = prepared<{ definitions_version: string }>(
  "read_definitions_version_alone",
  "select definitions_version from store_state where site_id = $1",
);

/** Gives queries a consistent view of a site's objects and definitions. */
export class Snapshots {
  private readonly planSettings: PlanSettings;

  /** `withoutWriters` runs work while none of the site's writes on this replica is running. */
  constructor(
    private readonly database: Database,
    private readonly catalogs: CatalogCache,
    private readonly withoutWriters: <T>(siteId: number, work: () => Promise<T>) => Promise<T>,
  ) {
    this.planSettings = planSettings(database.isEmbedded ? { statement_timeout: String(QUICK_MS) } : {});
  }

  /** Runs a few short statements in one snapshot. */
  read<T>(siteId: number, work: Work<T>): Promise<T> {
    return this.snapshot(siteId, readVersion, work);
  }

  /** Returns the definitions as a snapshot sees them that was not begun here. */
  async catalogIn(tx: Sql, siteId: number): Promise<Catalog> {
    const state = await tx
      .selectFrom("store_state")
      .select("definitions_version")
      .where("site_id", "=", siteId)
      .executeTakeFirst();
    return this.catalogs.at(tx, siteId, state?.definitions_version);
  }

  /** Returns the site's definitions. That takes one statement if this replica has seen their version. */
  async currentCatalog(siteId: number): Promise<Catalog> {
    const known = this.catalogs.lastSeen(siteId);
    const [state] = known ? await readVersionAlone(this.database.of(siteId).sql, [siteId]) : [];
    if (known && known.version === state?.definitions_version) return known.catalog;
    return this.read(siteId, async ({ catalog }) => catalog);
  }

  /** Runs a query optimistically (see assumptions.ts), and again as `query` does if that fails. */
  async optimisticQuery<T>(siteId: number, work: Work<T>): Promise<T> {
    const known = this.catalogs.lastSeen(siteId);
    if (!known) return this.query(siteId, work);
    const startTime = performance.now();
    const assumptions = { version: known.version, settings: this.planSettings };
    // A view is costly to make, and a call's statements wait in the queue of its site without one.
    const database = currentCallScope()?.siteId === siteId ? this.database : this.database.of(siteId);
    try {
      return await work({
        tx: database.sql,
        siteId,
        catalog: known.catalog,
        assumptions,
        isQuick: this.database.isEmbedded,
      });
    } catch (error) {
      if (this.database.isEmbedded && isTimeout(error)) return this.inSlices(siteId, startTime, work);
      if (error instanceof WrongAssumption || mayDependOnDefinitions(error)) return this.query(siteId, work);
      throw error;
    }
  }

  /** Runs a search or an aggregation, which may take long. `work` may run twice (see slices.ts). */
  async query<T>(siteId: number, work: Work<T>): Promise<T> {
    if (!this.database.isEmbedded) return this.read(siteId, work);
    const startTime = performance.now();
    try {
      return await this.snapshot(siteId, readVersionQuickly, (snapshot) =>
        work({
          ...snapshot,
          isQuick: true,
          tx: snapshot.tx.withPlugin(noStatementAfter(performance.now() + QUICK_MS)),
        }),
      );
    } catch (error) {
      if (!isTimeout(error)) throw error;
    }
    return this.inSlices(siteId, startTime, work);
  }

  private inSlices<T>(siteId: number, startTime: number, work: Work<T>): Promise<T> {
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

  private snapshot<T>(siteId: number, begin: typeof readVersion, work: Work<T>) {
    return this.database.briefSnapshot(siteId, async (tx) => {
      const [state] = await begin(tx, [siteId]);
      return work({ tx, siteId, catalog: await this.catalogs.at(tx, siteId, state?.definitions_version) });
    });
  }
}

/** A request that older definitions refuse may be valid under the current ones. */
const mayDependOnDefinitions = (error: unknown) =>
  error instanceof PlinthError &&
  ["FIELD_INVALID", "LIMIT_EXCEEDED", "NOT_FOUND", "SCOPE_MISSING"].includes(error.reason);
