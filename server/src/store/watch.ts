import { sql } from "kysely";
import { type Change, StoredObject, type WatchResponse } from "#gen/object_store.js";
import type { Sql } from "../db/database.js";
import { invalidField, PlinthError, siteDeleted } from "../errors.js";
import { idOf, type ObjectRow, toStoredObject } from "./objects.js";
import { startsAs } from "./path-sql.js";
import type { Path } from "./paths.js";
import type { Store } from "./store.js";

/** What one read looks at and returns, and so what a watcher can hold in memory. */
const WINDOW_CHANGES = 1000;
const WINDOW_BYTES = 2 ** 20;
/** A watcher of a quiet path gets a fresh token this often, lest its last one fall out of retention. */
const REFRESH_MS = 30_000;

/** A place in a site's changes. The epoch tells a restored history from the one that the token saw. */
export interface Position {
  epoch: string;
  number: number;
}

type ChangeRow = Omit<ObjectRow, "fields"> & {
  fields: ObjectRow["fields"] | null;
  number: number;
  created: boolean;
  commit_time: Date;
};

export const resumeToken = ({ keyring }: Store, siteId: number, path: Path, position: Position): string =>
  keyring.seal("resume token", position, [siteId, path.text]);

/** The end of the site's changes. Its row must exist: see `ensureState`. */
export function presentPosition(database: Sql, siteId: number): Promise<Position> {
  return database
    .selectFrom("store_state")
    .select(["epoch", "last_change as number"])
    .where("site_id", "=", siteId)
    .executeTakeFirstOrThrow(siteDeleted);
}

/** Gives a site that was never written to its epoch, without waiting for a writer that holds its row. */
export async function ensureState(database: Sql, siteId: number): Promise<void> {
  await sql`
    insert into store_state (site_id) select ${siteId} where not exists (select from store_state where site_id = ${siteId})
    on conflict do nothing
  `.execute(database);
}

/** Reads the log only as fast as the caller takes it. */
export async function* watch(
  store: Store,
  siteId: number,
  path: Path,
  token: string,
  signal: AbortSignal,
): AsyncIterable<WatchResponse> {
  await ensureState(store.database.sql, siteId);
  const start = token
    ? store.keyring.open<Position>("resume token", token, [siteId, path.text])
    : await presentPosition(store.database.sql, siteId);
  if (!start) throw invalidField("resume_token", "is damaged, or belongs to another path or site");
  const { epoch } = start;
  let sentAt = -Infinity;
  const respond = (number: number, change?: Change) => {
    sentAt = performance.now();
    return { change, resumeToken: resumeToken(store, siteId, path, { epoch, number }) };
  };

  for (let after = start.number; !signal.aborted; ) {
    const { changes, through, last } = await readWindow(store.database.sql, siteId, path, { epoch, number: after });
    if (sentAt === -Infinity) yield respond(after);
    for (const row of changes) yield respond(row.number, toChange(row));
    after = through;
    if (performance.now() - sentAt >= REFRESH_MS) yield respond(after);
    if (after === last) await store.signals.wait(siteId, after, REFRESH_MS, signal);
  }
}

/** One statement, so that pruning cannot come between the check and the read. */
async function readWindow(database: Sql, siteId: number, path: Path, { epoch, number: after }: Position) {
  const { rows } = await sql<ChangeRow & { epoch: string; last_change: number; pruned_through: number; bytes: number }>`
    select epoch, last_change, pruned_through, change.* from store_state left join lateral (
      select *, sum(size) over (order by number) as bytes from changes c
      where site_id = ${siteId} and number > ${after} and number <= ${after + WINDOW_CHANGES} and ${startsAs("c", path)}
    ) change on bytes - size < ${WINDOW_BYTES}
    where store_state.site_id = ${siteId} order by number
  `.execute(database);
  const [state] = rows;
  if (!state) throw siteDeleted();
  const isRestored = state.epoch !== epoch || after > state.last_change;
  if (isRestored || after < state.pruned_through) {
    const cause = isRestored
      ? "the data has been restored since this token"
      : "the changes since this token are no longer kept";
    throw new PlinthError("RESUME_TOKEN_EXPIRED", `${cause}; read the present state again, and watch from there`);
  }
  const changes = rows.filter((row) => row.number !== null);
  const final = changes.at(-1);
  const through =
    final && final.bytes >= WINDOW_BYTES ? final.number : Math.min(after + WINDOW_CHANGES, state.last_change);
  return { changes, through, last: state.last_change };
}

function toChange({ fields, ...row }: ChangeRow): Change {
  if (fields)
    return {
      kind: row.created ? "CHANGE_KIND_CREATED" : "CHANGE_KIND_UPDATED",
      object: toStoredObject({ ...row, fields }),
      commitTime: row.commit_time,
    };
  return {
    kind: "CHANGE_KIND_DELETED",
    object: StoredObject.create({ path: row.path, id: idOf(row.path) }),
    commitTime: row.commit_time,
  };
}
