import type { Sql } from "../../platform/db/database.js";
import { findApiKeys, type KeyCaller } from "./api-keys.js";

/**
 * Looks keys up by one query at a time, which takes all that have come since the last began. Anyone can send made-up
 * keys, so their number must not decide how many connections are in use.
 */
export class KeyFinder {
  private last: Promise<unknown> = Promise.resolve();
  private next: { digests: string[]; found: Promise<Map<string, KeyCaller>> } | undefined;

  constructor(
    private readonly sql: Sql,
    private readonly defaultRate: number,
  ) {}

  async find(digest: string): Promise<KeyCaller | undefined> {
    if (!this.next) {
      const digests: string[] = [];
      const found = this.last.then(() => {
        this.next = undefined;
        return findApiKeys(this.sql, digests, this.defaultRate);
      });
      this.next = { digests, found };
      this.last = found.catch(() => {});
    }
    this.next.digests.push(digest);
    return (await this.next.found).get(digest);
  }
}
