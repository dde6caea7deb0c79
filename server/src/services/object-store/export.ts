import { sql } from "kysely";
import type { ExportResponse } from "#gen/object_store.js";
import type { Context } from "../../api/caller.js";
import { notFound } from "../../api/errors.js";
import { splitToFit } from "../../api/wire-size.js";
import type { Tx } from "../../platform/db/database.js";
import { BATCH_BYTES, readBatches } from "../../platform/db/sql/cursor.js";
import { epochMs, type Fragment } from "../../platform/db/sql/fragments.js";
import { Access, isRestricted, requireOverlap } from "./access/access.js";
import { viewOf } from "./access/change-filter.js";
import { currentPosition, ensureState } from "./change-log.js";
import { isLive } from "./expiry.js";
import { settleExpiredTargets } from "./housekeeping.js";
import { rangesBeneath } from "./key-ranges.js";
import { toStoredObject } from "./objects.js";
import { fixedStart, startsAs } from "./path-sql.js";
import type { Path } from "./paths.js";
import type { Store } from "./store.js";
import { resumeToken } from "./watch.js";

/** The fields stay JSON text, and the times numbers, until they are sent. */
interface Row {
  path: string;
  fields: string;
  etag: string;
  created: number;
  updated: number;
}

export async function* exportObjects(
  store: Store,

  { caller, signal }: Context,
  path: Path,
): AsyncIterable<ExportResponse> {
  const siteId = caller.site.id;
  requireOverlap(caller, path);
  const isOneObject = path.isObject && !path.isPattern;
  if (isOneObject && !isRestricted(caller) && !(await store.get(siteId, path))) throw notFound("object", path.text);
  await ensureState(store.database.sql, siteId);
  await settleExpiredTargets(store, siteId, signal);
  const progress = { exportedCount: 0, totalCount: 0, resumeToken: "" };
  const batches = store.diskBuffers.ofSnapshot<Row[]>(siteId, (add) =>
    store.database.of(siteId).snapshot(async (tx) => {
      const access = isRestricted(caller)
        ? new Access(caller, await store.snapshots.catalogIn(tx, siteId), store.limits)
        : undefined;
      const view = access && viewOf(access, path);
      progress.resumeToken = resumeToken(store, siteId, path, { ...(await currentPosition(tx, siteId)), view });
      for await (const rows of readTree(tx, siteId, path, store.limits.batch_objects, access)) {
        signal.throwIfAborted();
        progress.totalCount += rows.length;
        // A hidden object with nothing readable beneath it looks like a missing one.
        if (access && isOneObject && !path.isRoot && !progress.totalCount) throw notFound("object", path.text);
        await add(rows);
      }
    }),
  );
  for await (const rows of batches) {
    const objects = rows.map((row) =>
      toStoredObject({
        ...row,
        fields: JSON.parse(row.fields),
        create_time: new Date(row.created),
        update_time: new Date(row.updated),
      }),
    );
    for (const part of splitToFit(objects)) {
      progress.exportedCount += part.length;
      yield { objects: part, ...progress };
    }
  }
}

/** Yields at least one batch. Batches span ranges, so only the last has fewer than `maxRows` rows and BATCH_BYTES. */
async function* readTree(
  tx: Tx,
  siteId: number,
  pattern: Path,
  maxRows: number,
  access: Access | undefined,
): AsyncIterable<Row[]> {
  const columns = sql`path, fields::text, etag, ${sql.raw(epochMs("create_time"))} as created,
    ${sql.raw(epochMs("update_time"))} as updated`;
  let batch: Row[] = [];
  let bytes = 0;
  const readable = access?.sql("read", pattern, "o") ?? sql`true`;
  for await (const range of rangesOfTree(tx, siteId, pattern)) {
    const objects = sql`from objects o where ${range} and ${isLive("o", siteId)} and ${readable} order by path`;
    for await (const rows of readBatches<Row>(tx, columns, sql`size`, objects)) {
      for (const row of rows) {
        if (batch.length && (batch.length === maxRows || bytes + row.fields.length > BATCH_BYTES)) {
          yield batch;
          [batch, bytes] = [[], 0];
        }
        batch.push(row);
        bytes += row.fields.length;
      }
    }
  }
  yield batch;
}

/** Yields conditions on the table `o` that together cover the objects at and beneath a pattern, in path order. */
async function* rangesOfTree(tx: Tx, siteId: number, pattern: Path): AsyncIterable<Fragment> {
  // The root's own path is its prefix, so it lies in the first range.
  if (!pattern.isPattern && !pattern.isRoot) yield sql`site_id = ${siteId} and key = ${pattern.key}`;
  for await (const range of rangesBeneath(tx, siteId, fixedStart(pattern), "asc"))
    yield pattern.isPattern ? sql`${range} and ${startsAs("o", pattern)}` : range;
}
