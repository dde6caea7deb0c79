// The latest release that is due wins, so a text that is scheduled for later would undo a release that is made now.
import { sql } from "kysely";
import type { ScheduledVersions } from "#gen/content.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import { discardVersions } from "./earlier-drafts.js";
import { touchItems, wouldLoseData } from "./items.js";
import type { ItemName } from "./names.js";
import type { ContentSession } from "./repository.js";
import { ITEMS_AND_VERSIONS } from "./versions.js";

/**
 * Applies the caller's choice to the texts that are scheduled after `time`, for the items `i` that pass a condition.
 * A scheduled withdrawal always stays, since dropping it would leave an item live past its end.
 */
export async function resolveScheduled(
  session: ContentSession,
  items: Fragment,
  time: Date,
  choice: ScheduledVersions,
): Promise<void> {
  if (choice === "SCHEDULED_VERSIONS_KEEP") return;
  const { tx, siteId } = session;
  const { rows } = await sql<ItemName & { id: string; item_id: number; publish_time: Date }>`
    select v.id, v.item_id, v.publish_time, i.name, i.locale from ${ITEMS_AND_VERSIONS}
    where v.site_id = ${siteId} and v.publish_time > ${time} and v.text is not null and ${items}
    order by i.name, i.locale, v.publish_time
  `.execute(tx);
  const [first] = rows;
  if (!first) return;
  const itemIds = [...new Set(rows.map((row) => row.item_id))];
  if (choice !== "SCHEDULED_VERSIONS_DROP") {
    const others = itemIds.length > 1 ? ` (${itemIds.length} of the items have one)` : "";
    const problem = `has a version scheduled for ${first.publish_time.toISOString()}, which would undo this change`;
    throw wouldLoseData(first, `${problem}${others}; set scheduled to keep it or to drop it`);
  }
  await discardVersions(session, sql`v.id = any(${rows.map(({ id }) => id)})`);
  await touchItems(session, itemIds);
  await sql`
    delete from content_releases r where site_id = ${siteId} and publish_time = any(${rows.map((row) => row.publish_time)})
      and not exists (select from content_versions where site_id = r.site_id and publish_time = r.publish_time)
  `.execute(tx);
}
