import type { FileHandle } from "node:fs/promises";
import { join } from "node:path";
import { sql } from "kysely";
import { openFileStore } from "../../platform/blobs/open.js";
import type { Database, Tx } from "../../platform/db/database.js";
import { migrateTo, SCHEMA } from "../../platform/db/migrate.js";
import { checkServer } from "../../platform/db/open.js";
import { checkDataFormat, recordDataFormat } from "../../platform/files/data-format.js";
import { ignoreDataInGit } from "../../platform/files/data-gitignore.js";
import { Scratch } from "../../platform/files/scratch.js";
import type { PlatformSettings } from "../../platform/settings/index.js";
import type { Log } from "../../platform/telemetry/log.js";
import { BadBackup, readFrames } from "./frames.js";
import type { Manifest } from "./payloads.js";
import { beginRestore, loadFiles } from "./restore-files.js";
import { loadRows } from "./restore-rows.js";
import { checkSecrets, restoreSecrets } from "./restore-secrets.js";
import { checkEmpty, openTarget, withRestoreLock } from "./restore-target.js";

/**
 * Restores a backup that has been checked. The files come first; all rows then come in one transaction, whose commit
 * is what lets a server start. Returns notes for the operator.
 */
export async function restore(
  file: FileHandle,
  manifest: Manifest,
  settings: PlatformSettings,
  log: Log,
): Promise<string[]> {
  if (manifest.schema > SCHEMA)
    throw new BadBackup(
      `The backup has schema ${manifest.schema}, and this release reads up to ${SCHEMA}. Run a newer Plinth.`,
    );
  checkDataFormat(settings);
  checkSecrets(manifest, settings);
  ignoreDataInGit(settings.dataDir, log);
  const database = await openTarget(settings, log);
  try {
    // A server would refuse an unsuitable database too, but only after all the work.
    await checkServer(database);
    await checkEmpty(database.sql, settings);
    const notes = await fill(database, file, manifest, settings, log);
    await recordDataFormat(settings);
    return notes;
  } finally {
    await database.close();
  }
}

async function fill(database: Database, file: FileHandle, manifest: Manifest, settings: PlatformSettings, log: Log) {
  const files = await openFileStore(settings, log);
  const scratch = new Scratch(join(settings.dataDir, "scratch"), Number.POSITIVE_INFINITY);
  try {
    return await withRestoreLock(database, settings, async (connection) => {
      const target = { connection, files, scratch, storage: settings.s3?.url ?? settings.dataDir };
      await beginRestore(target);
      await loadFiles(target, readFrames(file));
      return connection.transaction().execute(async (tx) => {
        await loadRows(tx, manifest, readFrames(file));
        await migrateTo(tx, SCHEMA);
        await startNewEpoch(tx);
        await sql`drop table unfinished_restore`.execute(tx);
        return restoreSecrets(manifest, settings);
      });
    });
  } finally {
    await files.close();
  }
}

/** Starts a new epoch, as a watcher may have seen changes that the backup lacks. A mirror's position stays valid. */
async function startNewEpoch(tx: Tx): Promise<void> {
  await sql`
    with renewed as (update store_state set epoch = gen_random_uuid() returning site_id, epoch)
    update mirrors m set epoch = renewed.epoch from renewed join store_state earlier using (site_id)
    where m.site_id = renewed.site_id and m.epoch = earlier.epoch
  `.execute(tx);
  // The backup of one site lacks the default site.
  await sql`
    insert into sites (name, config) select 'default', '{}' where not exists (select from sites where name = 'default')
  `.execute(tx);
}
