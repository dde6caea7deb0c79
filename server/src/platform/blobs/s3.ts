import { Readable } from "node:stream";
import type { Log } from "../telemetry/log.js";
import { claimFolder } from "./copy-folder.js";
import { type FileStore, failStorage, storageFailed } from "./file-store.js";
import { LocalCopies } from "./local-copies.js";
import { Bucket } from "./s3-bucket.js";
import { checkBucket } from "./s3-check.js";
import { S3Client } from "./s3-client.js";
import { credentialProvider } from "./s3-credentials.js";
import type { S3Settings } from "./s3-settings.js";

/** A slow client keeps two chunks in memory, so its chunks are smaller than those for a local copy. */
const READ_CHUNK_BYTES = 2 ** 20;
const COPY_CHUNK_BYTES = 4 * 2 ** 20;

/** Opens a store whose files are in a bucket. Borrowed files are copied into `copiesFolder`. */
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
  const copies = new LocalCopies(folder.path, { bytes: settings.copyBytes, files: settings.copyFiles }, async (key) => {
    const download = await bucket.get(key, 0, Number.POSITIVE_INFINITY, COPY_CHUNK_BYTES);
    if (!download) throw new Error(`${key} is not on S3`);
    return download;
  });

  return {
    write: (key, contents) => bucket.put(key, contents).catch(failStorage),
    borrow: (key) => copies.borrow(key).catch(failStorage),
    async read(key, start, end) {
      const download = await bucket.get(key, start, end, READ_CHUNK_BYTES).catch(failStorage);
      return download && Readable.from(withFailures(download.chunks), { objectMode: false });
    },
    async remove(key) {
      await bucket.delete(key).catch(failStorage);
      await copies.delete(key);
    },
    async close() {
      await client.close();
      await folder.remove();
    },
  };
}

async function* withFailures(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  try {
    yield* chunks;
  } catch (error) {
    throw storageFailed(error);
  }
}
