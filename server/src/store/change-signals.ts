import type { Database, Sql } from "../db/database.js";
import { Feed } from "../feed/feed.js";
import { type ChangeEvent, changeLog } from "./change-log.js";

/** Holds the store's feed, which is made for its first consumer, and tells it of commits. */
export class ChangeSignals {
  private feed: Feed<ChangeEvent> | undefined;

  constructor(readonly sql: Sql) {}

  feedOn(database: Database): Feed<ChangeEvent> {
    this.feed ??= new Feed(changeLog(database));
    return this.feed;
  }

  announce(siteId: number, _lastChange: number): void {
    this.feed?.notify(siteId);
  }
}
