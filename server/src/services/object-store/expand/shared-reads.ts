// Joins the small reads of a site's concurrent expansions and ranked pages into one statement, which reads each object once.
// A read starts at once if the site has none running, and otherwise with all those that wait for that one to end. As
// each statement starts after all of its callers have asked, no result is stale.
import { detached } from "../../../api/call-scope.js";
import { RESPONSE_BYTES } from "../../../api/wire-size.js";
import type { LocalSettings } from "../../../platform/db/connections/statement-cache.js";
import type { Database } from "../../../platform/db/database.js";
import { runPrepared } from "../../../platform/db/sql/prepared-fragment.js";
import { readSelected, type Selected, type SelectedRow, type Selection, selectObjects } from "./select.js";

/** A read of more keys than this gains little from sharing, and would hold up the others. */
export const MAX_SHARED_KEYS = 100;
const MAX_READS_PER_STATEMENT = 32;

interface Read {
  selection: Omit<Selection, "maxBytes">;
  resolve(selected: Selected): void;
  reject(error: unknown): void;
}

export class SharedReads {
  /** A site has an entry while one of its statements is running. */
  private readonly waiting = new Map<number, Read[]>();

  constructor(private readonly database: Database) {}

  /** The result also holds the other callers' objects, and applies no access rules. */
  read(siteId: number, selection: Read["selection"], settings: LocalSettings): Promise<Selected> {
    return new Promise((resolve, reject) => {
      const read = { selection, resolve, reject };
      const queue = this.waiting.get(siteId);
      if (queue) queue.push(read);
      else void detached(() => this.drain(siteId, [read], settings));
    });
  }

  private async drain(siteId: number, queue: Read[], settings: LocalSettings): Promise<void> {
    this.waiting.set(siteId, queue);
    const { sql } = this.database.of(siteId);
    while (queue.length) {
      const reads = queue.splice(0, MAX_READS_PER_STATEMENT);
      const keys = [...new Set(reads.flatMap(({ selection }) => selection.keys))];
      const positions = reads.flatMap(({ selection }) => selection.since ?? []);
      const since = positions.length ? Math.min(...positions) : undefined;
      const readsIndexes = reads.some(({ selection }) => selection.readsIndexes);
      try {
        const statement = selectObjects(siteId, { keys, since, readsIndexes, maxBytes: RESPONSE_BYTES });
        const selected = readSelected(await runPrepared<SelectedRow>(sql, statement, settings));
        for (const { resolve } of reads) resolve(selected);
      } catch (error) {
        for (const { reject } of reads) reject(error);
      }
    }
    this.waiting.delete(siteId);
  }
}
