// Runs a long search or aggregation on the embedded database, whose one connection it must not keep.
//
// A query first runs as it does on PostgreSQL, in one snapshot, but for no longer than QUICK_MS. If that is too short, it
// starts again in slices: short transactions, between which any other call can use the connection. The site's own
// writers wait meanwhile, so every slice sees the same objects. The slices first find the keys of the matches. What is
// then sorted or summed is reduced slice by slice into a temporary table, which one last statement reads.
import { type KyselyPlugin, sql } from "kysely";
import { detached } from "../../../api/call-scope.js";
import { type Database, limitTime } from "../../../platform/db/database.js";
import { isTimeout, QUERY_TIME_LIMIT_MS, queryTimedOut } from "../../../platform/db/errors.js";
import { AdaptiveSliceSize } from "../../../platform/db/sql/adaptive-slice-size.js";
import type { Fragment } from "../../../platform/db/sql/fragments.js";

export const QUICK_MS = 200;
/** A slice is stopped, and tried again smaller, once it has taken this many times as long as intended. */
const MAX_OVERRUN = 4;
const BUCKETS = Array.from({ length: 2 ** 14 }, (_, bucket) => bucket);

/** This plugin times out a quick attempt that consists of many short statements. */
export const noStatementAfter = (time: number): KyselyPlugin => ({
  transformQuery({ node }) {
    if (performance.now() > time) throw queryTimedOut();
    return node;
  },
  transformResult: async ({ result }) => result,
});

/** The slices of one query, which share its time limit. A site has one such query at a time. */
export class Slices {
  private readonly tables: Fragment[] = [];

  constructor(
    private readonly database: Database,
    private readonly siteId: number,
    private readonly startTime: number,
  ) {}

  /** Runs a statement, and gives undefined if it was stopped after `limitMs`. */
  async attempt<Row>(statement: Fragment, limitMs: number, size?: AdaptiveSliceSize): Promise<Row[] | undefined> {
    try {
      return await this.run<Row>(statement, limitMs, size);
    } catch (error) {
      if (isTimeout(error) && this.remainingMs > 0) return undefined;
      throw error;
    }
  }

  async run<Row>(statement: Fragment, limitMs = QUERY_TIME_LIMIT_MS, size?: AdaptiveSliceSize): Promise<Row[]> {
    if (this.remainingMs <= 0) throw queryTimedOut();
    return this.database.transaction(async (tx) => {
      await limitTime(tx, Math.min(limitMs, this.remainingMs));
      await sql`set local enable_sort = off`.execute(tx);
      const execute = () => statement.execute(tx);
      return (await (size ? size.measure(execute) : execute())).rows as Row[];
    });
  }

  /** Runs `statement` on slices of the items, and yields its rows. `fallback` handles an item that overruns by itself. */
  async *over<Item, Row>(
    batches: AsyncIterable<Item[]> | Item[][],
    statement: (slice: Item[]) => Fragment,
    fallback = (item: Item) => this.run<Row>(statement([item])),
  ): AsyncIterable<Row[]> {
    const size = new AdaptiveSliceSize(1);
    for await (const items of batches) {
      for (let at = 0; at < items.length; ) {
        const slice = items.slice(at, at + size.items);
        const rows = await this.attempt<Row>(statement(slice), MAX_OVERRUN * size.targetMs, size);
        if (!rows) size.shrink();
        if (!rows && slice.length > 1) continue;
        yield rows ?? (await fallback(slice[0] as Item));
        at += slice.length;
      }
    }
  }

  /** Runs `select` on slices of the items, and returns a query for all the resulting rows. */
  async collect<Item>(items: Item[], select: (slice: Item[]) => Fragment): Promise<Fragment> {
    const table = await this.createTable(select([]));
    await this.fill(table, items, select);
    return sql`select * from ${table}`;
  }

  /**
   * Collects in two rounds: `select` reduces the slices of the items, and `merge` then reduces slices of its rows, in
   * which all rows that agree in the jsonb column `groupBy` are together.
   */
  async collectGroups<Item>(
    items: Item[],
    select: (slice: Item[]) => Fragment,
    groupBy: string,
    merge: (rows: Fragment) => Fragment,
  ): Promise<Fragment> {
    const bucket = sql`(coalesce(jsonb_hash(${sql.id(groupBy)}), 0) & ${sql.lit(BUCKETS.length - 1)})`;
    const table = await this.createTable(select([]));
    await this.run(sql`create index on ${table} (${bucket})`);
    await this.fill(table, items, select);
    return this.collect(BUCKETS, (some) =>
      merge(sql`select * from ${table} where ${bucket} between ${some[0] ?? 0} and ${some.at(-1) ?? 0}`),
    );
  }

  /** Drops the temporary tables. If that fails, the site's next query drops them before it reuses their names. */
  async close(): Promise<void> {
    if (!this.tables.length) return;
    const drop = sql`drop table if exists ${sql.join(this.tables)}`;
    await detached(() => drop.execute(this.database.sql)).catch(() => {});
  }

  private get remainingMs(): number {
    return this.startTime + QUERY_TIME_LIMIT_MS - performance.now();
  }

  private async createTable(like: Fragment): Promise<Fragment> {
    const table = sql.id("pg_temp", `slices_${this.siteId}_${this.tables.length}`);
    this.tables.push(table);
    await this.run(sql`drop table if exists ${table}`);
    await this.run(sql`create table ${table} as ${like} with no data`);
    return table;
  }

  private async fill<Item>(table: Fragment, items: Item[], select: (slice: Item[]) => Fragment): Promise<void> {
    for await (const _ of this.over([items], (slice) => sql`insert into ${table} ${select(slice)}`));
  }
}
