// Prepares the statements that are built at run time, such as searches, whose number has no bound. Each connection keeps
// the ones that it ran last, by their text, and closes the others.
import { LRUCache } from "lru-cache";
import type pg from "pg";
import { queryAfter } from "../postgres/pg-internals.js";

/** A prepared search takes about 200 KB of the database's memory. */
export const MAX_CACHED_STATEMENTS = 40;
/** A longer statement is unlikely to recur, and its plan would be large. */
const MAX_CACHED_CHARACTERS = 12_000;

/** This returns no rows. Outside a transaction, the settings end with the statement that is sent along with it. */
const SET_LOCAL = {
  name: "set_local",
  text: "select from json_each_text($1) where set_config(key, value, true) is null",
};

/** As the last of a statement's parameters, this asks for the cache, and gives the settings to plan and run it under. */
export class LocalSettings {
  readonly json: string;

  constructor(settings: Record<string, string>) {
    this.json = JSON.stringify(settings);
  }
}

const caches = new WeakMap<pg.Client, StatementCache>();

export class StatementCache {
  private readonly evicted: string[] = [];
  private readonly names = new LRUCache<string, string>({
    max: MAX_CACHED_STATEMENTS,
    dispose: (name) => this.evicted.push(name),
  });
  private namedCount = 0;
  private canSetLocal = false;

  private constructor(private readonly client: pg.Client) {}

  static of(client: pg.Client): StatementCache {
    if (!caches.has(client)) caches.set(client, new StatementCache(client));
    return caches.get(client) as StatementCache;
  }

  /** Applies the settings and runs the statement, in one round trip. */
  async query(text: string, values: unknown[], settings: LocalSettings): Promise<pg.QueryResult> {
    if (!this.canSetLocal) await this.client.query({ ...SET_LOCAL, values: ["{}"] });
    this.canSetLocal = true;
    const name = this.nameOf(text);
    const first = { name: SET_LOCAL.name, values: [settings.json] };
    return queryAfter(this.client, { close: this.evicted.splice(0), first }, { name, text, values });
  }

  private nameOf(text: string): string | undefined {
    if (text.length > MAX_CACHED_CHARACTERS) return undefined;
    const known = this.names.get(text);
    if (known) return known;
    const name = `cached_${++this.namedCount}`;
    this.names.set(text, name);
    return name;
  }
}
