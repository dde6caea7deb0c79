import { createHash } from "node:crypto";
import { createReadStream } from "node:fs";
import type { Readable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { PlinthError } from "../../api/errors.js";

const HASHED_AT_ONCE = 2 ** 20;

/** Bytes in memory, or in a local file. */
export type Contents = Uint8Array | { path: string; size: number };

export const sizeOf = (contents: Contents): number =>
  contents instanceof Uint8Array ? contents.length : contents.size;

/** Yields the contents in pieces of at most `bytes`. */
export async function* piecesOf(contents: Contents, bytes: number): AsyncIterable<Uint8Array> {
  if (contents instanceof Uint8Array)
    for (let at = 0; at < contents.length; at += bytes) yield contents.subarray(at, at + bytes);
  else yield* createReadStream(contents.path, { highWaterMark: bytes });
}

/** In pieces, so that other calls go on meanwhile. */
export async function hashOf(algorithm: "md5" | "sha256", contents: Contents): Promise<Buffer> {
  const hash = createHash(algorithm);
  for await (const piece of piecesOf(contents, HASHED_AT_ONCE)) {
    hash.update(piece);
    if (piece.length === HASHED_AT_ONCE) await nextTurn();
  }
  return hash.digest();
}

export interface Borrowed {
  /** A local file, to read until it is released. */
  path: string;
  release(): Promise<void>;
}

/** Where blobs' bytes lie. A key is written once and never changes. */
export interface FileStore {
  /** The file is whole once this resolves. Unless `durable` is false, it also outlasts a power cut. */
  write(key: string, contents: Contents, options?: { durable: boolean }): Promise<void>;
  borrow(key: string): Promise<Borrowed>;
  /** From `start` up to `end`. Undefined if there is no such file. */
  read(key: string, start: number, end: number): Promise<Readable | undefined>;
  /** A file that is not there is no fault. */
  remove(key: string): Promise<void>;
  close(): Promise<void>;
}

export function storageFailed(cause: unknown): PlinthError {
  if (cause instanceof PlinthError) return cause;
  return new PlinthError("STORAGE_UNAVAILABLE", "the blob storage failed", {}, { cause, retryAfterMs: 1000 });
}
