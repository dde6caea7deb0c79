import { existsSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import type { Borrowed } from "./file-store.js";
import type { Download } from "./s3-bucket.js";

interface Copy {
  /** The size on disk, which counts from the start of the download. */
  size: number;
  borrowers: number;
  /** The download that is under way, or else the last one. */
  filled: Promise<void> | undefined;
  isComplete: boolean;
  /** The file has been deleted, so the copy is evicted when its last borrower releases it. */
  isDeleted: boolean;
}

/** An LRU cache on disk of files that never change. It is bounded by bytes and by files, but never evicts a borrowed copy. */
export class LocalCopies {
  /** The least recently used copies come first. */
  private readonly copies = new Map<string, Copy>();
  /** A key's copy always has the same path, which a worker may cache, so its deletion and its download must not overlap. */
  private readonly mutex = new KeyedMutex<string>();
  private bytes = 0;

  constructor(
    private readonly folder: string,
    private readonly max: { bytes: number; files: number },
    private readonly download: (key: string) => Promise<Download>,
  ) {}

  async borrow(key: string): Promise<Borrowed> {
    const path = this.pathOf(key);
    const copy = this.copies.get(key) ?? {
      size: 0,
      borrowers: 0,
      filled: undefined,
      isComplete: false,
      isDeleted: false,
    };
    this.copies.delete(key);
    this.copies.set(key, copy);
    copy.borrowers++;
    let isReleased = false;
    const release = async () => {
      if (isReleased) return;
      isReleased = true;
      if (!--copy.borrowers && (copy.isDeleted || !copy.isComplete)) await this.evict(key, copy);
      await this.evictExcess();
    };

    // Someone may have emptied the folder.
    if (!copy.filled || (copy.isComplete && !existsSync(path))) {
      copy.isComplete = false;
      copy.filled = this.mutex.run(key, () => this.fill(key, copy));
    }
    try {
      await copy.filled;
    } catch (error) {
      await release();
      throw error;
    }
    return { path, release };
  }

  async delete(key: string): Promise<void> {
    const copy = this.copies.get(key);
    if (copy?.borrowers) copy.isDeleted = true;
    else if (copy) await this.evict(key, copy);
  }

  private async fill(key: string, copy: Copy): Promise<void> {
    const { size, chunks } = await this.download(key);
    this.bytes += size - copy.size;
    copy.size = size;
    await this.evictExcess();
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await writeFile(this.pathOf(key), chunks, { mode: 0o600 });
    copy.isComplete = true;
  }

  private async evictExcess(): Promise<void> {
    const deletions = [];
    for (const [key, copy] of this.copies) {
      if (this.bytes <= this.max.bytes && this.copies.size <= this.max.files) break;
      if (!copy.borrowers) deletions.push(this.evict(key, copy));
    }
    await Promise.all(deletions);
  }

  private evict(key: string, copy: Copy): Promise<void> {
    this.copies.delete(key);
    this.bytes -= copy.size;
    // A file that cannot be deleted fails no call, and is removed with the folder.
    return this.mutex.run(key, () => rm(this.pathOf(key), { force: true })).catch(() => {});
  }

  private pathOf(key: string): string {
    return join(this.folder, encodeURIComponent(key));
  }
}
