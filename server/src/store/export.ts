import { sql } from "kysely";
import type { ExportResponse } from "#gen/object_store.js";
import { liftTimeLimit, type Tx } from "../db/database.js";
import { notFound } from "../errors.js";
import type { Spools } from "../spool.js";
import { splitToFit } from "../wire-size.js";
import { toStoredObject } from "./objects.js";
import { inTree, type Path } from "./paths.js";
import type { Store } from "./store.js";
import { ensureState, presentPosition, resumeToken } from "./watch.js";

/** With one object of any size, or with several of this size together, a response fits one ImportRequest. */
const BATCH_BYTES = 2 ** 20;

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
  spools: Spools,
  siteId: number,
  path: Path,
  signal: AbortSignal,
): AsyncIterable<ExportResponse> {
  if (path.isObject && !path.isPattern && !(await store.get(siteId, path))) throw notFound("object", path.text);
  await ensureState(store.database.sql, siteId);
  const progress = { exportedCount: 0, totalCount: 0, resumeToken: "" };
  const batches = spools.through<Row[]>(siteId, (add) =>
    store.database.snapshot(async (tx) => {
      progress.resumeToken = resumeToken(store, siteId, path, await presentPosition(tx, siteId));
      for await (const rows of readBatches(tx, siteId, path, Math.min(store.limits.batch_objects, 1000))) {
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

/** A second cursor runs ahead with the sizes alone, so that a fetch never brings more than a batch. */
async function* readBatches(tx: Tx, siteId: number, path: Path, mostObjects: number): AsyncIterable<Row[]> {
  const objects = sql`from objects o where site_id = ${siteId} and ${inTree("o", path)} order by path`;
  await liftTimeLimit(tx);
  await sql`declare sizes no scroll cursor for select size ${objects}`.execute(tx);
  await sql`
    declare contents no scroll cursor for
    select path, fields::text, etag, (extract(epoch from create_time) * 1000)::bigint as created,
      (extract(epoch from update_time) * 1000)::bigint as updated ${objects}
  `.execute(tx);
  const fetch = async <Fetched>(count: number, cursor: string) =>
    (await sql<Fetched>`fetch ${sql.lit(count)} from ${sql.id(cursor)}`.execute(tx)).rows;

  for (
    let sizes = await fetch<{ size: number }>(mostObjects, "sizes");
    sizes.length;
    sizes = await fetch(mostObjects, "sizes")
  ) {
    let [count, bytes] = [0, 0];
    for (const { size } of sizes) {
      if (count && bytes + size > BATCH_BYTES) {
        yield fetch<Row>(count, "contents");
        [count, bytes] = [0, 0];
      }
      count++;
      bytes += size;
    }
    yield fetch<Row>(count, "contents");
  }
}
