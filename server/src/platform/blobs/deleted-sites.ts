import { readdir, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Sql } from "../db/database.js";
import { LocalJob } from "../queue/local-job.js";
import type { Log } from "../telemetry/log.js";
import type { BlobSettings } from "./settings.js";

/** A copy is named by its blob's key, which starts with the site's id. */
const siteOf = (path: string) => Number(/^(\d+)%2F/.exec(basename(path))?.[1]);

/**
 * Keeps deleting the local copies of deleted sites' files. One replica deletes the files from S3, and the others would
 * keep their copies until they need the space. Returns the function that stops it.
 */
export function sweepCopies(sql: Sql, { s3, dataDir, maintenanceSeconds }: BlobSettings, log: Log) {
  const folder = join(dataDir, "copies");
  async function sweep() {
    // The copies are listed before the sites, so that a site that is created meanwhile is not taken for a deleted one.
    const copies = (await readdir(folder, { recursive: true }).catch(() => [])).filter(siteOf);
    if (!copies.length) return;
    const ids = [...new Set(copies.map(siteOf))];
    const rows = await sql
      .selectFrom("sites")
      .select("id")
      .where((is) => is("id", "=", is.fn.any(is.val(ids))))
      .execute();
    const existing = new Set(rows.map(({ id }) => id));
    for (const path of copies) if (!existing.has(siteOf(path))) await rm(join(folder, path), { force: true });
  }
  const report = (err: unknown) => log.warn({ err }, "the copies of deleted sites could not be deleted");
  const job = s3 && new LocalJob(maintenanceSeconds * 1000, sweep, report);
  return async () => job?.stop();
}
