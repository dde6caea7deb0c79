import { detached } from "../../api/call-scope.js";
import type { Database } from "../../platform/db/database.js";
import { lockUntilCommit } from "../../platform/db/sql/advisory-locks.js";
import { deleteExpired, Lease } from "../../platform/queue/lease.js";
import type { Log } from "../../platform/telemetry/log.js";

/** The term is long, because the embedded database cannot renew the lease while it is being read. */
const HOLDS = { table: "running_backups", holderColumn: "id", expiryColumn: "expire_time", seconds: 3600 };

/**
 * Stops the collector from deleting any blob, on all replicas, until the returned function is called. A trigger on
 * `blobs` enforces the hold.
 */
export async function holdBlobs(database: Database, log: Log): Promise<() => Promise<void>> {
  const lease = new Lease(database.sql, HOLDS);
  await database.transaction(async (tx) => {
    await lockUntilCommit(tx, "backups");
    await deleteExpired(tx, HOLDS);
    await lease.insert({ id: lease.holder }, tx);
  });
  const onError = (err: unknown) => log.warn({ err }, "a backup's hold on the stored files could not be changed");
  lease.keepAlive({ onError });
  return () => detached(() => lease.delete()).catch(onError);
}
