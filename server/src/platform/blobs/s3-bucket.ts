import type { Log } from "../telemetry/log.js";
import { type Contents, hashOf } from "./file-store.js";
import { isMissing, type S3Client, S3Error } from "./s3-client.js";
import { deleteObject } from "./s3-delete.js";
import { S3RequestQueue } from "./s3-request-queue.js";
import type { S3Settings } from "./s3-settings.js";

export interface Download {
  /** The size of the whole file, or 0 if the range starts past its end. */
  size: number;
  chunks: AsyncIterable<Buffer>;
}

/** Reads, writes and deletes the objects of a bucket, with retries. */
export class Bucket {
  /** Uploads have their own queue, so that long ones hold up no reader. */
  private readonly uploads: S3RequestQueue;
  private readonly others: S3RequestQueue;
  private hasWarnedOfVersions = false;

  constructor(
    private readonly client: S3Client,
    { requests, timeoutMs }: S3Settings,
    private readonly log: Log,
  ) {
    this.uploads = new S3RequestQueue(requests, 2 * timeoutMs);
    this.others = new S3RequestQueue(requests, 2 * timeoutMs);
  }

  async put(key: string, contents: Contents): Promise<void> {
    const headers = await checksumOf(contents);
    await this.uploads.run(() => this.client.send({ method: "PUT", key, headers, contents }));
  }

  async delete(key: string): Promise<void> {
    const isFreed = await deleteObject((request) => this.others.run(() => this.client.send(request)), key);
    if (isFreed || this.hasWarnedOfVersions) return;
    this.hasWarnedOfVersions = true;
    this.log.warn(
      { key },
      "the bucket keeps the versions of deleted files: allow s3:DeleteObjectVersion, or expire them with a lifecycle rule",
    );
  }

  /**
   * Returns undefined if there is no such object. Each chunk is a request of its own, and is read completely, so a
   * failed one can be retried and a slow reader holds no connection.
   */
  async get(key: string, start: number, end: number, chunkBytes: number): Promise<Download | undefined> {
    // HTTP has no empty range.
    const chunkAt = (at: number) =>
      this.others.run(() => this.range(key, at, Math.max(1, Math.min(chunkBytes, end - at))));
    const first = await chunkAt(start).catch((error) => (isMissing(error) ? undefined : Promise.reject(error)));
    if (!first) return undefined;

    async function* chunksFrom(bytes: Buffer, last: number) {
      for (let at = start; at < last; at += bytes.length) {
        if (at > start) ({ bytes } = await chunkAt(at));
        if (!bytes.length) throw new S3Error(`${key} has become shorter on S3`, "refused");
        yield bytes;
      }
    }
    return { size: first.size, chunks: chunksFrom(first.bytes, Math.min(end, first.size)) };
  }

  private async range(key: string, start: number, length: number): Promise<{ size: number; bytes: Buffer }> {
    const headers = { range: `bytes=${start}-${start + length - 1}` };
    const response = await this.client
      .send({ method: "GET", key, headers, maxResponseBytes: length })
      .catch((error) => (error instanceof S3Error && error.status === 416 ? undefined : Promise.reject(error)));
    if (!response) return { size: 0, bytes: Buffer.alloc(0) };
    const { status, contentRange = "", bytes } = response;
    // Some stores send a short file whole.
    if (status === 200) return { size: bytes.length, bytes: bytes.subarray(start, start + length) };
    const [, from, total] = /^bytes (\d+)-\d+\/(\d+)$/.exec(contentRange) ?? [];
    const size = Number(total);
    if (Number(from) === start && bytes.length === Math.min(length, size - start)) return { size, bytes };
    throw new S3Error(`S3 answered GET ${key} with another range than was asked for`, "temporary");
  }
}

/** Returns the header that makes a store refuse damaged bytes. MD5 is the one checksum that all stores check. */
export async function checksumOf(contents: Contents): Promise<Record<string, string>> {
  return { "content-md5": (await hashOf("md5", contents)).toString("base64") };
}
