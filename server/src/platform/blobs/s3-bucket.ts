import type { Log } from "../telemetry/log.js";
import { type Contents, hashOf } from "./file-store.js";
import { isMissing, type S3Client, S3Error } from "./s3-client.js";
import { deleteObject } from "./s3-delete.js";
import { S3Lane } from "./s3-lane.js";
import type { S3Settings } from "./s3-settings.js";

export interface Download {
  /** Of the whole file; 0 if the range starts past its end. */
  size: number;
  pieces: AsyncIterable<Buffer>;
}

/** The objects of a bucket. */
export class Bucket {
  /** Apart, so that long uploads hold up no reader. */
  private readonly uploads: S3Lane;
  private readonly others: S3Lane;
  private hasWarnedOfVersions = false;

  constructor(
    private readonly client: S3Client,
    { requests, timeoutMs }: S3Settings,
    private readonly log: Log,
  ) {
    this.uploads = new S3Lane(requests, 2 * timeoutMs);
    this.others = new S3Lane(requests, 2 * timeoutMs);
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
   * Undefined if there is no such object. Each piece is a request of its own, which is read whole: so one that is cut
   * can be repeated, and a reader that dawdles holds no connection.
   */
  async get(key: string, start: number, end: number, pieceBytes: number): Promise<Download | undefined> {
    // HTTP has no empty range.
    const pieceAt = (at: number) =>
      this.others.run(() => this.range(key, at, Math.max(1, Math.min(pieceBytes, end - at))));
    const first = await pieceAt(start).catch((error) => (isMissing(error) ? undefined : Promise.reject(error)));
    if (!first) return undefined;

    async function* piecesFrom(bytes: Buffer, last: number) {
      for (let at = start; at < last; at += bytes.length) {
        if (at > start) ({ bytes } = await pieceAt(at));
        if (!bytes.length) throw new S3Error(`${key} has become shorter on S3`, "refused");
        yield bytes;
      }
    }
    return { size: first.size, pieces: piecesFrom(first.bytes, Math.min(end, first.size)) };
  }

  private async range(key: string, start: number, length: number): Promise<{ size: number; bytes: Buffer }> {
    const headers = { range: `bytes=${start}-${start + length - 1}` };
    const answer = await this.client
      .send({ method: "GET", key, headers, answerBytes: length })
      .catch((error) => (error instanceof S3Error && error.status === 416 ? undefined : Promise.reject(error)));
    if (!answer) return { size: 0, bytes: Buffer.alloc(0) };
    const { status, contentRange = "", bytes } = answer;
    // Some stores send a short file whole.
    if (status === 200) return { size: bytes.length, bytes: bytes.subarray(start, start + length) };
    const [, from, total] = /^bytes (\d+)-\d+\/(\d+)$/.exec(contentRange) ?? [];
    const size = Number(total);
    if (Number(from) === start && bytes.length === Math.min(length, size - start)) return { size, bytes };
    throw new S3Error(`S3 answered GET ${key} with another range than was asked for`, "temporary");
  }
}

/** The header that makes a store refuse damaged bytes. MD5 is the one checksum that all of them check. */
export async function checksumOf(contents: Contents): Promise<Record<string, string>> {
  return { "content-md5": (await hashOf("md5", contents)).toString("base64") };
}
