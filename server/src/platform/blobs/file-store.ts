import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import type { Readable } from "node:stream";
import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { PlinthError } from "../../api/errors.js";

const HASH_CHUNK_BYTES = 2 ** 20;

/** Bytes in memory, or in a local file. */
export type Contents = Uint8Array | { path: string; size: number };

export const sizeOf = (contents: Contents): number =>
  contents instanceof Uint8Array ? contents.length : contents.size;

/** Yields the contents in chunks of at most `bytes`. */
export async function* chunksOf(contents: Contents, bytes: number): AsyncIterable<Uint8Array> {
  if (contents instanceof Uint8Array)
    for (let at = 0; at < contents.length; at += bytes) yield contents.subarray(at, at + bytes);
  else yield* createReadStream(contents.path, { highWaterMark: bytes });
}

/** Hashes in chunks, so that other calls can run in between. */
export async function hashOf(algorithm: "md5" | "sha256", contents: Contents): Promise<Buffer> {
  const hash = createHash(algorithm);
  for await (const chunk of chunksOf(contents, HASH_CHUNK_BYTES)) {
    hash.update(chunk);
    if (chunk.length === HASH_CHUNK_BYTES) await yieldToEventLoop();
  }
  return hash.digest();
}

export interface Borrowed {
  /** The path of a local file, which can be read until it is released. */
  path: string;
  release(): Promise<void>;
}

/** Stores the bytes of blobs, on disk or in S3. A key is written once and never changes. */
export interface FileStore {
  /** The file is complete once this resolves. Unless `durable` is false, it also survives a power cut. */
  write(key: string, contents: Contents, options?: { durable: boolean }): Promise<void>;
  borrow(key: string): Promise<Borrowed>;
  /** Reads from `start` up to `end`. Returns undefined if there is no such file. */
  read(key: string, start: number, end: number): Promise<Readable | undefined>;
  /** Removing a missing file is not an error. */
  remove(key: string): Promise<void>;
  close(): Promise<void>;
}

export function storageFailed(cause: unknown): PlinthError {
  if (cause instanceof PlinthError) return cause;
  return new PlinthError("STORAGE_UNAVAILABLE", "the blob storage failed", {}, { cause, retryAfterMs: 1000 });
}

export const failStorage = (cause: unknown): Promise<never> => Promise.reject(storageFailed(cause));
