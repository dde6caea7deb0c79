import { setMaxListeners } from "node:events";
import { shuttingDown } from "../../../api/errors.js";
import { expandScopes } from "../../../api/scopes.js";
import { prepared } from "../../../platform/db/database.js";
import { isFree, LeaseLost } from "../../../platform/queue/lease.js";
import { Poller } from "../../../platform/queue/poller.js";
import { CHANGE_POSITIONS } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { skipUnrelatedChanges } from "./follow.js";
import { MIRROR_LEASES, MirrorLease } from "./lease.js";
import { MirrorPlan } from "./plan.js";
import { createSharedLimits, type SharedLimits } from "./time-slice.js";
import { work } from "./work.js";

const POLL_MS = 500;
const IDLE_POLL_MS = 5000;
const MAX_SLICES = 16;
const MAX_SLICES_PER_SITE = 4;
/** A time slice drains after the minimum if another mirror is waiting, and in any case after the maximum. */
const MIN_SLICE_MS = 5000;
const MAX_SLICE_MS = 300_000;

/**
 * Selects the due mirrors, round-robin by site, and within a site by longest wait. No row at all means that there are
 * no mirrors. A mirror without `has_work` is only behind the store's changes, which may not concern it.
 */
const selectDue = prepared<{ id: string | null; site_id: number; has_work: boolean | null }>(
  "select_due_mirrors",
  `select due.* from (select from mirrors limit 1) some_mirror left join (
    select id, site_id, has_work from mirrors m, lateral (
      select next_run_time <= now()
        or (select true from mirror_runs where mirror_id = m.id and end_time is null)
        or (select min(due_time) from mirror_items where mirror_id = m.id and not in_run) <= now()
        or (select min(delete_time) from mirror_leftovers where mirror_id = m.id) <= now() as has_work
    ) own where not deleting and ${isFree(MIRROR_LEASES, "m")} and (
      has_work or (select (followed, m.epoch) <> (number, epoch) from ${CHANGE_POSITIONS} latest where site_id = m.site_id and followed is not null)
    ) order by row_number() over (partition by site_id order by lease_time), lease_time limit 200
  ) due on true`,
);

interface Running {
  siteId: number;
  start: number;
  draining: AbortController;
  aborting: AbortController;
  ended: Promise<void>;
}

/** Finds the mirrors that have work, and works on those whose lease this replica gets. */
export class Scheduler extends Poller {
  private readonly sharedLimits: SharedLimits;
  private readonly running = new Map<string, Running>();

  constructor(private readonly host: ImageCacheHost) {
    super();
    this.sharedLimits = createSharedLimits(host);
  }

  /** Ends this replica's work on a mirror. Another replica stops when it finds its lease gone. */
  async interrupt(mirrorId: string): Promise<void> {
    const slice = this.running.get(mirrorId);
    slice?.aborting.abort(new LeaseLost());
    await slice?.ended;
  }

  override async stop(): Promise<void> {
    await super.stop();
    for (const { aborting } of this.running.values()) aborting.abort(shuttingDown());
    await Promise.all([...this.running.values()].map(({ ended }) => ended));
  }

  protected async poll(): Promise<number> {
    const { database } = this.host;
    const rows = await selectDue(database.sql, []);
    const followers = rows.flatMap(({ id, has_work }) => (id === null || has_work ? [] : id));
    const skipped = await skipUnrelatedChanges(this.host, followers);
    const sites = [...this.running.values()].map(({ siteId }) => siteId);
    for (const { id, site_id } of rows) {
      if (id === null || this.running.has(id) || skipped.includes(id)) continue;
      if (sites.filter((site) => site === site_id).length >= MAX_SLICES_PER_SITE) this.preempt(site_id);
      else if (sites.length >= MAX_SLICES) this.preempt(undefined);
      else {
        const lease = await MirrorLease.claim(database, id);
        if (!lease) continue;
        sites.push(site_id);
        this.begin(lease);
      }
    }
    return rows.length ? POLL_MS : IDLE_POLL_MS;
  }

  protected onPollFailed(err: unknown): number {
    this.host.log.warn({ err }, "the mirrors could not be polled");
    return IDLE_POLL_MS;
  }

  private preempt(inSite: number | undefined): void {
    for (const { siteId, start, draining } of this.running.values())
      if (siteId === (inSite ?? siteId) && performance.now() - start > MIN_SLICE_MS) draining.abort();
  }

  private begin(lease: MirrorLease): void {
    const { id, site_id: siteId } = lease.row;
    const [draining, aborting] = [new AbortController(), new AbortController()];
    const ended = this.runSlice(lease, draining, aborting).finally(() => this.running.delete(id));
    this.running.set(id, { siteId, start: performance.now(), draining, aborting, ended });
  }

  private async runSlice(lease: MirrorLease, draining: AbortController, aborting: AbortController): Promise<void> {
    const { host, sharedLimits } = this;
    const { signal } = aborting;
    setMaxListeners(0, signal, draining.signal);
    signal.addEventListener("abort", () => draining.abort(signal.reason));
    lease.keepAlive({ onError: (error) => aborting.abort(error) });
    const limit = setTimeout(() => draining.abort(), MAX_SLICE_MS);
    const owner = { caller: { site: { id: lease.row.site_id }, scopes: expandScopes(["images:write"]) }, signal };
    let hasFailed = false;
    try {
      const plan = MirrorPlan.open(host.keyring, lease.row);
      await work({ ...host, ...sharedLimits, plan, lease, owner, draining: draining.signal });
    } catch (err) {
      // Deleting a site also removes the lease, and the errors that follow are expected.
      hasFailed = !signal.aborted && !((await lease.renew().catch((error) => error)) instanceof LeaseLost);
      if (hasFailed) host.log.warn({ err, mirror: lease.row.name }, "a mirror's work failed, and will be resumed");
    }
    clearTimeout(limit);
    aborting.abort(new LeaseLost());
    // A lease that is not released runs out, which delays the retry after a failure.
    await (hasFailed ? lease.abandon() : lease.release()).catch(() => {});
  }
}
