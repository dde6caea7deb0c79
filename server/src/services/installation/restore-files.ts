// Restores the files. `unfinished_restore` lists each before it is written, and no server starts while that table exists.
import { sql } from "kysely";
import { StartupError } from "../../api/errors.js";
import { keyOf } from "../../platform/blobs/blobs.js";
import type { Contents, FileStore } from "../../platform/blobs/file-store.js";
import type { Sql } from "../../platform/db/database.js";
import type { Scratch } from "../../platform/files/scratch.js";
import { BadBackup, type Frame } from "./frames.js";
import { type BlobHead, jsonOf } from "./payloads.js";

/** A larger file passes through the scratch folder. */
const IN_MEMORY_BYTES = 8 * 2 ** 20;

export interface FileTarget {
  connection: Sql;
  files: FileStore;
  /** The location of `files`, which is the bucket's URL or the data folder. */
  storage: string;
  scratch: Scratch;
}

/**
 * Marks the restore as unfinished, and deletes the files that an earlier attempt wrote to this storage. In another storage,
 * files with the same keys may be those of the installation that was backed up.
 */
export async function beginRestore({ connection, files, storage }: FileTarget): Promise<void> {
  await sql`
    create table if not exists unfinished_restore (storage text, key text, primary key (storage, key))
  `.execute(connection);
  const written = sql`from unfinished_restore where storage = ${storage}`;
  for (;;) {
    const { rows } = await sql<{ key: string }>`select key ${written} limit 1000`.execute(connection);
    if (!rows.length) return;
    for (const { key } of rows) await files.remove(key);
    await sql`delete ${written} and key = any(${rows.map(({ key }) => key)}::text[])`.execute(connection);
  }
}

/** Stores the blobs, which come before the first table. */
export async function loadFiles(target: FileTarget, frames: AsyncGenerator<Frame, void>): Promise<void> {
  for await (const frame of frames) {
    if (frame.kind === "T") return;
    if (frame.kind !== "B") continue;
    const blob = jsonOf<BlobHead>(frame);
    if (blob.isLost) continue;
    const staged = blob.size > IN_MEMORY_BYTES ? await target.scratch.create() : undefined;
    try {
      const pieces: Buffer[] = [];
      for (let left = blob.size; left > 0; ) {
        const { value: data } = await frames.next();
        if (data?.kind !== "D") throw new BadBackup(`The backup is damaged: the file ${blob.id} is cut short.`);
        left -= data.payload.length;
        if (staged) await staged.append(data.payload);
        else pieces.push(data.payload);
      }
      await store(target, blob, staged ?? Buffer.concat(pieces));
    } finally {
      await staged?.remove();
    }
  }
}

async function store(target: FileTarget, { siteId, id }: BlobHead, contents: Contents): Promise<void> {
  const { connection, files, storage } = target;
  const key = keyOf(siteId, id);
  if (!/^\d+\/[\da-f]{2}\/[\da-f-]{36}$/.test(key))
    throw new BadBackup("The backup is damaged: a file has no valid id.");
  // Two installations on one storage would delete each other's files.
  const present = await files.read(key, 0, 1);
  present?.destroy();
  if (present)
    throw new StartupError(
      `The storage has the file ${key} already, so another installation may be using it. ` +
        "Restore into a new PLINTH_DATA_DIR, or under a new prefix of PLINTH_S3_URL.",
    );
  await sql`insert into unfinished_restore values (${storage}, ${key})`.execute(connection);
  await files.write(key, contents);
}
