// Writes the uses of sessions that arrive together in one statement, and so with one sync of the disk.
import { type Database, prepared } from "../../../platform/db/database.js";
import { batchLoader, byOrdinal } from "../../../platform/db/sql/batch-loader.js";
import type { SessionKey } from "./lookup.js";

/** Times are in milliseconds since 1970. `seen` is the last use that the check found, which must still be stored. */
export interface SessionUse extends SessionKey {
  seen: number;
  now: number;
  expires: number;
  verifiedUntil: number | undefined;
}

// A null `verified_until` stays null, so that a soft logout since the look-up is not undone.
const updateEach = (name: string, lock: string) =>
  prepared<{ ordinal: number }>(
    name,
    `update sessions s set seen_time = used.time, expire_time = used.expires,
      verified_until = case when s.verified_until is not null then used.verified_until end
    from unnest($1::int[], $2::bytea[], $3::timestamptz[], $4::timestamptz[], $5::timestamptz[], $6::timestamptz[])
        with ordinality as used (site_id, digest, seen, time, expires, verified_until, ordinal),
      lateral (select site_id, digest from sessions where site_id = used.site_id and digest = used.digest
        and seen_time = used.seen for no key update ${lock}) held
    where s.site_id = held.site_id and s.digest = held.digest returning ordinal::int`,
  );
const updateUnlocked = updateEach("record_session_uses", "skip locked");
const updateWaiting = updateEach("record_session_use", "");

/** A batch skips locked sessions, so it can neither deadlock nor hold up the others. Each then waits by itself. */
export function useRecorder(database: Database): (use: SessionUse) => Promise<void> {
  const inBatch = batchLoader(async (uses: SessionUse[]) =>
    byOrdinal(await updateUnlocked(database.sql, toColumns(uses)), uses.length),
  );
  return async (use) => {
    if (!(await inBatch(use))) await updateWaiting(database.of(use.siteId).sql, toColumns([use]));
  };
}

function toColumns(uses: SessionUse[]): unknown[][] {
  const times = (["seen", "now", "expires", "verifiedUntil"] as const).map((name) =>
    uses.map(({ [name]: time }) => (time ? new Date(time) : null)),
  );
  return [uses.map(({ siteId }) => siteId), uses.map(({ digest }) => digest), ...times];
}
