// Blobs are immutable files that rows refer to by a `blob_id`. Triggers count the references.
//
// A file is listed as unreferenced, in the table `loose_files`, from before it is written until a row refers to it, and
// again once nothing has used it for the grace period. The collector deletes what that table lists, so a crash leaves
// nothing behind. Equal bytes that are stored after their blob was collected get a new id, so a deletion never races a write.
import { randomUUID } from "node:crypto";
import type { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { sql } from "kysely";
import { type Database, prepared } from "../db/database.js";
import {
  type Borrowed,
  type Contents,
  type FileStore,
  failStorage,
  hashOf,
  sizeOf,
  storageFailed,
} from "./file-store.js";

const COLLECT_BATCH_SIZE = 200;
/** A new file is safe from the collector for this time, which is longer than any write takes. */
const WRITE_SECONDS = 3600;

export interface Blob {
  id: string;
  /** The SHA-256 hash of the contents, in hex. */
  digest: string;
  size: number;
}

/** The SQL condition, on a row of `loose_files`, that the collector cannot have started to delete its file. */
const IS_NOT_BEING_COLLECTED = "delete_time > now() + interval '1 minute'";

/** Returns the SQL that takes over newly written files, and yields the `id` of each that the collector has not reached. */
export const adoptFiles = (ids: string) =>
  `delete from loose_files where id = any(${ids}) and ${IS_NOT_BEING_COLLECTED} returning id`;

/** Returns the SQL that hands newly written files to the collector at once. */
export const discardFiles = (ids: string) => `update loose_files set delete_time = now() where id = any(${ids})`;

export const writeTookTooLong = () =>
  storageFailed(new Error("a write took so long that its file may have been collected"));

const insertUnreferenced = prepared(
  "insert_loose_files",
  `insert into loose_files select unnest($2::uuid[]), $1, now() + make_interval(secs => ${WRITE_SECONDS})`,
);

/** Returns a file's key. Each site's files are spread over 256 folders. */
export const keyOf = (siteId: number, id: string) => `${siteId}/${id.slice(0, 2)}/${id}`;

export class Blobs {
  constructor(
    private readonly database: Database,
    private readonly files: FileStore,
    private readonly graceSeconds: number,
  ) {}

  /** Stores the contents durably. The blob is collected unless a row refers to it within the grace period. */
  async put(siteId: number, contents: Contents): Promise<Blob> {
    const digest = await digestOf(contents);
    const size = sizeOf(contents);
    const known = await sql<{ id: string }>`
      update blobs set use_time = now() where site_id = ${siteId} and digest = ${digest} returning id
    `.execute(this.database.sql);
    if (known.rows[0]) {
      await this.restoreIfLost(siteId, known.rows[0].id, contents);
      return { id: known.rows[0].id, digest, size };
    }

    const id = randomUUID();
    await this.writeUnreferenced(siteId, [{ id, contents, durable: true }]);
    // If another call has stored the same bytes meanwhile, this file stays unreferenced, and is collected.
    const { rows } = await sql<{ id: string }>`
      with loose as (select id from loose_files where id = ${id} and ${sql.raw(IS_NOT_BEING_COLLECTED)}),
      kept as (
        insert into blobs (id, site_id, digest, size) select id, ${siteId}, ${digest}, ${size} from loose
        on conflict (site_id, digest) do update set use_time = now() returning id
      ),
      settled as (delete from loose_files where id in (select id from kept))
      select id from kept
    `.execute(this.database.sql);
    if (!rows[0]) throw writeTookTooLong();
    return { id: rows[0].id, digest, size };
  }

  /** Writes files under new ids. Each is collected unless a table takes it out of `loose_files`. */
  async writeUnreferenced(
    siteId: number,
    files: { id: string; contents: Contents; durable: boolean }[],
  ): Promise<void> {
    await insertUnreferenced(this.database.sql, [siteId, files.map(({ id }) => id)]);
    const writes = files.map(({ id, contents, durable }) => this.files.write(keyOf(siteId, id), contents, { durable }));
    await Promise.all(writes).catch(failStorage);
  }

  /** Reads from `start` up to `end`. Returns undefined if the file has been deleted. */
  read(siteId: number, id: string, start: number, end: number): Promise<Readable | undefined> {
    return this.files.read(keyOf(siteId, id), start, end).catch(failStorage);
  }

  borrow(siteId: number, id: string): Promise<Borrowed> {
    return this.files.borrow(keyOf(siteId, id)).catch(failStorage);
  }

  /** Deletes the blobs that nothing has used for the grace period, and the files that failed writes left. */
  async collect(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const unreferenced = await sql`
        with unused as (
          delete from blobs where id in (
            select id from blobs where uses = 0 and use_time < now() - make_interval(secs => ${this.graceSeconds})
            limit ${COLLECT_BATCH_SIZE} for update skip locked
          ) returning id, site_id
        )
        insert into loose_files select id, site_id, now() from unused
      `.execute(this.database.sql);
      const { rows } = await sql<{ id: string; site_id: number }>`
        select id, site_id from loose_files where delete_time <= now() order by delete_time limit ${COLLECT_BATCH_SIZE}
      `.execute(this.database.sql);
      if (!rows.length && !unreferenced.numAffectedRows) return;
      await this.remove(rows);
    }
  }

  /** A row can outlast its file, as after a restore that skipped lost files. */
  private async restoreIfLost(siteId: number, id: string, contents: Contents): Promise<void> {
    const file = await this.read(siteId, id, 0, Math.min(1, sizeOf(contents)));
    if (file) await buffer(file).catch(failStorage);
    else await this.files.write(keyOf(siteId, id), contents).catch(failStorage);
  }

  private async remove(files: { id: string; site_id: number }[]): Promise<void> {
    const removed: string[] = [];
    try {
      for (const { id, site_id } of files) {
        await this.files.remove(keyOf(site_id, id));
        removed.push(id);
      }
    } catch (error) {
      // The file goes to the back of the queue, as it would otherwise block the deletion of all others.
      const failed = files[removed.length]?.id;
      await sql`update loose_files set delete_time = now() where id = ${failed}`.execute(this.database.sql);
      throw error;
    } finally {
      await sql`delete from loose_files where id = any(${removed}::uuid[])`.execute(this.database.sql);
    }
  }
}

export const digestOf = async (contents: Contents): Promise<string> =>
  (await hashOf("sha256", contents)).toString("hex");
