import { createHash } from "node:crypto";
import type { BackupRequest } from "#gen/installation.js";
import type { Context } from "../../api/caller.js";
import { PlinthError } from "../../api/errors.js";
import { VERSION } from "../../api/version.js";
import type { Blobs } from "../../platform/blobs/blobs.js";
import { storageFailed } from "../../platform/blobs/file-store.js";
import type { Database } from "../../platform/db/database.js";
import type { DiskBuffers } from "../../platform/files/disk-buffers.js";
import type { Keyring } from "../../platform/secrets/keyring.js";
import type { Log } from "../../platform/telemetry/log.js";
import { holdBlobs } from "./blob-hold.js";
import { type BlobHead, jsonFrame, type Totals } from "./contents.js";
import type { Frame } from "./frames.js";
import { type Batch, readSnapshot } from "./snapshot.js";

export interface BackupParts {
  database: Database;
  blobs: Blobs;
  diskBuffers: DiskBuffers;
  keyring: Keyring;
  log: Log;
}

/** The rows are spooled at the database's pace. Files never change, and are read at the caller's. */
export async function* backupFrames(
  parts: BackupParts,
  { thisSiteOnly, omitSecrets, skipLostFiles }: BackupRequest,
  { caller: { site }, signal }: Context,
): AsyncIterable<Frame> {
  const { database, diskBuffers, keyring } = parts;
  const totals: Totals = { rows: 0, files: 0, fileBytes: 0, lostFiles: 0, snapshotMs: 0 };
  const about = {
    release: VERSION,
    site: thisSiteOnly ? site.name : undefined,
    fingerprints: keyring.secrets.map(({ fingerprint }) => fingerprint),
    // They open the other sites too.
    ...(!omitSecrets && !thisSiteOnly && { secrets: keyring.secrets.map(({ text }) => text) }),
  };
  const fill = (add: (batch: Batch) => Promise<void>) =>
    database.snapshot(async (tx) => {
      const start = performance.now();
      for await (const batch of readSnapshot(tx, thisSiteOnly ? site.id : undefined)) {
        signal.throwIfAborted();
        await add(batch);
      }
      totals.snapshotMs = Math.round(performance.now() - start);
    });

  const release = await holdBlobs(database, parts.log);
  try {
    for await (const batch of diskBuffers.ofSnapshot(site.id, fill)) {
      if ("state" in batch) yield jsonFrame("M", { ...about, ...batch.state });
      else if ("table" in batch) yield jsonFrame("T", batch.table);
      else if ("rows" in batch) {
        totals.rows += batch.count;
        yield { kind: "R", payload: Buffer.from(batch.rows, "base64") };
      } else for (const blob of batch.blobs) yield* blobFrames(parts.blobs, blob, skipLostFiles, totals);
    }
  } finally {
    await release();
  }
  yield jsonFrame("E", totals);
}

async function* blobFrames(blobs: Blobs, blob: BlobHead, skipLost: boolean, totals: Totals): AsyncIterable<Frame> {
  const { siteId, id, size } = blob;
  const unusable = (problem: string) =>
    new PlinthError("NOT_FOUND", `the stored file ${id} in the folder ${siteId} ${problem}`, {
      kind: "file",
      name: id,
    });
  const stream = await blobs.read(siteId, id, 0, size);
  if (!stream) {
    if (!skipLost) throw unusable("is lost; put it back, or have the backup skip lost files");
    totals.lostFiles++;
    return yield jsonFrame("B", { ...blob, isLost: true });
  }
  const hash = createHash("sha256");
  try {
    yield jsonFrame("B", blob);
    for await (const payload of stream) {
      hash.update(payload);
      yield { kind: "D", payload };
    }
  } catch (error) {
    throw storageFailed(error);
  } finally {
    stream.destroy();
  }
  if (hash.digest("hex") !== blob.digest)
    throw unusable("is damaged; put a good copy back, or delete it and have the backup skip lost files");
  totals.files++;
  totals.fileBytes += size;
}
