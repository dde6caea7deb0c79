import { sql } from "kysely";
import type { Database, Tx } from "../../../platform/db/database.js";
import { Lease } from "../../../platform/queue/lease.js";
import type { MirrorRow } from "./plan.js";

/** The term is how long a killed replica's mirror waits. */
export const MIRROR_LEASES = { table: "mirrors", holderColumn: "lease", expiryColumn: "lease_time", seconds: 4 };

type LeasedRow = MirrorRow & { is_scheduled: boolean | null };

/** The right to work on a mirror. A new definition of the mirror ends it. */
export class MirrorLease extends Lease {
  /** `claim` sets this to the mirror as it was when the lease was taken. */
  row!: LeasedRow;

  private constructor(private readonly db: Database) {
    super(db.sql, MIRROR_LEASES);
  }

  static async claim(database: Database, mirrorId: string): Promise<MirrorLease | undefined> {
    const lease = new MirrorLease(database);
    const row = await lease.take<LeasedRow>({
      where: sql`id = ${mirrorId} and not deleting`,
      returning: sql`id, site_id, name, definition, next_run_time <= now() as is_scheduled`,
    });
    return row && Object.assign(lease, { row });
  }

  /** Runs `work` in a transaction that throws `LeaseLost` unless the lease is held until its commit. */
  transaction<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    return this.db.transaction(async (tx) => {
      await this.renew(tx);
      return work(tx);
    });
  }
}
