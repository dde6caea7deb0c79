// A token that a login has replaced is dead. But a browser's requests that left before the new cookie
// arrived still carry it, and an answer that cleared their cookie would wipe the new one.
import type { Tx } from "../../db/database.js";
import type { Realm } from "../realm.js";

const REMEMBERED_MS = 60_000;

export async function noteReplaced(realm: Realm, tx: Tx, digest: Buffer): Promise<void> {
  await tx
    .insertInto("replaced_tokens")
    .values({ site_id: realm.siteId, digest, expire_time: new Date(Date.now() + REMEMBERED_MS) })
    .execute();
}

export async function wasJustReplaced(realm: Realm, digest: Buffer): Promise<boolean> {
  const found = await realm.sql
    .selectFrom("replaced_tokens")
    .select("site_id")
    .where((row) => row.and({ site_id: realm.siteId, digest }))
    .where("expire_time", ">", new Date())
    .executeTakeFirst();
  return !!found;
}
