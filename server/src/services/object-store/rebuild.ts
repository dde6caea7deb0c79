import { sql } from "kysely";
import { liftTimeLimit } from "../../platform/db/database.js";
import { readBatches } from "../../platform/db/sql/cursor.js";
import type { ObjectRow } from "./objects.js";
import { Path } from "./paths.js";
import type { Store } from "./store.js";
import { flushObjects } from "./write/flush.js";

/**
 * Derives a site's search terms, index entries and search indexes from its objects again. It bypasses staging, so no rule or hook runs,
 * and it records no change: fields, sizes, etags and times stay, and so does the use of the quota.
 */
export function rebuildSearchTerms(store: Store, siteId: number): Promise<void> {
  return store.write({ siteId }, async (session) => {
    const { tx, catalog } = session;
    await liftTimeLimit(tx);
    await sql`delete from index_entries where site_id = ${siteId}`.execute(tx);
    await session.searchIndex.drop();
    const columns = sql`path, size, fields, etag, create_time, update_time`;
    const source = sql`from objects where site_id = ${siteId} order by key`;
    for await (const rows of readBatches<ObjectRow & { size: number }>(tx, columns, sql`size`, source)) {
      const objects = rows.map(({ size, ...row }) => {
        const path = Path.trusted(row.path);
        const [json, definition] = [JSON.stringify(row.fields), catalog.covering(path.up)];
        return { path, row, json, size, definition, stored: row, isIndexed: false };
      });
      await flushObjects(session, objects, [], { checksUnique: false });
    }
    await session.rebuildServices();
  });
}
