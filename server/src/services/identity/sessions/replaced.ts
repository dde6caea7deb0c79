// A token that a login has replaced is invalid. But requests that a browser sent before the new cookie arrived still
// carry it, and a response that cleared their cookie would wipe the new one. So it is remembered for a minute.
import type { Tx } from "../../../platform/db/database.js";
import type { IdentityCall } from "../call.js";

const REMEMBERED_MS = 60_000;

export async function recordReplacement(call: IdentityCall, tx: Tx, digest: Buffer, successor: Buffer): Promise<void> {
  await tx
    .insertInto("replaced_tokens")
    .values({ site_id: call.siteId, digest, successor, expire_time: new Date(Date.now() + REMEMBERED_MS) })
    .execute();
}

export async function wasJustReplaced(call: IdentityCall, digest: Buffer): Promise<boolean> {
  const found = await call.sql
    .selectFrom("replaced_tokens")
    .select("site_id")
    .where((row) => row.and({ site_id: call.siteId, digest }))
    .where("expire_time", ">", new Date())
    .executeTakeFirst();
  return !!found;
}

/** A double click sends two logins with one token. The browser keeps the second's cookie, which needs the cart too. */
export function successorContents(call: IdentityCall, tx: Tx, digest: Buffer, accountId: number) {
  return tx
    .selectFrom("replaced_tokens as replaced")
    .innerJoin("sessions", (join) =>
      join.onRef("sessions.site_id", "=", "replaced.site_id").onRef("sessions.digest", "=", "replaced.successor"),
    )
    .select(["sessions.data", "sessions.messages"])
    .where("replaced.site_id", "=", call.siteId)
    .where("replaced.digest", "=", digest)
    .where("replaced.expire_time", ">", new Date())
    .where("sessions.account_id", "=", accountId)
    .executeTakeFirst();
}
