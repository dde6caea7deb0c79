import { Readable } from "node:stream";
import type { Log } from "../telemetry/log.js";
import { Copies } from "./copies.js";
import { claimFolder } from "./copy-folder.js";
import { type FileStore, storageFailed } from "./file-store.js";
import { Bucket } from "./s3-bucket.js";
import { checkBucket } from "./s3-check.js";
import { S3Client } from "./s3-client.js";
import { credentialProvider } from "./s3-credentials.js";
import type { S3Settings } from "./s3-settings.js";

/** A slow reader keeps two pieces in memory; the disk is never slow for long. */
const READ_PIECE_BYTES = 2 ** 20;
const COPY_PIECE_BYTES = 4 * 2 ** 20;

const fail = (error: unknown) => Promise.reject(storageFailed(error));

/** Files in a bucket, with copies of the borrowed ones under `copiesFolder`. */
export async function openS3Store(settings: S3Settings, copiesFolder: string, log: Log): Promise<FileStore> {
  const client = new S3Client(settings, await credentialProvider(settings, log));
  try {
    await checkBucket(client, settings, log);
  } catch (error) {
    await client.close();
    throw error;
  }
  const bucket = new Bucket(client, settings, log);
  const folder = await claimFolder(copiesFolder);
  const copies = new Copies(folder.path, { bytes: settings.copyBytes, files: settings.copyFiles }, async (key) => {
    const download = await bucket.get(key, 0, Number.POSITIVE_INFINITY, COPY_PIECE_BYTES);
    if (!download) throw new Error(`${key} is not on S3`);
    return download;
  });

  return {
    write: (key, contents) => bucket.put(key, contents).catch(fail),
    borrow: (key) => copies.borrow(key).catch(fail),
    async read(key, start, end) {
      const download = await bucket.get(key, start, end, READ_PIECE_BYTES).catch(fail);
      return download && Readable.from(withFailures(download.pieces), { objectMode: false });
    },
    async remove(key) {
      await bucket.delete(key).catch(fail);
      await copies.forget(key);
    },
    async close() {
      await client.close();
      await folder.remove();
    },
  };
}

async function* withFailures(pieces: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  try {
    yield* pieces;
  } catch (error) {
    throw storageFailed(error);
  }
}
