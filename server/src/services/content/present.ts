// A search may take several statements and pages, which must all see the same releases. So it reads the present as of
// the last release that has been committed and has fallen due. The clock's time would not do: a release that is
// committing has an earlier time, and would appear between two pages. This way needs no lock.
import { prepared, type Sql } from "../../platform/db/database.js";

export interface Present {
  /** What was live at this time is what is live now. */
  time: Date;
  hasScheduled: boolean;
  /** These are the site's fallback locales. */
  fallback: string[];
}

const selectPresent = prepared<{ site: number; time: Date | null; has_scheduled: boolean; fallback: string[] | null }>(
  "select_content_present",
  `select site,
    (select publish_time from content_versions where site_id = site and publish_time <= now() order by publish_time desc limit 1) as time,
    (select publish_time from content_versions where site_id = site and publish_time > now() order by publish_time limit 1)
      is not null as has_scheduled,
    (select fallback_locales from content_settings where site_id = site) as fallback
  from unnest($1::int[]) as wanted (site)`,
);

/** Returns one result for each site, in order. */
export async function readPresents(sql: Sql, siteIds: number[]): Promise<Present[]> {
  const presents = new Map<number, Present>();
  for (const { site, time, has_scheduled, fallback } of await selectPresent(sql, [[...new Set(siteIds)]]))
    presents.set(site, { time: time ?? new Date(0), hasScheduled: has_scheduled, fallback: fallback ?? [] });
  return siteIds.map((id) => presents.get(id) as Present);
}
