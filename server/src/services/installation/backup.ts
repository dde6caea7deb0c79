import { createHash } from "node:crypto";
import type { BackupRequest } from "#gen/installation.js";
import type { Context } from "../../api/caller.js";
import { PlinthError } from "../../api/errors.js";
import { VERSION } from "../../api/version.js";
import type { Blobs } from "../../platform/blobs/blobs.js";
import { storageFailed } from "../../platform/blobs/file-store.js";
import type { Platform } from "../../platform/index.js";
import { holdBlobs } from "./blob-hold.js";
import type { Frame } from "./frames.js";
import { type BlobHead, jsonFrame, type Totals } from "./payloads.js";
import { type Batch, readSnapshot } from "./snapshot.js";

/** Yields a backup. Its rows are buffered on disk at the database's pace. Files never change, and go at the caller's. */
export async function* backupFrames(
  { database, blobs, diskBuffers, keyring, log }: Platform,
  { thisSiteOnly, omitSecrets, skipLostFiles }: BackupRequest,
  { caller: { site }, signal }: Context,
): AsyncIterable<Frame> {
  const totals: Totals = { rows: 0, files: 0, fileBytes: 0, lostFiles: 0, snapshotMs: 0 };
  const about = {
    release: VERSION,
    site: thisSiteOnly ? site.name : undefined,
    fingerprints: keyring.fingerprints,
    // The secrets would open the other sites' data too, so a backup of one site omits them.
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

  const release = await holdBlobs(database, log);
  try {
    for await (const batch of diskBuffers.ofSnapshot(site.id, fill)) {
      if ("state" in batch) yield jsonFrame("M", { ...about, ...batch.state });
      else if ("table" in batch) yield jsonFrame("T", batch.table);
      else if ("rows" in batch) {
        totals.rows += batch.count;
        yield { kind: "R", payload: batch.rows };
      } else for (const blob of batch.blobs) yield* blobFrames(blobs, blob, skipLostFiles, totals);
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
