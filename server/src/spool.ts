import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { overloaded } from "./errors.js";
import { Turns } from "./turns.js";

/** Lets a snapshot be read at the database's pace and sent at the client's, with no transaction waiting for it. */
export class Spools {
  /** By site. Each takes disk for as long as it is open. */
  private readonly opened = new Map<number, number>();
  /** Each takes a database connection while it fills. */
  private readonly fills = new Turns<number>();

  constructor(private readonly mostOpen: number) {}

  /** Runs `fill`, which adds batches, and then yields them. */
  async *through<Batch>(
    siteId: number,
    fill: (add: (batch: Batch) => Promise<void>) => Promise<void>,
  ): AsyncIterable<Batch> {
    const others = this.opened.get(siteId) ?? 0;
    if (others >= this.mostOpen) throw overloaded(`${others} exports of this site are under way`);
    this.opened.set(siteId, others + 1);
    let file: FileHandle | undefined;
    try {
      const path = join(tmpdir(), `plinth-${randomUUID()}`);
      const spool = await open(path, "wx+", 0o600);
      file = spool;
      // Without a name, it is gone even if the process is killed.
      await unlink(path);
      const lengths: number[] = [];
      const add = async (batch: Batch) => {
        const bytes = Buffer.from(JSON.stringify(batch));
        lengths.push(bytes.length);
        await spool.appendFile(bytes);
      };
      await this.fills.take(siteId, () => fill(add));
      let position = 0;
      for (const length of lengths) {
        const { buffer } = await spool.read(Buffer.alloc(length), 0, length, position);
        position += length;
        yield JSON.parse(buffer.toString());
      }
    } finally {
      const left = (this.opened.get(siteId) ?? 1) - 1;
      if (left) this.opened.set(siteId, left);
      else this.opened.delete(siteId);
      await file?.close();
    }
  }
}
