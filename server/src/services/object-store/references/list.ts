import { sql } from "kysely";
import type { ListReferrersRequest, ListReferrersResponse } from "#gen/object_store.js";
import type { Context } from "../../../api/caller.js";
import { invalidField, notFound, required } from "../../../api/errors.js";
import { requirePath } from "../../../api/key-paths.js";
import { countFitting } from "../../../api/wire-size.js";
import { INTERRUPTIBLE, rowByKey } from "../../../platform/db/sql/fragments.js";
import { Access } from "../access/access.js";
import { readableAmong } from "../access/reads.js";
import { isLiveRow } from "../expiry.js";
import { successor } from "../index-entries.js";
import { Path, parsePath } from "../paths.js";
import { lookUpObjects } from "../read.js";
import type { Store } from "../store.js";
import { entryPrefixOf, imageTarget, SiteLinks } from "./links.js";

type Cursor = [entry: string, key: string];

export function listReferrers(
  store: Store,
  { caller }: Context,
  { path: text, imageId, ...page }: ListReferrersRequest,
): Promise<ListReferrersResponse> {
  if (text && imageId) throw invalidField("image_id", "cannot go with path");
  const path = imageId ? undefined : parsePath(required(text, "path"), "path", store.limits, { kind: "object" });
  if (path) requirePath(caller, path.text, "listing an object's referrers");
  const target = path?.text ?? imageTarget(imageId);
  const start = entryPrefixOf(target);
  const siteId = caller.site.id;

  return store.snapshots.read(siteId, async ({ tx, catalog }) => {
    const access = new Access(caller, catalog, store.limits);
    if (path && !path.isRoot) {
      const [row] = await lookUpObjects(tx, [{ siteId, key: path.key }]);
      if (!row || !(await readableAmong({ tx, siteId }, access, [path])).length) throw notFound("object", path.text);
    }
    async function fetch([entry, key]: Cursor = [start.toString("hex"), ""], count: number) {
      const { rows } = await sql<{ entry: Buffer; key: string; path: string }>`
        select e.entry, e.key, o.path from index_entries e, lateral ${sql.raw(rowByKey("objects", "e.site_id", "key", "e.key"))} o
        where e.site_id = ${siteId} and (e.entry, e.key) > (${Buffer.from(entry, "hex")}, ${key}) and e.entry < ${successor(start)}
          and ${INTERRUPTIBLE} and ${sql.raw(isLiveRow("o"))} and ${access.sql("read", new Path([]), "o")}
        order by e.entry, e.key limit ${count}
      `.execute(tx);
      return rows;
    }
    const { rows, nextPageToken } = await store.pager.page(page, {
      boundTo: ["referrers", siteId, target],
      fetch,
      cursor: (row): Cursor => [row.entry.toString("hex"), row.key],
      countFitting: (fetched) => countFitting(fetched, (row) => Buffer.byteLength(row.path)),
    });
    const referrers = rows.flatMap((row) => {
      const link = SiteLinks.of(catalog).ofEntry(row.entry);
      const onDelete = link?.reference?.onDelete ?? "ON_DELETE_RESTRICT";
      return link ? [{ path: row.path, field: link.declared.name, onDelete }] : [];
    });
    return { referrers, nextPageToken };
  });
}
