import { sql } from "kysely";
import { type Database, liftTimeLimit, type Sql } from "../db/database.js";
import type { Fragment } from "../db/sql/fragments.js";
import { type Keyring, secretId } from "./keyring.js";

export interface ResealParts {
  database: Database;
  keyring: Keyring;
}

/** One kind of value that is stored sealed. A secret can be removed only when no kind has a value under it. */
export interface SealedValues<Parts = ResealParts> {
  /** The plural name that operators see, such as "second factors". */
  name: string;
  /** This query has a row for each value, whose column `sealed` is at least its first characters. */
  all: Fragment;
  /** Reseals the values that are under other secrets, and returns how many it found. */
  reseal(parts: Parts, signal: AbortSignal): Promise<number>;
}

/** Returns the SQL for the secret's id in a sealed value's header. */
const idIn = (sealed: Fragment) =>
  sql`encode(substring(decode(translate(left(${sealed}, 8), '-_', '+/'), 'base64') from 2 for 3), 'hex')`;

export const isUnderOtherSecret = (sealed: Fragment, { sealing }: Keyring): Fragment =>
  sql`${idIn(sealed)} <> ${secretId(sealing.fingerprint)}`;

/** Counts the values of each kind, by the id of their secret. */
export async function countSealed(database: Sql, kinds: SealedValues<never>[]) {
  const counts = new Map<string, Record<string, number>>();
  for (const { name, all } of kinds) {
    const { rows } = await sql<{ id: string; count: number }>`
      select ${idIn(sql`sealed`)} as id, count(*) from (${all}) stored where sealed is not null group by 1
    `.execute(database);
    for (const { id, count } of rows) counts.set(id, { ...counts.get(id), [name]: count });
  }
  return counts;
}

interface SealedColumn<Row> {
  name: string;
  table: string;
  column: string;
  /** A unique index's columns, which must hold all that `boundTo` reads. */
  key: (keyof Row & string)[];
  purpose: string;
  /** Omit this for a value that is sealed deterministically. */
  boundTo?(row: Row): unknown;
  /** Returns the other columns that are derived from the sealed text. */
  derived?(sealed: string): Record<string, string>;
  /** How many values are read into memory at once. Default: 100. */
  batchSize?: number;
}

/** Describes sealed values that fill a column of their own. */
export function sealedColumn<Row>(options: SealedColumn<Row>): SealedValues {
  const { name, column, purpose, boundTo, derived, batchSize = 100 } = options;
  const [table, value, key] = [sql.id(options.table), sql.id(column), sql.join(options.key.map((one) => sql.id(one)))];
  const keyOf = (row: Row) => sql.join(options.key.map((one) => row[one]));

  const resealAfter = ({ database, keyring }: ResealParts, last: Row | undefined) =>
    database.transaction(async (tx) => {
      await liftTimeLimit(tx);
      const { rows } = await sql<Row & { sealed: string }>`
        select ${key}, ${value} as sealed from ${table}
        where ${isUnderOtherSecret(value, keyring)} and ${last ? sql`(${key}) > (${keyOf(last)})` : true}
        order by ${key} limit ${batchSize} for no key update
      `.execute(tx);
      for (const row of rows) {
        const sealed = keyring.reseal(purpose, row.sealed, boundTo?.(row));
        if (!sealed) continue;
        const changes = Object.entries({ [column]: sealed, ...derived?.(sealed) });
        const assignments = sql.join(changes.map(([one, text]) => sql`${sql.id(one)} = ${text}`));
        await sql`update ${table} set ${assignments} where (${key}) = (${keyOf(row)})`.execute(tx);
      }
      return rows;
    });

  return {
    name,
    all: sql`select ${value} as sealed from ${table}`,
    async reseal(parts, signal) {
      let count = 0;
      for (let last: Row | undefined; !signal.aborted; ) {
        const rows = await resealAfter(parts, last);
        last = rows.at(-1);
        count += rows.length;
        if (!last) break;
      }
      return count;
    },
  };
}
