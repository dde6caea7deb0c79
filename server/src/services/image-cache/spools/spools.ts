import { sql } from "kysely";
import { type PutSpoolRequest, Spool, type SpoolSource, type SpoolStatus } from "#gen/image_spools.js";
import type { Caller, Context } from "../../../api/caller.js";
import { toDuration } from "../../../api/duration.js";
import { required } from "../../../api/errors.js";
import { checkLimit } from "../../../api/limits.js";
import type { PageRequest } from "../../../api/paging.js";
import { etagOf } from "../../../api/replacing.js";
import { countFitting } from "../../../api/wire-size.js";
import { liftTimeLimit, type Tx } from "../../../platform/db/database.js";
import { lockUntilCommit } from "../../../platform/db/sql/advisory-locks.js";
import type { GrabTasks } from "../grabs/tasks.js";
import type { ImageCacheHost } from "../host.js";
import { counterColumns, type SpoolDefinition, settingsOf, withDefaults } from "./definition.js";
import type { Pool } from "./pool.js";
import { checkSpoolReplacement } from "./replacement.js";
import { checkSource, redactedSource } from "./source.js";
import { findSpool, lockSpool, type SpoolKey, type SpoolRow, selectSpool, updateSpool } from "./tables.js";
import { droppedWords, readWords, replaceWords, type Words } from "./words.js";

export const SOURCE_PURPOSE = "spool source";

/** Manages the definitions of spools, and their counters. */
export class Spools {
  constructor(
    private readonly host: ImageCacheHost,
    private readonly pool: Pool,
  ) {}

  async put(request: PutSpoolRequest, context: Context) {
    const { caller } = context;
    const { database, keyring, workers } = this.host;
    const definition = withDefaults(request.spool, this.host.limits);
    const { source, ...spool } = definition;
    const key = { site_id: caller.site.id, name: spool.name };
    const counters = request.counters && counterColumns(request.counters);
    await checkSource(this.host, source, context);
    const words =
      request.dictionary && (await workers.runner<GrabTasks>()("heavy", "readDictionary", request.dictionary, context));
    const columns = {
      definition: Buffer.from(Spool.encode({ ...spool, source: undefined }).finish()),
      source: keyring.seal(SOURCE_PURPOSE, source, [key.site_id, key.name]),
      ...counters,
    };
    const evicted = await database.transaction(async (tx) => {
      // A new spool has no row to lock yet.
      await lockUntilCommit(tx, "spools", key.site_id);
      const stored = await selectSpool(tx, key).forUpdate().executeTakeFirst();
      checkSpoolReplacement(stored && (await this.toReplace(tx, stored, words, request)), definition, request);
      if (stored) await updateSpool(tx, key).set(columns).execute();
      else {
        required(words, "dictionary");
        await this.checkCount(tx, key.site_id);
        await tx
          .insertInto("spools")
          .values({ ...key, ...columns })
          .execute();
      }
      const row = await findSpool(tx, key);
      if (words) await replaceWords(tx, row, words);
      await liftTimeLimit(tx);
      return this.pool.evict(tx, row, spool.maxUsedBytes);
    });
    await this.pool.dropResults(key.site_id, evicted);
    return this.get(key);
  }

  async get(key: SpoolKey) {
    return this.describe(await findSpool(this.host.database.sql, key));
  }

  async list(request: PageRequest, caller: Caller) {
    const { database, pager } = this.host;
    const { rows, nextPageToken } = await pager.page(request, {
      boundTo: ["spools", caller.site.id],
      fetch: (after: string | undefined, count) =>
        database.sql
          .selectFrom("spools")
          .selectAll()
          .where("site_id", "=", caller.site.id)
          .where("name", ">", after ?? "")
          .orderBy("name")
          .limit(count)
          .execute(),
      cursor: (row) => row.name,
      countFitting,
    });
    return { spools: rows.map((row) => redacted(this.definitionOf(row))), nextPageToken };
  }

  async listWords(key: SpoolKey, request: PageRequest) {
    const { database, pager } = this.host;
    const { rows, nextPageToken } = await database.snapshot(async (tx) =>
      pager.page(request, {
        boundTo: ["spool words", key.site_id, key.name, (await findSpool(tx, key)).words_digest],
        fetch: (after: number | undefined, count) => readWords(tx, key, (after ?? -1) + 1, count),
        cursor: ({ index }) => index,
      }),
    );
    return { words: rows.map(({ word }) => word), nextPageToken };
  }

  async delete(key: SpoolKey): Promise<void> {
    const evicted = await this.host.database.transaction(async (tx) => {
      const row = await lockSpool(tx, key);
      await liftTimeLimit(tx);
      const ids = await this.pool.evict(tx, row, 0);
      await tx.deleteFrom("spools").where("site_id", "=", key.site_id).where("name", "=", key.name).execute();
      return ids;
    });
    await this.pool.dropResults(key.site_id, evicted);
  }

  /** Counts a run, and returns the definition that it uses. */
  async beginRun(key: SpoolKey): Promise<SpoolDefinition> {
    const row = await this.host.database.transaction(async (tx) => {
      const found = await lockSpool(tx, key);
      const now = new Date();
      const first = found.first_run_time && found.first_run_time < now ? found.first_run_time : now;
      await updateSpool(tx, key)
        .set({ run_count: found.run_count + 1, first_run_time: first, last_run_time: now })
        .execute();
      return found;
    });
    return this.definitionOf(row);
  }

  private async toReplace(tx: Tx, row: SpoolRow, words: Words | undefined, { etag, replace }: PutSpoolRequest) {
    const wordsChange = words !== undefined && words.digest !== row.words_digest;
    return {
      definition: this.definitionOf(row),
      counters: statusOf(row).counters,
      etag: this.describe(row).etag,
      wordsChange,
      // Reading a large dictionary takes a while, and is needless where the request may drop words.
      droppedWords: wordsChange && !etag && !replace ? await droppedWords(tx, row, words) : [],
    };
  }

  /** The etag leaves out the secrets, because guesses could otherwise be checked against it. */
  private describe(row: SpoolRow): { spool: Spool; status: SpoolStatus; etag: string } {
    const spool = redacted(this.definitionOf(row));
    return { spool, status: statusOf(row), etag: etagOf([spool, row.words_digest]) };
  }

  private definitionOf(row: SpoolRow): SpoolDefinition {
    const source = this.host.keyring.open<SpoolSource>(SOURCE_PURPOSE, row.source, [row.site_id, row.name]);
    if (!source) throw new Error(`the spool ${row.name} cannot be decrypted`);
    return { ...settingsOf(row), source };
  }

  private async checkCount(tx: Tx, siteId: number): Promise<void> {
    const query = tx.selectFrom("spools").select(sql<number>`count(*)`.as("count"));
    const { count } = await query.where("site_id", "=", siteId).executeTakeFirstOrThrow();
    checkLimit(this.host.limits, "spools", count + 1, "the number of the site's spools");
  }
}

const redacted = (spool: SpoolDefinition): Spool => ({ ...spool, source: redactedSource(spool.source) });

function statusOf(row: SpoolRow): SpoolStatus {
  const [firstRunTime, lastRunTime] = [row.first_run_time ?? undefined, row.last_run_time ?? undefined];
  return {
    counters: { runCount: row.run_count, addedCount: row.added_count, firstRunTime, lastRunTime },
    uptime: firstRunTime && lastRunTime && between(firstRunTime, lastRunTime),
    lag: lastRunTime && between(lastRunTime, new Date()),
    imageCount: row.image_count,
    usedBytes: row.used_bytes,
    wordCount: row.word_count,
    unusedWordCount: row.word_count - (settingsOf(row).consume ? row.drawn % row.word_count : 0),
  };
}

function between(start: Date, end: Date) {
  return toDuration(Math.max(0, end.getTime() - start.getTime()));
}
