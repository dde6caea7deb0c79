import { existsSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import type { Borrowed } from "./file-store.js";
import type { Download } from "./s3-bucket.js";

interface Copy {
  /** What it takes on the disk, or will. */
  size: number;
  loans: number;
  /** The download under way, or the last one. */
  filled: Promise<void> | undefined;
  isWhole: boolean;
  /** It goes when its last loan ends. */
  isUnwanted: boolean;
}

/** Local copies of files that never change. Past either bound, the least recently used go, but never one on loan. */
export class Copies {
  /** The least recently used come first. */
  private readonly copies = new Map<string, Copy>();
  /** A key's copy always has one path, which a child process may remember. So its deletion and download take turns. */
  private readonly turns = new KeyedMutex<string>();
  private bytes = 0;

  constructor(
    private readonly folder: string,
    private readonly most: { bytes: number; files: number },
    private readonly download: (key: string) => Promise<Download>,
  ) {}

  async borrow(key: string): Promise<Borrowed> {
    const path = this.pathOf(key);
    const copy = this.copies.get(key) ?? { size: 0, loans: 0, filled: undefined, isWhole: false, isUnwanted: false };
    this.copies.delete(key);
    this.copies.set(key, copy);
    copy.loans++;
    let isReleased = false;
    const release = async () => {
      if (isReleased) return;
      isReleased = true;
      if (!--copy.loans && (copy.isUnwanted || !copy.isWhole)) await this.drop(key, copy);
      await this.makeRoom();
    };

    // Someone may have emptied the folder.
    if (!copy.filled || (copy.isWhole && !existsSync(path))) {
      copy.isWhole = false;
      copy.filled = this.turns.run(key, () => this.fill(key, copy));
    }
    try {
      await copy.filled;
    } catch (error) {
      await release();
      throw error;
    }
    return { path, release };
  }

  async forget(key: string): Promise<void> {
    const copy = this.copies.get(key);
    if (copy?.loans) copy.isUnwanted = true;
    else if (copy) await this.drop(key, copy);
  }

  private async fill(key: string, copy: Copy): Promise<void> {
    const { size, pieces } = await this.download(key);
    this.bytes += size - copy.size;
    copy.size = size;
    await this.makeRoom();
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await writeFile(this.pathOf(key), pieces, { mode: 0o600 });
    copy.isWhole = true;
  }

  private async makeRoom(): Promise<void> {
    const deletions = [];
    for (const [key, copy] of this.copies) {
      if (this.bytes <= this.most.bytes && this.copies.size <= this.most.files) break;
      if (!copy.loans) deletions.push(this.drop(key, copy));
    }
    await Promise.all(deletions);
  }

  private drop(key: string, copy: Copy): Promise<void> {
    this.copies.delete(key);
    this.bytes -= copy.size;
    // A file that stays fails no call, and goes with the folder.
    return this.turns.run(key, () => rm(this.pathOf(key), { force: true })).catch(() => {});
  }

  private pathOf(key: string): string {
    return join(this.folder, encodeURIComponent(key));
  }
}
