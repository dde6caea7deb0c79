// Erases the earlier values of deleted objects from the change feed. The deletions themselves stay, so a watcher that
// resumes from an old token still ends up with the right state.
import { sql } from "kysely";
import { liftTimeLimit } from "../../platform/db/database.js";
import { deleteInSlices } from "../../platform/db/sql/cursor.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { beneath, startsAs } from "./path-sql.js";
import { ANY_ID, KEY_CHARACTERS, Path } from "./paths.js";
import { eraseResults } from "./write/request-records.js";
import type { WriteSession } from "./write/session.js";

/** Erases the values at and beneath an object that is being deleted, from the feed and from stored request results. */
export async function eraseHistory(session: WriteSession, path: Path, through = session.lastChange): Promise<void> {
  const { tx, siteId } = session;
  const max = sql.lit(KEY_CHARACTERS);
  // `key` is the expression that the index changes_by_path has.
  const logged = sql`(
    select number, path, left(path, ${max}) as key from changes where site_id = ${siteId} and fields is not null
  ) c`;
  const inTree = (changes: Fragment) => sql`
    select number from ${changes} where key = left(${path.text}, ${max}) and path = ${path.text}
    union all select number from ${changes} where ${beneath("c", sql`${path.prefix}::text`)} offset 0`;
  const numbers = sql`select number from (${inTree(logged)}) found where number <= ${through}`;
  await deleteInSlices(tx, "changes", sql`site_id = ${siteId} and number = any(array(${numbers}))`);
  const deletions = sql`(
    select number, path, left(path, ${max}) as key from changes where site_id = ${siteId} and fields is null and previous is not null
  ) c`;
  await sql`update changes set previous = null
    where site_id = ${siteId} and number <= ${through} and number = any(array(${inTree(deletions)}))`.execute(tx);
  await eraseResults(session, path);
}

/** Erases the history of each deleted object of a collection whose deletion is still in the change log. */
export async function eraseHistoryOfDeleted(session: WriteSession, collection: Path): Promise<void> {
  await liftTimeLimit(session.tx);
  const { rows } = await sql<{ path: string; number: number }>`
    select path, max(number) as number from changes c
    where site_id = ${session.siteId} and fields is null and ${startsAs("c", collection.child(ANY_ID))}
      and split_part(path, '/', ${sql.lit(collection.parts.length + 3)}) = '' group by path
  `.execute(session.tx);
  for (const { path, number } of rows) await eraseHistory(session, Path.trusted(path), number);
}
