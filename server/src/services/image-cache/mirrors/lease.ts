import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import type { Database, Sql, Tx } from "../../../platform/db/database.js";
import type { MirrorRow } from "./plan.js";

/** How long a killed replica's mirror waits. */
const TERM = sql`interval '4 seconds'`;
export const RENEW_MS = 1000;

export class LeaseLost extends Error {}

/** The right to work on a mirror. It runs out unless it is renewed, and a new definition ends it. */
export class Lease {
  private constructor(
    private readonly database: Database,
    private readonly token: string,
    readonly row: MirrorRow & { is_scheduled: boolean | null },
  ) {}

  static async claim(database: Database, mirrorId: string): Promise<Lease | undefined> {
    const token = randomUUID();
    const { rows } = await sql<Lease["row"]>`
      update mirrors set lease = ${token}, lease_time = now() + ${TERM}
      where id = ${mirrorId} and (lease is null or lease_time <= now()) and not deleting
      returning id, site_id, name, definition, next_run_time <= now() as is_scheduled
    `.execute(database.sql);
    return rows[0] && new Lease(database, token, rows[0]);
  }

  /** Throws if it is lost. In a transaction, nobody can take it until the commit. */
  async renew(within: Sql = this.database.sql): Promise<void> {
    const { numAffectedRows } = await sql`
      update mirrors set lease_time = now() + ${TERM} where id = ${this.row.id} and lease = ${this.token}
    `.execute(within);
    if (!numAffectedRows) throw new LeaseLost();
  }

  transaction<T>(work: (tx: Tx) => Promise<T>): Promise<T> {
    return this.database.transaction(async (tx) => {
      await this.renew(tx);
      return work(tx);
    });
  }

  async release(): Promise<void> {
    await sql`
      update mirrors set lease = null, lease_time = now() where id = ${this.row.id} and lease = ${this.token}
    `.execute(this.database.sql);
  }
}
