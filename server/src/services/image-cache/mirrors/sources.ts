import { sql } from "kysely";
import type { MirrorError } from "#gen/image_mirrors.js";
import { milliseconds } from "../../../api/duration.js";
import { PlinthError } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import { prepared } from "../../../platform/db/database.js";
import { batchLoader, byOrdinal } from "../../../platform/db/sql/batch-loader.js";
import { LeaseLost } from "../../../platform/queue/lease.js";
import { SingleFlight } from "../../../platform/queue/single-flight.js";
import { imageWithId } from "../../assets/index.js";
import { deleteUnusedImage } from "../originals/delete.js";
import { type DownloadedSource, download } from "./download.js";
import { retryMs, toMirrorError } from "./errors.js";
import { OriginPaused } from "./origin-throttle.js";
import type { RunOptions } from "./runs.js";
import { isCancellation, type TimeSlice } from "./time-slice.js";

export const SOURCE_PREFIX = "url_";
const MAX_RETRY_MS = 86_400_000;

/** This is stored as JSON, so its keys cannot be renamed. */
interface State {
  copy?: DownloadedSource | undefined;
  /** This is set if the last attempt failed. `copy` is then from an earlier one. */
  failure?: { fault: MirrorError; count: number; retryMs: number | undefined };
}

export interface MirrorSource extends State {
  key: string;
  checkTime: Date;
}

type Row = { ordinal: number; state: State; check_time: Date; is_lost: boolean; now: Date };

const selectSources = prepared<Row>(
  "select_mirror_sources",
  `select ordinal::int, state, check_time, now() as now, state #>> '{copy,picture,imageId}' is not null
    and (select blob_id from ${imageWithId("$2", "state #>> '{copy,picture,imageId}'")} image) is null as is_lost
  from unnest($3::text[]) with ordinality as wanted (key, ordinal),
    lateral (select * from mirror_sources where mirror_id = $1 and key = wanted.key limit 1) source`,
);

/** Checks a mirror's source URLs. Each is recorded at once, so that other objects and a restart do not repeat it. */
export class MirrorSources {
  /** The number of a run's downloads that have not been added to its counts yet. */
  downloads = 0;
  private readonly flights = new SingleFlight<MirrorSource>();
  private readonly lookUp = batchLoader(async (keys: string[]) => {
    const { database, plan } = this.slice;
    return byOrdinal(await selectSources(database.sql, [plan.id, plan.siteId, keys]), keys.length);
  });
  private readonly save = batchLoader((sources: { key: string; state: State }[]) => this.record(sources));

  constructor(private readonly slice: TimeSlice) {}

  /** Returns the URL's state, as checked no earlier than `since`. `run` is unset for work outside a run. */
  get(url: URL, field: string, since: Date, run: RunOptions | undefined): Promise<MirrorSource> {
    const key = SOURCE_PREFIX + digest(this.slice.plan.id + url.href).toString("hex");
    return this.flights.join(key, async () => {
      const found = await this.lookUp(key);
      // Someone may have deleted the stored image.
      const row = found?.is_lost ? undefined : found;
      if (row && (row.check_time >= since || (!run?.forceDownload && this.isWithinMinPeriod(row))))
        return { ...row.state, key, checkTime: row.check_time };
      const state = await this.check(url, field, row?.state ?? {}, run);
      const checkTime = await this.save({ key, state });
      if (checkTime) return { ...state, key, checkTime };
      const imageId = state.copy?.picture?.imageId;
      if (imageId && imageId !== row?.state.copy?.picture?.imageId) await this.dropIfDeleting(imageId);
      throw new LeaseLost();
    });
  }

  private isWithinMinPeriod({ state, check_time, now }: Row): boolean {
    return !state.failure && now.getTime() - check_time.getTime() < milliseconds(this.slice.plan.mirror.minPeriod);
  }

  private async check(url: URL, field: string, before: State, run: RunOptions | undefined): Promise<State> {
    try {
      const copy = await download(this.slice, url, field, run?.forceDownload ? undefined : before.copy);
      if (run && copy !== before.copy) this.downloads++;
      return { copy };
    } catch (error) {
      if (isCancellation(this.slice, error)) throw error;
      const fault = toMirrorError(error, this.slice.log);
      const isPause = error instanceof OriginPaused;
      const count = (before.failure?.count ?? 0) + (isPause ? 0 : 1);
      const asked = error instanceof PlinthError && error.reason === "FETCH_FAILED" ? error.retryAfterMs : undefined;
      const wait = fault.temporary ? retryMs(count, asked && Math.min(asked, MAX_RETRY_MS)) : undefined;
      return { copy: before.copy, failure: { fault, count, retryMs: wait } };
    }
  }

  /** Stores the states and returns the check time for each, or undefined if the mirror is being deleted. */
  private async record(sources: { key: string; state: State }[]): Promise<(Date | undefined)[]> {
    const { rows } = await sql<{ check_time: Date }>`
      with given as (
        select id, grace, key, state from (select * from mirrors where id = ${this.slice.plan.id} and not deleting for key share) m,
          jsonb_to_recordset(${JSON.stringify(sources)}) as source (key text, state jsonb)
      ), noted as (
        insert into mirror_leftovers select id, key, now() + grace + interval '1 hour' from given on conflict do nothing
      )
      insert into mirror_sources select id, key, state, now() from given
      on conflict (mirror_id, key) do update set state = excluded.state, check_time = excluded.check_time returning check_time
    `.execute(this.slice.database.sql);
    return sources.map(() => rows[0]?.check_time);
  }

  /** Deletes an image that was stored after DeleteMirror had begun. It stays if an object uses it through another URL. */
  private async dropIfDeleting(imageId: string): Promise<void> {
    const { database, plan } = this.slice;
    const { rows } = await sql`
      select from mirrors where id = ${plan.id} and deleting
        and (select count(*) from mirror_items where holds @> array[${imageId}::text]) = 0
    `.execute(database.sql);
    if (rows.length) await deleteUnusedImage(this.slice, plan.siteId, imageId);
  }
}
