import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import type { CancelReleaseRequest, PublishRequest, Release, RollBackRequest, UnpublishRequest } from "#gen/content.js";
import { invalidField, notFound, required } from "../../api/errors.js";
import { liftTimeLimit } from "../../platform/db/database.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import type { ContentCall } from "./call.js";
import { discardVersions } from "./earlier-drafts.js";
import { itemSelection, touchItems, wouldLoseData } from "./items.js";
import { checkNotes, type ItemName } from "./names.js";
import { type ReleaseRow, withItems } from "./release-log.js";
import type { ContentSession } from "./repository.js";
import { resolveScheduled } from "./scheduled.js";
import { nextFreeTime } from "./timeline.js";
import { DRAFT, ITEMS_AND_VERSIONS, liveAt } from "./versions.js";

/** This is the latest time that a protobuf Timestamp can hold. */
const MAX_TIME = Date.parse("9999-12-31T23:59:59.999Z");

type ReleaseRequest = Pick<PublishRequest, "comment" | "author" | "scheduled"> & { publishTime?: Date };

interface ReleasePlan {
  /** This condition selects the items `i` that the release is meant to change. */
  items: Fragment;
  /** This statement gives their versions the release's time. */
  statement: Fragment;
}

export async function planPublish(session: ContentSession, request: PublishRequest, time: Date): Promise<ReleasePlan> {
  const selected = await itemSelection(session, request);
  return {
    items: sql`${selected} and exists ${sql.raw(DRAFT)}`,
    statement: sql`
      update content_versions v set publish_time = ${time} from content_items i
      where v.site_id = i.site_id and v.item_id = i.id and v.publish_time is null and ${selected}`,
  };
}

export async function planUnpublish(
  session: ContentSession,
  request: UnpublishRequest,
  time: Date,
): Promise<ReleasePlan> {
  if (!request.items.length) throw invalidField("items", "must name at least one item");
  const items = await itemSelection(session, { items: request.items, all: false });
  const statement = sql`
    insert into content_versions (site_id, item_id, publish_time, update_time, mime_type, comment, author, words)
    select i.site_id, i.id, given.time, ${session.now}, '', ${request.comment}, ${request.author}, ''
    from content_items i, (select ${time}::timestamptz as time) given, lateral ${sql.raw(liveAt("given.time"))} live
    where live.text is not null and ${items}`;
  return { items, statement };
}

export async function planRollBack(
  session: ContentSession,
  request: RollBackRequest,
  time: Date,
): Promise<ReleasePlan> {
  const { siteId, now } = session;
  const undone = await timeOf(session, required(request.releaseId, "release_id"));
  if (undone > now) throw invalidField("release_id", "names a release that has not come yet; cancel it instead");
  const later = sql`other.publish_time > v.publish_time and other.publish_time <= ${time}`;
  if (!request.overwriteLater)
    await refuseIfAny(session, undone, later, "has been released again since; set overwrite_later to undo that too");
  return {
    items: sql`i.id in (select item_id from content_versions where site_id = ${siteId} and publish_time = ${undone})`,
    statement: sql`
      insert into content_versions (site_id, item_id, publish_time, update_time, mime_type, comment, author, text, words)
      select i.site_id, i.id, ${time}, ${now}, coalesce(earlier.mime_type, ''), coalesce(earlier.comment, ${request.comment}),
        coalesce(earlier.author, ${request.author}), earlier.text, coalesce(earlier.words, '')
      from ${ITEMS_AND_VERSIONS} left join lateral ${sql.raw(liveAt("v.publish_time - interval '1 millisecond'"))} earlier on true
      where v.site_id = ${siteId} and v.publish_time = ${undone}`,
  };
}

export async function cancelRelease(
  session: ContentSession,
  { id, keepNewerDrafts }: CancelReleaseRequest,
): Promise<void> {
  const { tx, siteId, now } = session;
  const time = await timeOf(session, required(id, "id"));
  const tooLate = () => invalidField("id", "names a release that has gone live; roll it back instead");
  if (time <= now) throw tooLate();
  const newerDraft = sql`other.publish_time is null and v.text is not null`;
  if (!keepNewerDrafts)
    await refuseIfAny(
      session,
      time,
      newerDraft,
      "has a draft; discard it, or set keep_newer_drafts to keep it and move the scheduled version to the earlier drafts",
    );
  await touchItems(session, itemIdsAt(siteId, time));
  await discardVersions(
    session,
    sql`v.publish_time = ${time} and (v.text is null or exists (
      select from content_versions other where other.site_id = v.site_id and other.item_id = v.item_id and ${newerDraft}))`,
  );
  await sql`
    update content_versions set publish_time = null where site_id = ${siteId} and publish_time = ${time}
  `.execute(tx);
  await sql`delete from content_releases where site_id = ${siteId} and publish_time = ${time}`.execute(tx);
  await session.entries?.settle({ from: time });
  // Plain reads take no lock, so they may have shown the release if it became due during this transaction.
  if ((await sql`select where clock_timestamp() >= ${time}`.execute(tx)).rows.length) throw tooLate();
}

/** Creates a release, unless its plan changes no version. No job makes it live, as every read compares times. */
export async function createRelease<Request extends ReleaseRequest>(
  call: ContentCall,
  request: Request,
  plan: (session: ContentSession, request: Request, time: Date) => Promise<ReleasePlan>,
): Promise<{ release: Release | undefined }> {
  const { comment, author, publishTime, scheduled } = request;
  checkNotes({ comment, author });
  const created = await call.repository.write(call.context, async (session) => {
    const { tx, siteId, now } = session;
    if (publishTime && publishTime < now)
      throw invalidField("publish_time", `must be in the future, not ${publishTime.toISOString()}`);
    await liftTimeLimit(tx);
    const time = await nextFreeTime(session, publishTime);
    if (time.getTime() > MAX_TIME)
      throw invalidField("publish_time", "is taken by another release, and no later time is free");
    const { items, statement } = await plan(session, request, time);
    await resolveScheduled(session, items, time, scheduled);
    if (!(await statement.execute(tx)).numAffectedRows) return undefined;
    await touchItems(session, itemIdsAt(siteId, time));
    await session.entries?.settle({ from: time });
    const { rows } = await sql<ReleaseRow>`
      insert into content_releases (site_id, publish_time, comment, author) values (${siteId}, ${time}, ${comment}, ${author}) returning *
    `.execute(tx);
    return { release: (await withItems(tx, siteId, rows))[0], aheadMs: time.getTime() - now.getTime() };
  });
  // The release's time is about a millisecond ahead, and the caller's next read must see it.
  if (created && !publishTime) await sleep(created.aheadMs + 1);
  return { release: created?.release };
}

async function timeOf({ tx, siteId }: ContentSession, id: string): Promise<Date> {
  const { rows } =
    await sql<ReleaseRow>`select * from content_releases where site_id = ${siteId} and id = ${id}`.execute(tx);
  if (!rows[0]) throw notFound("release", id);
  return rows[0].publish_time;
}

/** Throws if an item of the release has an `other` version that passes the condition. */
async function refuseIfAny(
  { tx, siteId }: ContentSession,
  time: Date,
  condition: Fragment,
  problem: string,
): Promise<void> {
  const { rows } = await sql<ItemName>`
    select i.name, i.locale from ${ITEMS_AND_VERSIONS} where v.site_id = ${siteId} and v.publish_time = ${time}
      and exists (select from content_versions other where other.site_id = v.site_id and other.item_id = v.item_id and ${condition})
    order by i.name, i.locale limit 1
  `.execute(tx);
  if (rows[0]) throw wouldLoseData(rows[0], problem);
}

const itemIdsAt = (siteId: number, time: Date) =>
  sql`array(select item_id from content_versions where site_id = ${siteId} and publish_time = ${time})`;
