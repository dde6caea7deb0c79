import { CompiledQuery } from "kysely";
import type PgBoss from "pg-boss";
import type { Tx } from "../db/database.js";

/** Ids that each wait for a time. Every change is part of the caller's transaction. */
export interface TimedQueue {
  /** In place of its earlier time, if it has one. */
  put(tx: Tx, id: string, afterSeconds: number): Promise<void>;
  remove(tx: Tx, id: string): Promise<void>;
  /** One whose time has come, and which no other transaction has. Put it back or remove it before committing. */
  take(tx: Tx): Promise<string | undefined>;
}

/** pg-boss drops a job that has waited for longer. */
const RETENTION_DAYS = 3650;

/** The option that has pg-boss use a transaction. */
export const within = (tx: Tx) => ({
  db: { executeSql: (text: string, values: unknown[]) => tx.executeQuery(CompiledQuery.raw(text, values)) },
});

export function openTimedQueue(boss: PgBoss, name: string): TimedQueue {
  const remove = async (tx: Tx, id: string) => void (await boss.deleteJob(name, id, within(tx)));
  return {
    remove,
    async put(tx, id, startAfter) {
      await remove(tx, id);
      await boss.send(name, {}, { id, startAfter, retentionDays: RETENTION_DAYS, ...within(tx) });
    },
    take: async (tx) => (await boss.fetch(name, within(tx)))[0]?.id,
  };
}
