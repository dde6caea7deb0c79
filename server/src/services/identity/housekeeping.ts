import { sql } from "kysely";
import type { Sql } from "../../platform/db/database.js";
import { sweepRows } from "../../platform/db/sql/sweep.js";

/** Deletes expired rows. This only frees space, as every read checks the expiry time itself. */
export async function deleteExpired(database: Sql, auditRetentionSeconds: number, signal: AbortSignal): Promise<void> {
  const now = new Date();
  const sweeps = [
    ["sessions", "expire_time", now],
    ["login_challenges", "expire_time", now],
    ["replaced_tokens", "expire_time", now],
    ["account_tokens", "expire_time", now],
    ["login_mails", "expire_time", now],
    ["account_notices", "expire_time", now],
    ["login_failures", "expire_time", now],
    ["mail_counts", "expire_time", now],
    ["audit_events", "time", new Date(now.getTime() - auditRetentionSeconds * 1000)],
  ] as const;
  for (const [table, column, before] of sweeps)
    await sweepRows(database, table, sql`${sql.ref(column)} < ${before}`, signal);
}
