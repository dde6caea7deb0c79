import type { Readable } from "node:stream";
import { PlinthError } from "../errors.js";

/** Bytes in memory, or in a local file. */
export type Contents = Uint8Array | { path: string; size: number };

export const sizeOf = (contents: Contents): number =>
  contents instanceof Uint8Array ? contents.length : contents.size;

export interface Borrowed {
  /** A local file, to read until it is released. */
  path: string;
  release(): Promise<void>;
}

/** Where blobs' bytes lie. A key is written once and never changes. */
export interface FileStore {
  /** The file is whole and durable once this resolves. */
  write(key: string, contents: Contents): Promise<void>;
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
