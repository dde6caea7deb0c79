import { sql } from "kysely";
import type { ExportResponse } from "#gen/object_store.js";
import { readBatches } from "../db/cursor.js";
import { epochMs } from "../db/fragments.js";
import type { DiskBuffers } from "../disk-buffers.js";
import { notFound } from "../errors.js";
import { splitToFit } from "../wire-size.js";
import { isLive } from "./expiry.js";
import { toStoredObject } from "./objects.js";
import { inTree } from "./path-sql.js";
import type { Path } from "./paths.js";
import type { Store } from "./store.js";
import { ensureState, presentPosition, resumeToken } from "./watch.js";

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
  diskBuffers: DiskBuffers,
  siteId: number,
  path: Path,
  signal: AbortSignal,
): AsyncIterable<ExportResponse> {
  if (path.isObject && !path.isPattern && !(await store.get(siteId, path))) throw notFound("object", path.text);
  await ensureState(store.database.sql, siteId);
  const progress = { exportedCount: 0, totalCount: 0, resumeToken: "" };
  const batches = diskBuffers.ofSnapshot<Row[]>(siteId, (add) =>
    store.database.of(siteId).snapshot(async (tx) => {
      progress.resumeToken = resumeToken(store, siteId, path, await presentPosition(tx, siteId));
      const columns = sql`path, fields::text, etag, ${sql.raw(epochMs("create_time"))} as created,
        ${sql.raw(epochMs("update_time"))} as updated`;
      const objects = sql`from objects o where site_id = ${siteId} and ${inTree("o", path)}
        and ${isLive("o", siteId)} order by path`;
      for await (const rows of readBatches<Row>(tx, columns, sql`size`, objects, store.limits.batch_objects)) {
        signal.throwIfAborted();
        progress.totalCount += rows.length;
        await add(rows);
      }
      if (!progress.totalCount) await add([]);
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
