// A token that a login has replaced is dead. But a browser's requests that left before the new cookie
// arrived still carry it, and an answer that cleared their cookie would wipe the new one.
import type { Tx } from "../../../platform/db/database.js";
import type { Realm } from "../realm.js";

const REMEMBERED_MS = 60_000;

export async function noteReplaced(realm: Realm, tx: Tx, digest: Buffer, successor: Buffer): Promise<void> {
  await tx
    .insertInto("replaced_tokens")
    .values({ site_id: realm.siteId, digest, successor, expire_time: new Date(Date.now() + REMEMBERED_MS) })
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

/** A double click sends two logins with one token. The browser keeps the second's cookie, which needs the cart too. */
export function heldBySuccessor(realm: Realm, tx: Tx, digest: Buffer, accountId: number) {
  return tx
    .selectFrom("replaced_tokens as replaced")
    .innerJoin("sessions", (join) =>
      join.onRef("sessions.site_id", "=", "replaced.site_id").onRef("sessions.digest", "=", "replaced.successor"),
    )
    .select(["sessions.data", "sessions.messages"])
    .where("replaced.site_id", "=", realm.siteId)
    .where("replaced.digest", "=", digest)
    .where("replaced.expire_time", ">", new Date())
    .where("sessions.account_id", "=", accountId)
    .executeTakeFirst();
}
