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

const USES = `unnest($1::int[], $2::bytea[], $3::timestamptz[], $4::timestamptz[], $5::timestamptz[], $6::timestamptz[])
  with ordinality as used (site_id, digest, seen, time, expires, verified_until, ordinal)`;
// A null `verified_until` stays null, so that a soft logout since the look-up is not undone.
const UPDATE = `update sessions s set seen_time = used.time, expire_time = used.expires,
  verified_until = case when s.verified_until is not null then used.verified_until end from ${USES}`;

// The join is by ctid, as one by the key could be planned as a scan of all sessions.
const updateUnlocked = prepared<{ ordinal: number }>(
  "record_session_uses",
  `${UPDATE}, lateral (
    select ctid from sessions where site_id = used.site_id and digest between used.digest and used.digest
      and seen_time = used.seen order by digest limit 1 for no key update skip locked
  ) held where s.ctid = held.ctid returning ordinal::int`,
);

const updateOne = prepared(
  "record_session_use",
  `${UPDATE} where s.site_id = $1[1] and s.digest = $2[1] and s.seen_time = used.seen`,
);

/** A batch skips locked sessions, so it can neither deadlock nor hold up the others. Each then waits by itself. */
export function useRecorder(database: Database): (use: SessionUse) => Promise<void> {
  const inBatch = batchLoader(async (uses: SessionUse[]) =>
    byOrdinal(await updateUnlocked(database.sql, toColumns(uses)), uses.length),
  );
  return async (use) => {
    if (!(await inBatch(use))) await updateOne(database.of(use.siteId).sql, toColumns([use]));
  };
}

function toColumns(uses: SessionUse[]): unknown[][] {
  const times = (["seen", "now", "expires", "verifiedUntil"] as const).map((name) =>
    uses.map(({ [name]: time }) => (time ? new Date(time) : null)),
  );
  return [uses.map(({ siteId }) => siteId), uses.map(({ digest }) => digest), ...times];
}
