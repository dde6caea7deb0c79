// A lease gives one replica the exclusive right to a piece of work. A row records its holder and its expiry time.
//
// The holder renews the lease after each quarter of its term. If the holder dies, the lease expires, and another replica
// can take it. All times are the database's, so the replicas' clocks need not agree, and no connection is held meanwhile.
// A holder can stall and lose its lease unawares. Where that would do harm, it either renews inside each transaction that
// writes, which locks the row until the commit, or stops its work in `onExpiring`.
import { randomUUID } from "node:crypto";
import { sql } from "kysely";
import type { Sql } from "../db/database.js";
import type { Fragment } from "../db/sql/fragments.js";
import { LocalJob } from "./local-job.js";

const RENEWALS_PER_TERM = 4;
/** `onExpiring` is called when this share of the term has passed without a renewal. */
const EXPIRING_SHARE = 0.9;

/** Names the table and the columns that record one kind of lease, and gives its term. */
export interface LeaseKind {
  table: string;
  holderColumn: string;
  expiryColumn: string;
  seconds: number;
}

interface KeepAliveOptions {
  /** The lease calls this when a renewal fails, with `LeaseLost` or the database's error. Renewals go on. */
  onError?(error: unknown): void;
  /** The lease calls this shortly before it expires without having been renewed. */
  onExpiring?(): void;
}

export class LeaseLost extends Error {}

/** Returns the SQL condition that a row's lease is free or has expired. */
export const isFree = ({ table, holderColumn, expiryColumn }: LeaseKind, alias = table): string =>
  `(${alias}.${holderColumn} is null or ${alias}.${expiryColumn} <= now())`;

/** Deletes the rows that dead replicas have left in a table that holds nothing but leases. */
export async function deleteExpired(database: Sql, kind: LeaseKind): Promise<void> {
  await sql.raw(`delete from ${kind.table} where ${isFree(kind)}`).execute(database);
}

/**
 * A lease is either a row of its own (`insert`, `delete`) or two columns of the row that it protects (`take`, `release`).
 *
 *     const lease = new Lease(database.sql, RENDER_LEASES);
 *     if (!(await lease.insert({ site_id, key }))) return;
 *     lease.keepAlive();
 *     await render().finally(() => lease.delete());
 */
export class Lease {
  readonly holder = randomUUID();
  /** The columns that identify the row, with their values. */
  private key: Record<string, unknown> = {};
  private renewals: LocalJob | undefined;
  private expiryTimer: NodeJS.Timeout | undefined;

  constructor(
    private readonly database: Sql,
    private readonly kind: LeaseKind,
  ) {}

  /** The SQL for the end of a term that starts now. */
  get newExpiry(): Fragment {
    return sql`now() + make_interval(secs => ${this.kind.seconds})`;
  }

  /** The SQL condition that selects the row, provided that this holder still has it. */
  get isHeld(): Fragment {
    const columns = Object.entries({ ...this.key, [this.kind.holderColumn]: this.holder });
    const conditions = columns.map(([column, value]) => sql`${sql.ref(column)} = ${value}`);
    return sql.join(conditions, sql` and `);
  }

  /** Creates the row with this primary key, or takes it over if it has expired. Returns false if another holder has it. */
  async insert(key: Record<string, unknown>, within = this.database): Promise<boolean> {
    const { table, holderColumn, expiryColumn } = this.kind;
    this.key = key;
    const row = { ...key, [holderColumn]: this.holder, [expiryColumn]: this.newExpiry };
    const columnsOf = (values: object) => sql.raw(Object.keys(values).join());
    const { numAffectedRows } = await sql`
      insert into ${sql.table(table)} (${columnsOf(row)}) values (${sql.join(Object.values(row))})
      on conflict (${columnsOf(key)}) do update set ${this.assignment} where ${sql.raw(isFree(this.kind))}
    `.execute(within);
    return Boolean(numAffectedRows);
  }

  /** Takes the lease of the one row that `where` selects, if it is free, and returns the row. `set` changes other columns. */
  async take<Row extends { id: string }>(query: {
    where: Fragment;
    set?: Fragment;
    returning: Fragment;
  }): Promise<Row | undefined> {
    const { rows } = await sql<Row>`
      update ${sql.table(this.kind.table)} set ${sql.join(query.set ? [this.assignment, query.set] : [this.assignment])}
      where ${query.where} and ${sql.raw(isFree(this.kind))} returning ${query.returning}
    `.execute(this.database);
    this.key = { id: rows[0]?.id };
    return rows[0];
  }

  /** Starts a new term, or throws `LeaseLost`. Inside a transaction, nobody can take the lease before the commit. */
  async renew(within = this.database): Promise<void> {
    const { table, expiryColumn } = this.kind;
    const { numAffectedRows } = await sql`
      update ${sql.table(table)} set ${sql.ref(expiryColumn)} = ${this.newExpiry} where ${this.isHeld}
    `.execute(within);
    if (!numAffectedRows) throw new LeaseLost();
  }

  /** Renews the lease on a timer, until it is released, deleted or abandoned. */
  keepAlive({ onError = () => {}, onExpiring }: KeepAliveOptions = {}): void {
    const termMs = this.kind.seconds * 1000;
    this.expiryTimer = onExpiring && setTimeout(onExpiring, termMs * EXPIRING_SHARE);
    const renew = () => this.renew().then(() => this.expiryTimer?.refresh());
    this.renewals = new LocalJob(termMs / RENEWALS_PER_TERM, renew, onError);
  }

  /** Stops the renewals, so that the lease expires. It resolves when the renewal that is under way has ended. */
  async abandon(): Promise<void> {
    clearTimeout(this.expiryTimer);
    await this.renewals?.stop();
  }

  /** Frees the lease, and leaves the row. */
  async release(): Promise<void> {
    const { table, holderColumn, expiryColumn } = this.kind;
    await this.abandon();
    await sql`
      update ${sql.table(table)} set ${sql.ref(holderColumn)} = null, ${sql.ref(expiryColumn)} = now() where ${this.isHeld}
    `.execute(this.database);
  }

  async delete(): Promise<void> {
    await this.abandon();
    await sql`delete from ${sql.table(this.kind.table)} where ${this.isHeld}`.execute(this.database);
  }

  private get assignment(): Fragment {
    const { holderColumn, expiryColumn } = this.kind;
    return sql`${sql.ref(holderColumn)} = ${this.holder}, ${sql.ref(expiryColumn)} = ${this.newExpiry}`;
  }
}
