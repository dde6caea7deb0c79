import { randomUUID } from "node:crypto";
import { type FileHandle, open, unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { overloaded } from "./errors.js";

/** Each takes disk, and a database connection while it fills. */
const MOST_OPEN = 4;

/** Lets a snapshot be read at the database's pace and sent at the client's, with no transaction waiting for it. */
export class Spools {
  private opened = 0;

  /** Runs `fill`, which adds batches, and then yields them. */
  async *through<Batch>(fill: (add: (batch: Batch) => Promise<void>) => Promise<void>): AsyncIterable<Batch> {
    if (this.opened === MOST_OPEN) throw overloaded(`${MOST_OPEN} exports are under way`);
    this.opened++;
    let file: FileHandle | undefined;
    try {
      const path = join(tmpdir(), `plinth-${randomUUID()}`);
      const spool = await open(path, "wx+", 0o600);
      file = spool;
      // Without a name, it is gone even if the process is killed.
      await unlink(path);
      const lengths: number[] = [];
      await fill(async (batch) => {
        const bytes = Buffer.from(JSON.stringify(batch));
        lengths.push(bytes.length);
        await spool.appendFile(bytes);
      });
      let position = 0;
      for (const length of lengths) {
        const { buffer } = await spool.read(Buffer.alloc(length), 0, length, position);
        position += length;
        yield JSON.parse(buffer.toString());
      }
    } finally {
      this.opened--;
      await file?.close();
    }
  }
}
