// Records that a session was used. No check waits long for that, as on the embedded database every write waits for a
// long transaction of any site. The record is then written later, and if it fails the next check tries again.
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { PlinthError } from "../../../api/errors.js";
import type { IdentityCall } from "../call.js";
import { isSession, type LiveSession } from "./live.js";

const MAX_WAIT_MS = 200;

export async function touchSession(call: IdentityCall, session: LiveSession, now: number): Promise<void> {
  // A null stays null, so that a soft logout since the look-up is not undone.
  const verifiedUntil = sql<Date | null>`case when verified_until is not null then ${session.verifiedUntil ? new Date(session.verifiedUntil) : null}::timestamptz end`;
  const update = call.sql
    .updateTable("sessions")
    .set({
      seen_time: new Date(now),
      expire_time: new Date(now + session.lifetime.idleMs),
      verified_until: verifiedUntil,
    })
    .where(isSession(call, session.digest))
    .where("seen_time", "=", new Date(session.seen));
  const touch = call.identity.sessionTouches.join(session.id, () => update.execute());
  try {
    await Promise.race([touch, sleep(MAX_WAIT_MS, undefined, { ref: false })]);
  } catch (error) {
    if (!(error instanceof PlinthError && error.reason === "OVERLOADED")) throw error;
  }
}
