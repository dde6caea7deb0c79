import { randomUUID } from "node:crypto";
import { type FileHandle, mkdir, open, rm } from "node:fs/promises";
import { join } from "node:path";
import { overloaded, PlinthError } from "../../api/errors.js";
import { deleteStaleFiles } from "./stale-files.js";

/** Replicas may share the folder, so only a file of this age is known to be left over. */
const STALE_MS = 86_400_000;
const SWEEP_INTERVAL_MS = 3_600_000;

export function diskFailed(cause: unknown): never {
  throw new PlinthError(
    "STORAGE_UNAVAILABLE",
    "the server's disk failed or is full",
    {},
    { cause, retryAfterMs: 1000 },
  );
}

export interface ScratchFile {
  readonly path: string;
  readonly size: number;
  append(bytes: Uint8Array): Promise<void>;
  /** Accounts for bytes that a child process has written. */
  grow(bytes: number): void;
  /** Reads the next bytes. The first call reads from the start of the file. */
  read(length: number): Promise<Buffer>;
  remove(): Promise<void>;
}

/** Temporary files that pass data between a caller and a worker, so that the main process need not hold it in memory. */
export class Scratch {
  private used = 0;
  private sweptAt = 0;

  constructor(
    private readonly folder: string,
    private readonly capacity: number,
  ) {}

  async create(): Promise<ScratchFile> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 }).catch(diskFailed);
    if (Date.now() - this.sweptAt >= SWEEP_INTERVAL_MS) {
      this.sweptAt = Date.now();
      await deleteStaleFiles(this.folder, STALE_MS);
    }
    const path = join(this.folder, randomUUID());
    let handle: FileHandle | undefined = await open(path, "ax+", 0o600).catch(diskFailed);
    let position = 0;
    const file = {
      path,
      size: 0,
      grow: (bytes: number) => {
        if (this.used + bytes > this.capacity) throw overloaded("it holds too many bytes of other images on disk");
        this.used += bytes;
        file.size += bytes;
      },
      async append(bytes: Uint8Array) {
        file.grow(bytes.length);
        await handle?.appendFile(bytes).catch(diskFailed);
      },
      async read(length: number) {
        const bytes = Buffer.alloc(length);
        const { bytesRead = 0 } = (await handle?.read(bytes, 0, length, position)) ?? {};
        position += bytesRead;
        return bytes.subarray(0, bytesRead);
      },
      remove: async () => {
        const closing = handle;
        if (!closing) return;
        handle = undefined;
        this.used -= file.size;
        await closing.close().finally(() => rm(path, { force: true }));
      },
    };
    return file;
  }
}
