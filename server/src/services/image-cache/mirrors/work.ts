// The work of one time slice. Only this loop writes the mirror's items, so its steps never race with each other.
import { sql } from "kysely";
import { follow } from "./follow.js";
import { type DueItem, dueItems, scan } from "./items.js";
import { type PreparedItem, prepare } from "./prepare.js";
import { sweep } from "./removal.js";
import { endRun, openRun, PLAIN_RUN, type Run, startRun } from "./runs.js";
import { MirrorSources } from "./sources.js";
import { isCancellation, type TimeSlice } from "./time-slice.js";
import { writeBack } from "./write-back.js";

const MAX_IN_FLIGHT = 64;
const WRITE_BATCH_SIZE = 100;
/** A finished item waits at most this long for others to be written with. */
const TICK_MS = 300;
const MAX_SWEEPS = 10;

/** Returns when nothing is due, or the time slice has drained. */
export async function work(slice: TimeSlice): Promise<void> {
  const { plan, database, draining } = slice;
  await slice.throttle.loadPauses(plan.siteId);
  // Unused images are deleted first, because later a new image looks unused until its URL has been written back.
  for (let sweeps = 0; sweeps < MAX_SWEEPS && !draining.aborted && (await sweep(slice)); ) sweeps++;
  if (slice.lease.row.is_scheduled) await startRun(database.sql, plan.id, PLAIN_RUN);
  await new WorkLoop(slice).work();
}

class WorkLoop {
  private readonly sources: MirrorSources;
  /** The keys of the items that are in flight or finished, and not yet written. */
  private readonly taken = new Set<string>();
  private readonly finished: PreparedItem[] = [];
  private failure: { error: unknown } | undefined;
  /** The open run, once all of its items are marked due. */
  private run: Run | undefined;
  private wake = () => {};

  constructor(private readonly slice: TimeSlice) {
    this.sources = new MirrorSources(slice);
  }

  private get inFlight(): number {
    return this.taken.size - this.finished.length;
  }

  async work(): Promise<void> {
    const { draining, owner } = this.slice;
    let hasMore = true;
    for (let nextTick = 0; ; ) {
      owner.signal.throwIfAborted();
      if (this.failure) throw this.failure.error;
      const isTick = !this.inFlight || performance.now() >= nextTick;
      if (isTick || this.finished.length >= WRITE_BATCH_SIZE) await this.write();
      let isBehind = false;
      if (isTick) {
        isBehind = !draining.aborted && (await this.mark());
        nextTick = performance.now() + TICK_MS;
      }
      if (!draining.aborted && (isTick || hasMore) && this.inFlight <= MAX_IN_FLIGHT / 2) hasMore = await this.take();
      if (!this.taken.size && !isBehind && !this.failure) return;
      if (this.inFlight) await this.waitForItem(nextTick - performance.now());
    }
  }

  /** Marks items due, for changes and for a new run. Returns whether more changes are waiting. */
  private async mark(): Promise<boolean> {
    const { plan, lease, database, draining } = this.slice;
    const followed = plan.mirror.followChanges && (await follow(this.slice));
    if (followed === "lost") this.run = undefined;
    const run = this.run ? undefined : await openRun(database.sql, plan.id);
    if (run) {
      let after = run.scanned;
      while (after !== null && !draining.aborted) {
        const from = after;
        after = await lease.transaction((tx) => scan(tx, plan, run, from));
      }
      if (after === null) this.run = run;
      await this.endRunIfDone();
    }
    return followed === "more";
  }

  /** Starts more due items, and returns whether there may be others. */
  private async take(): Promise<boolean> {
    const { database, plan } = this.slice;
    const capacity = MAX_IN_FLIGHT - this.inFlight;
    const items = await dueItems(database.sql, plan, Boolean(this.run), [...this.taken], capacity);
    if (!items.length && !this.taken.size) await this.endRunIfDone();
    for (const item of items) void this.start(item);
    return items.length === capacity;
  }

  private async start(item: DueItem): Promise<void> {
    this.taken.add(item.key);
    try {
      this.finished.push(await prepare(this.slice, this.sources, item, item.in_run ? this.run?.options : undefined));
    } catch (error) {
      this.taken.delete(item.key);
      if (!isCancellation(this.slice, error)) this.failure ??= { error };
    }
    this.wake();
  }

  private async write(): Promise<void> {
    const { downloads } = this.sources;
    if (downloads && this.run) {
      this.sources.downloads = 0;
      const count = sql`update mirror_runs set downloads = downloads + ${downloads} where id = ${this.run.id}`;
      await count.execute(this.slice.database.sql);
    }
    const batch = [...this.finished];
    if (!batch.length) return;
    await writeBack(this.slice, batch, this.run?.id);
    this.finished.splice(0, batch.length);
    for (const { item } of batch) this.taken.delete(item.key);
    await this.endRunIfDone();
  }

  private async endRunIfDone(): Promise<void> {
    const { run, slice } = this;
    if (run && (await slice.lease.transaction((tx) => endRun(tx, slice.plan, run)))) this.run = undefined;
  }

  /** Waits until an item is finished, or for `maxMs`. */
  private async waitForItem(maxMs: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      timer = setTimeout(resolve, Math.max(maxMs, 0));
    });
    clearTimeout(timer);
  }
}
