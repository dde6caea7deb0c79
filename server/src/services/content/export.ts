import { sql } from "kysely";
import { ExportContentResponse } from "#gen/content.js";
import type { Context } from "../../api/caller.js";
import type { Tx } from "../../platform/db/database.js";
import { readBatches } from "../../platform/db/sql/cursor.js";
import { earlierDraftColumns, ITEMS_AND_EARLIER_DRAFTS } from "./earlier-drafts.js";
import type { ItemName } from "./names.js";
import type { ReleaseRow } from "./release-log.js";
import type { ContentRepository } from "./repository.js";
import { ITEMS_AND_VERSIONS, toVersion, type VersionRow, versionColumns } from "./versions.js";

export function exportContent(
  { diskBuffers, database, limits }: ContentRepository,
  { caller: { site }, signal }: Context,
): AsyncIterable<ExportContentResponse> {
  return diskBuffers.ofSnapshot(site.id, (add) =>
    database.of(site.id).snapshot(async (tx) => {
      for await (const response of readHistory(tx, site.id, limits.batch_objects)) {
        signal.throwIfAborted();
        await add(response);
      }
    }),
  );
}

async function* readHistory(tx: Tx, siteId: number, maxRows: number): AsyncIterable<ExportContentResponse> {
  const items = sql`from content_items where site_id = ${siteId} order by name, locale`;
  const itemColumns = sql`name, locale, description, instruction, preview_url as "previewUrl"`;
  const itemSize = sql`octet_length(description || instruction || preview_url)`;
  for await (const rows of readBatches<ItemName>(tx, itemColumns, itemSize, items, maxRows))
    yield ExportContentResponse.create({ items: rows });

  const releases = sql`from content_releases where site_id = ${siteId} order by publish_time`;
  for await (const rows of readBatches<ReleaseRow>(tx, sql`*`, sql`octet_length(comment || author)`, releases, maxRows))
    yield ExportContentResponse.create({ releases: rows.map((row) => ({ ...row, publishTime: row.publish_time })) });

  const versions = sql`from ${ITEMS_AND_VERSIONS} where i.site_id = ${siteId} order by i.name, i.locale, v.publish_time`;
  const versionSize = sql`coalesce(octet_length(v.text), 0) + octet_length(v.comment || v.author)`;
  for await (const rows of readBatches<VersionRow>(tx, versionColumns(true), versionSize, versions, maxRows))
    yield ExportContentResponse.create({ versions: rows.map((row) => toVersion(row, false)) });

  const drafts = sql`from ${ITEMS_AND_EARLIER_DRAFTS} where i.site_id = ${siteId} order by i.name, i.locale, d.number`;
  const draftSize = sql`octet_length(d.text) + octet_length(d.comment || d.author)`;
  for await (const rows of readBatches<VersionRow>(tx, earlierDraftColumns(true), draftSize, drafts, maxRows))
    yield ExportContentResponse.create({ earlierDrafts: rows.map((row) => toVersion(row, false)) });
}
