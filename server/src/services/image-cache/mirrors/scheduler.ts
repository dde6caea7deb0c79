import { setMaxListeners } from "node:events";
import { detached } from "../../../api/call-scope.js";
import { shuttingDown } from "../../../api/errors.js";
import { expandScopes } from "../../../api/scopes.js";
import { prepared } from "../../../platform/db/database.js";
import { isFree, LeaseLost } from "../../../platform/queue/lease.js";
import { CHANGE_POSITIONS } from "../../object-store/index.js";
import type { ImageCacheHost } from "../host.js";
import { skipUnrelatedChanges } from "./follow.js";
import { MIRROR_LEASES, MirrorLease } from "./lease.js";
import { Plan } from "./plan.js";
import { createShares, type Shares } from "./shift.js";
import { work } from "./work.js";

const LOOK_MS = 500;
const LOOK_WITHOUT_MIRRORS_MS = 5000;
const MAX_SHIFTS = 16;
const MAX_SHIFTS_A_SITE = 4;
/** A shift closes after the first if a mirror is waiting for its place, and in any case after the second. */
const FAIR_SHIFT_MS = 5000;
const LONGEST_SHIFT_MS = 300_000;

/**
 * Sites take turns, and within a site the mirror that has waited longest. No row means no mirrors at all.
 * A mirror without `has_work` is only behind the store's changes, which may not concern it.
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
  closing: AbortController;
  ending: AbortController;
  ended: Promise<void>;
}

/** Finds the mirrors that have work, and works on those whose lease this replica gets. */
export class Scheduler {
  private readonly shares: Shares;
  private readonly running = new Map<string, Running>();
  private timer: NodeJS.Timeout | undefined;
  private looking: Promise<void> | undefined;
  private looksAgain = false;
  private isStopped = false;

  constructor(private readonly parts: ImageCacheHost) {
    this.shares = createShares(parts);
  }

  /** Looks for work now, and from then on at intervals. */
  wake(): void {
    if (this.isStopped) return;
    this.looksAgain = Boolean(this.looking);
    clearTimeout(this.timer);
    this.looking ??= detached(() => this.look())
      .catch((err) => {
        this.parts.log.warn({ err }, "the mirrors could not be looked at");
        return LOOK_WITHOUT_MIRRORS_MS;
      })
      .then((ms) => {
        this.looking = undefined;
        if (!this.isStopped) this.timer = setTimeout(() => this.wake(), this.looksAgain ? 0 : ms);
      });
  }

  /** Ends this replica's work on a mirror. Another's ends when it finds its lease gone. */
  async interrupt(mirrorId: string): Promise<void> {
    const shift = this.running.get(mirrorId);
    shift?.ending.abort(new LeaseLost());
    await shift?.ended;
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    clearTimeout(this.timer);
    await this.looking;
    for (const { ending } of this.running.values()) ending.abort(shuttingDown());
    await Promise.all([...this.running.values()].map(({ ended }) => ended));
  }

  /** Returns the time until the next look. */
  private async look(): Promise<number> {
    const { database } = this.parts;
    const rows = await selectDue(database.sql, []);
    const followers = rows.flatMap(({ id, has_work }) => (id === null || has_work ? [] : id));
    const skipped = await skipUnrelatedChanges(this.parts, followers);
    const sites = [...this.running.values()].map(({ siteId }) => siteId);
    for (const { id, site_id } of rows) {
      if (id === null || this.running.has(id) || skipped.includes(id)) continue;
      if (sites.filter((site) => site === site_id).length >= MAX_SHIFTS_A_SITE) this.makeRoom(site_id);
      else if (sites.length >= MAX_SHIFTS) this.makeRoom(undefined);
      else {
        const lease = await MirrorLease.claim(database, id);
        if (!lease) continue;
        sites.push(site_id);
        this.begin(lease);
      }
    }
    return rows.length ? LOOK_MS : LOOK_WITHOUT_MIRRORS_MS;
  }

  private makeRoom(inSite: number | undefined): void {
    for (const { siteId, start, closing } of this.running.values())
      if (siteId === (inSite ?? siteId) && performance.now() - start > FAIR_SHIFT_MS) closing.abort();
  }

  private begin(lease: MirrorLease): void {
    const { id, site_id: siteId } = lease.row;
    const [closing, ending] = [new AbortController(), new AbortController()];
    const ended = this.workShift(lease, closing, ending).finally(() => this.running.delete(id));
    this.running.set(id, { siteId, start: performance.now(), closing, ending, ended });
  }

  private async workShift(lease: MirrorLease, closing: AbortController, ending: AbortController): Promise<void> {
    const { parts, shares } = this;
    const { signal } = ending;
    setMaxListeners(0, signal, closing.signal);
    signal.addEventListener("abort", () => closing.abort(signal.reason));
    lease.keepAlive({ onError: (error) => ending.abort(error) });
    const limit = setTimeout(() => closing.abort(), LONGEST_SHIFT_MS);
    const owner = { caller: { site: { id: lease.row.site_id }, scopes: expandScopes(["images:write"]) }, signal };
    let hasFailed = false;
    try {
      const plan = Plan.open(parts.keyring, lease.row);
      await work({ ...parts, ...shares, plan, lease, owner, closing: closing.signal });
    } catch (err) {
      // The lease also goes with a deleted site, whose errors are no fault.
      hasFailed = !signal.aborted && !((await lease.renew().catch((error) => error)) instanceof LeaseLost);
      if (hasFailed) parts.log.warn({ err, mirror: lease.row.name }, "a mirror's work failed, and will be resumed");
    }
    clearTimeout(limit);
    ending.abort(new LeaseLost());
    // A lease that is not released runs out, which gives a fault time to pass.
    await (hasFailed ? lease.abandon() : lease.release()).catch(() => {});
  }
}
