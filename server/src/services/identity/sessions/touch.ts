// Records that a session was used. No check waits long for that, as on the embedded database every write waits for a
// long transaction of any site. The record is then written later, and if it fails the next check tries again.
import { setTimeout as sleep } from "node:timers/promises";
import { PlinthError } from "../../../api/errors.js";
import type { IdentityCall } from "../call.js";
import type { LiveSession } from "./live.js";

const MAX_WAIT_MS = 200;

export async function touchSession(call: IdentityCall, session: LiveSession, now: number): Promise<void> {
  const { identity, siteId } = call;
  const { digest, seen, lifetime } = session;
  // A session that waits for its first factor keeps the time until which that factor would verify it.
  const verifiedUntil = session.needsSecondFactor ? lifetime.verifiedFrom(session.created, now) : session.verifiedUntil;
  const use = { siteId, digest, seen, now, expires: now + lifetime.idleMs, verifiedUntil };
  const touch = identity.sessionTouches.join(session.id, () => identity.recordUse(use));
  try {
    await Promise.race([touch, sleep(MAX_WAIT_MS, undefined, { ref: false })]);
  } catch (error) {
    if (!(error instanceof PlinthError && error.reason === "OVERLOADED")) throw error;
  }
}
