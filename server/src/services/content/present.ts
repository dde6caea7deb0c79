// A search may take several statements and pages, which must all see the same releases. So it reads the present as of
// the last release that has been committed and has fallen due. The clock's time would not do: a release that is
// committing has an earlier time, and would appear between two pages. This way needs no lock.
import { sql } from "kysely";
import { LRUCache } from "lru-cache";
import { epochMs, type Fragment } from "../../platform/db/sql/fragments.js";
import type { QuerySnapshot } from "../object-store/index.js";

const CACHED_SITES = 1000;

export interface PresentState {
  /** What was live at this time, in milliseconds, is what is live now. */
  time: number;
  hasScheduled: boolean;
  /** These are the site's fallback locales. */
  fallback: string[];
}

/** Each locale ends in a comma. */
const fallbackOf = (siteId: number) =>
  sql`coalesce((select array_to_string(fallback_locales || ''::text, ',') from content_settings where site_id = ${siteId}), '')`;

/** Selects a site's state as one text, which a later statement can compare. */
const stateOf = (siteId: number) => sql<string>`concat(
  (select ${sql.raw(epochMs("publish_time"))} from content_versions
    where site_id = ${siteId} and publish_time <= now() order by publish_time desc limit 1), ';',
  (select 1 from content_versions where site_id = ${siteId} and publish_time > now() order by publish_time limit 1), ';',
  ${fallbackOf(siteId)})`;

function parseState(text: string): PresentState {
  const [time, scheduled, locales = ""] = text.split(";");
  return { time: Number(time), hasScheduled: Boolean(scheduled), fallback: locales.split(",").slice(0, -1) };
}

/** Keeps each site's last state. A search that uses one checks it in the statement that reads the page, so none is stale. */
export class PresentStates {
  private readonly known = new LRUCache<number, string>({ max: CACHED_SITES });

  /** With `onlyFallback`, the rest of the result may be stale. */
  async in(
    { tx, siteId, assumptions }: QuerySnapshot,
    { onlyFallback }: { onlyFallback: boolean },
  ): Promise<PresentState & { isCurrent?: Fragment }> {
    const known = assumptions && this.known.get(siteId);
    if (known) {
      const isCurrent = onlyFallback
        ? sql`${fallbackOf(siteId)} = ${known.split(";")[2]}`
        : sql`${stateOf(siteId)} = ${known}`;
      return { ...parseState(known), isCurrent };
    }
    const { rows } = await sql<{ state: string }>`select ${stateOf(siteId)} as state`.execute(tx);
    const { state } = rows[0] as { state: string };
    this.known.set(siteId, state);
    return parseState(state);
  }
}
