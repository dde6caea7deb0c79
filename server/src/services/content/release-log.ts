import { sql } from "kysely";
import type { ListReleasesRequest, ListReleasesResponse, Release } from "#gen/content.js";
import { notFound, required } from "../../api/errors.js";
import { countFitting } from "../../api/wire-size.js";
import type { Sql } from "../../platform/db/database.js";
import type { Fragment } from "../../platform/db/sql/fragments.js";
import type { ContentCall } from "./call.js";
import type { ItemName } from "./names.js";
import type { ContentRepository } from "./repository.js";
import { ITEMS_AND_VERSIONS } from "./versions.js";
import { publishTimeVisibleTo } from "./views.js";

/** One read stops once its releases hold this many items in total. */
const MAX_ITEMS_PER_READ = 20_000;

export interface ReleaseRow {
  id: string;
  publish_time: Date;
  comment: string;
  author: string;
}

export async function withItems(database: Sql, siteId: number, releases: ReleaseRow[]): Promise<Release[]> {
  if (!releases.length) return [];
  const { rows } = await sql<ItemName & { publish_time: Date; withdrawn: boolean }>`
    select i.name, i.locale, v.publish_time, v.text is null as withdrawn from ${ITEMS_AND_VERSIONS}
    where v.site_id = ${siteId} and v.publish_time = any(${releases.map((one) => one.publish_time)}) order by i.name, i.locale
  `.execute(database);
  const byTime = new Map<number, Release>();
  for (const { id, comment, author, publish_time } of releases) {
    byTime.set(+publish_time, { id, comment, author, publishTime: publish_time, items: [], withdrawnItems: [] });
  }
  for (const { name, locale, publish_time, withdrawn } of rows) {
    const release = byTime.get(+publish_time);
    release?.items.push({ name, locale, etag: "" });
    if (withdrawn) release?.withdrawnItems.push({ name, locale, etag: "" });
  }
  return [...byTime.values()];
}

/** Reads up to `count` releases that pass a condition. `hasMore` says that some were left out because of their size. */
export async function readReleases(
  { database }: ContentRepository,
  siteId: number,
  condition: Fragment,
  direction: Fragment,
  count: number,
) {
  return database.of(siteId).snapshot(async (tx) => {
    const { rows } = await sql<ReleaseRow & { size: number }>`
      select *, (select count(*) from content_versions where site_id = r.site_id and publish_time = r.publish_time) as size
      from content_releases r where site_id = ${siteId} and ${condition} order by publish_time ${direction} limit ${count}
    `.execute(tx);
    const complete = [];
    let items = 0;
    for (const row of rows) {
      if (items < MAX_ITEMS_PER_READ) complete.push(row);
      items += row.size;
    }
    return { releases: await withItems(tx, siteId, complete), hasMore: complete.length < rows.length };
  });
}

export async function getRelease(call: ContentCall, id: string): Promise<Release> {
  const condition = sql`id = ${required(id, "id")} and ${publishTimeVisibleTo(call, "r")}`;
  const [release] = (await readReleases(call.repository, call.siteId, condition, sql`asc`, 1)).releases;
  if (!release) throw notFound("release", id);
  return release;
}

export async function listReleases(
  { repository, siteId }: ContentCall,
  request: ListReleasesRequest,
): Promise<ListReleasesResponse> {
  const { name } = request;
  const holdsName = name
    ? sql`publish_time in (select v.publish_time from ${ITEMS_AND_VERSIONS} where i.site_id = ${siteId} and i.name = ${name})`
    : sql`true`;
  const { rows, nextPageToken } = await repository.pager.page<Release | undefined, string>(request, {
    boundTo: ["releases", siteId, name],
    async fetch(before, count) {
      const condition = sql`publish_time < ${before ?? "infinity"} and ${holdsName}`;
      const { releases, hasMore } = await readReleases(repository, siteId, condition, sql`desc`, count);
      // A placeholder stands for the releases that were not read, so that the result page gets a token.
      return hasMore ? [...releases, undefined] : releases;
    },
    cursor: (release) => release?.publishTime?.toISOString() ?? "",
    countFitting: (fetched) => countFitting(fetched.filter(Boolean)),
  });
  return { releases: rows.filter((release) => release !== undefined), nextPageToken };
}
