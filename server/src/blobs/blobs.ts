import { createHash, randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { setImmediate as nextTurn } from "node:timers/promises";
import { sql } from "kysely";
import type { Database } from "../db/database.js";
import { type Borrowed, type Contents, type FileStore, storageFailed } from "./file-store.js";

const HASHED_AT_ONCE = 2 ** 20;
const COLLECTED_AT_ONCE = 200;
/** Longer than any write takes. */
const WRITE_SECONDS = 3600;

export interface Blob {
  id: string;
  /** SHA-256, in hex. */
  digest: string;
  size: number;
}

/** Spread over 256 folders a site. */
const keyOf = (siteId: number, id: string) => `${siteId}/${id.slice(0, 2)}/${id}`;

/**
 * Files that rows refer to by a `blob_id`, which the database counts. Equal bytes that are stored again after their
 * blob was collected get a new id, so a deletion can never meet a write.
 */
export class Blobs {
  constructor(
    private readonly database: Database,
    private readonly files: FileStore,
    private readonly graceSeconds: number,
  ) {}

  /** Durable once it resolves. It is collected unless a row refers to it within the grace period. */
  async put(siteId: number, contents: Contents): Promise<Blob> {
    const digest = await digestOf(contents);
    const size = contents instanceof Uint8Array ? contents.length : contents.size;
    const known = await sql<{ id: string }>`
      update blobs set use_time = now() where site_id = ${siteId} and digest = ${digest} returning id
    `.execute(this.database.sql);
    if (known.rows[0]) return { id: known.rows[0].id, digest, size };

    const id = randomUUID();
    await sql`
      insert into loose_files values (${id}, ${siteId}, now() + make_interval(secs => ${WRITE_SECONDS}))
    `.execute(this.database.sql);
    await this.files.write(keyOf(siteId, id), contents).catch((error) => Promise.reject(storageFailed(error)));
    // If another call has stored the same bytes meanwhile, this file stays loose.
    const { rows } = await sql<{ id: string }>`
      with loose as (select id from loose_files where id = ${id} and delete_time > now() + interval '1 minute'),
      kept as (
        insert into blobs (id, site_id, digest, size) select id, ${siteId}, ${digest}, ${size} from loose
        on conflict (site_id, digest) do update set use_time = now() returning id
      ),
      settled as (delete from loose_files where id in (select id from kept))
      select id from kept
    `.execute(this.database.sql);
    if (!rows[0]) throw storageFailed(new Error("a write took so long that its file may have been collected"));
    return { id: rows[0].id, digest, size };
  }

  borrow(siteId: number, id: string): Promise<Borrowed> {
    return this.files.borrow(keyOf(siteId, id)).catch((error) => Promise.reject(storageFailed(error)));
  }

  /** Deletes the blobs that nothing has used for the grace period, and what failed writes left. */
  async collect(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const loosened = await sql`
        with unused as (
          delete from blobs where id in (
            select id from blobs where uses = 0 and use_time < now() - make_interval(secs => ${this.graceSeconds})
            limit ${COLLECTED_AT_ONCE} for update skip locked
          ) returning id, site_id
        )
        insert into loose_files select id, site_id, now() from unused
      `.execute(this.database.sql);
      const { rows } = await sql<{ id: string; site_id: number }>`
        select id, site_id from loose_files where delete_time <= now() limit ${COLLECTED_AT_ONCE}
      `.execute(this.database.sql);
      if (!rows.length && !loosened.numAffectedRows) return;
      for (const { id, site_id } of rows) await this.files.remove(keyOf(site_id, id));
      await sql`delete from loose_files where id = any(${rows.map(({ id }) => id)}::uuid[])`.execute(this.database.sql);
    }
  }
}

async function digestOf(contents: Contents): Promise<string> {
  const hash = createHash("sha256");
  if (contents instanceof Uint8Array) {
    for (let at = 0; at < contents.length; at += HASHED_AT_ONCE) {
      if (at) await nextTurn();
      hash.update(contents.subarray(at, at + HASHED_AT_ONCE));
    }
  } else for await (const chunk of createReadStream(contents.path)) hash.update(chunk);
  return hash.digest("hex");
}
