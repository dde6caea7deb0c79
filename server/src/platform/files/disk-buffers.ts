import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { overloaded } from "../../api/errors.js";
import { KeyedMutex } from "../../lib/concurrency/keyed-mutex.js";
import { diskFailed } from "./scratch.js";

type Fill<Batch> = (add: (batch: Batch) => Promise<void>) => Promise<void>;

export interface DiskBuffer<Batch> {
  add(batch: Batch): Promise<void>;
  /** Yields the batches from the first, each time that it is called. */
  read(): AsyncIterable<Batch>;
  close(): Promise<void>;
}

/** Buffers batches in a temporary file, so that no transaction waits for a slow client to read or send them. */
export class DiskBuffers {
  /** Counts each site's open buffers, as each takes disk space until it is closed. */
  private readonly opened = new Map<number, number>();
  private readonly fills = new KeyedMutex<number>();

  constructor(private readonly maxOpen: number) {}

  /** Works like `through`, for a `fill` that holds a database connection. One site's fills run one at a time. */
  ofSnapshot<Batch>(siteId: number, fill: Fill<Batch>): AsyncIterable<Batch> {
    return this.through(siteId, (add) => this.fills.run(siteId, () => fill(add)));
  }

  /** Runs `fill`, which adds batches, and then yields structured clones of them, so dates and bytes survive. */
  async *through<Batch>(siteId: number, fill: Fill<Batch>): AsyncIterable<Batch> {
    const buffer = await this.open<Batch>(siteId);
    try {
      await fill(buffer.add);
      yield* buffer.read();
    } finally {
      await buffer.close();
    }
  }

  /** Opens an empty buffer, which the caller must close. */
  async open<Batch>(siteId: number): Promise<DiskBuffer<Batch>> {
    const others = this.opened.get(siteId) ?? 0;
    if (others >= this.maxOpen) throw overloaded(`${others} exports and imports of this site are under way`);
    this.opened.set(siteId, others + 1);
    let file: FileHandle | undefined;
    const close = async () => {
      const left = (this.opened.get(siteId) ?? 1) - 1;
      if (left) this.opened.set(siteId, left);
      else this.opened.delete(siteId);
      await file?.close();
    };
    try {
      const path = join(tmpdir(), `plinth-${randomUUID()}`);
      file = await open(path, "wx+", 0o600).catch(diskFailed);
      // An unlinked file is gone even if the process is killed.
      await unlink(path);
      return bufferIn(file, close);
    } catch (error) {
      await close();
      throw error;
    }
  }
}

function bufferIn<Batch>(file: FileHandle, close: () => Promise<void>): DiskBuffer<Batch> {
  const lengths: number[] = [];
  return {
    async add(batch) {
      const bytes = serialize(batch);
      lengths.push(bytes.length);
      await file.appendFile(bytes).catch(diskFailed);
    },
    async *read() {
      let position = 0;
      for (const length of lengths) {
        const { buffer } = await file.read(Buffer.alloc(length), 0, length, position).catch(diskFailed);
        position += length;
        yield deserialize(buffer);
      }
    },
    close,
  };
}
