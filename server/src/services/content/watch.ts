// A site's timeline as a log of the event feed. An event's position is its time in milliseconds.
import { sql } from "kysely";
import type { Release, WatchReleasesResponse } from "#gen/content.js";
import type { Context } from "../../api/caller.js";
import { prepared } from "../../platform/db/database.js";
import { epochMs } from "../../platform/db/sql/fragments.js";
import type { Feed } from "../../platform/feed/feed.js";
import type { EventLog, FeedEvent, LogState } from "../../platform/feed/log.js";
import { readReleases } from "./release-log.js";
import type { ContentRepository } from "./repository.js";
import { findHistoryChange } from "./timeline.js";

const BATCH_RELEASES = 100;
/** No release can have a time as early as this. */
const MIN_TIME = Date.parse("0001-01-01T00:00:00Z") - 1;
const TOPIC = "releases";

/** An event without a release stands for an import or a purge. */
export type TimelineEvent = FeedEvent & { release?: Release };

/**
 * The head moves when a scheduled release becomes due. An import or a purge rewrites the past, so it changes the
 * revision.
 */
const readStates = prepared<LogState & { siteId: number }>(
  "read_timeline_states",
  `select id as "siteId", '' as epoch, ${MIN_TIME}::bigint as "prunedThrough", coalesce(${epochMs("change_time")}, 0) as revision,
    coalesce(${epochMs(`greatest(
      (select max(publish_time) from content_releases where site_id = sites.id and publish_time <= now()),
      case when change_time <= now() then change_time end)`)}, ${MIN_TIME}) as head
  from sites left join content_history_changes on site_id = id where id = any($1)`,
);

export function timelineLog(repository: ContentRepository): EventLog<TimelineEvent> {
  return {
    states: (siteIds) => readStates(repository.database.sql, [siteIds]),
    async read(siteId, after, until) {
      // A publish that is still committing may have an earlier time than the head.
      await repository.settledNow(siteId);
      const [from, to] = [new Date(after), new Date(until)];
      const changeTime = await findHistoryChange(repository.database.of(siteId).sql, siteId, from, to);
      const due = sql`publish_time > ${from} and publish_time <= ${to}`;
      const { releases, hasMore } = await readReleases(repository, siteId, due, sql`asc`, BATCH_RELEASES);
      const events = releases.map((release) => toEvent(Number(release.publishTime), release));
      const through = hasMore || events.length === BATCH_RELEASES ? (events.at(-1)?.position ?? until) : until;
      if (changeTime && changeTime.getTime() <= through) events.push(toEvent(changeTime.getTime()));
      return { events: events.sort((a, b) => a.position - b.position), through };
    },
  };
}

function toEvent(position: number, release?: Release): TimelineEvent {
  return { position, release, topics: [TOPIC], bytes: 2 * JSON.stringify(release ?? {}).length };
}

export async function* watchReleases(
  repository: ContentRepository,
  feed: Feed<TimelineEvent>,
  { caller: { site }, signal }: Context,
  resumeTime: Date | undefined,
): AsyncIterable<WatchReleasesResponse> {
  const start = async () => (resumeTime ?? (await repository.settledNow(site.id))).getTime();
  for await (const { position, event } of feed.subscribe(site.id, { topic: TOPIC, signal, start }))
    yield { release: event?.release, resumeTime: new Date(position), historyChanged: Boolean(event && !event.release) };
}
