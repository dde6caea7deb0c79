// The course of a shift. Only this loop writes the mirror's items, so its steps never meet each other.
import { sql } from "kysely";
import { follow } from "./follow.js";
import { type DueItem, dueItems, scan } from "./items.js";
import { type Prepared, prepare } from "./prepare.js";
import { sweep } from "./removal.js";
import { endRun, openRun, PLAIN_RUN, type Run, startRun } from "./runs.js";
import { isStop, type Shift } from "./shift.js";
import { Sources } from "./sources.js";
import { writeBack } from "./write-back.js";

const OBJECTS_AT_ONCE = 64;
const WRITTEN_AT_ONCE = 100;
/** The longest that a finished object waits for others to be written with. */
const BEAT_MS = 300;
const SWEEPS_A_SHIFT = 10;

/** Returns when nothing is due, or the shift has closed. */
export async function work(shift: Shift): Promise<void> {
  const { plan, database, closing } = shift;
  await shift.throttle.recall(plan.siteId);
  // Now, while no picture is on its way to an object.
  for (let sweeps = 0; sweeps < SWEEPS_A_SHIFT && !closing.aborted && (await sweep(shift)); ) sweeps++;
  if (shift.lease.row.is_scheduled) await startRun(database.sql, plan.id, PLAIN_RUN);
  await new Crew(shift).work();
}

class Crew {
  private readonly sources: Sources;
  /** The keys of the items that are under way or finished, and not yet written. */
  private readonly taken = new Set<string>();
  private readonly finished: Prepared[] = [];
  private failure: { error: unknown } | undefined;
  /** Set once all of its items are marked. */
  private run: Run | undefined;
  private wake = () => {};

  constructor(private readonly shift: Shift) {
    this.sources = new Sources(shift);
  }

  private get underWay(): number {
    return this.taken.size - this.finished.length;
  }

  async work(): Promise<void> {
    const { closing, owner } = this.shift;
    let hasMore = true;
    for (let beat = 0; ; ) {
      owner.signal.throwIfAborted();
      if (this.failure) throw this.failure.error;
      const isBeat = !this.underWay || performance.now() >= beat;
      if (isBeat || this.finished.length >= WRITTEN_AT_ONCE) await this.write();
      let isBehind = false;
      if (isBeat) {
        isBehind = !closing.aborted && (await this.mark());
        beat = performance.now() + BEAT_MS;
      }
      if (!closing.aborted && (isBeat || hasMore) && this.underWay <= OBJECTS_AT_ONCE / 2) hasMore = await this.take();
      if (!this.taken.size && !isBehind && !this.failure) return;
      if (this.underWay) await this.rest(beat - performance.now());
    }
  }

  /** Makes items due, for changes and for a new run. Returns whether more changes are waiting. */
  private async mark(): Promise<boolean> {
    const { plan, lease, database, closing } = this.shift;
    const followed = plan.mirror.followChanges && (await follow(this.shift));
    if (followed === "lost") this.run = undefined;
    const run = this.run ? undefined : await openRun(database.sql, plan.id);
    if (run) {
      let after = run.scanned;
      while (after !== null && !closing.aborted) {
        const from = after;
        after = await lease.transaction((tx) => scan(tx, plan, run, from));
      }
      if (after === null) this.run = run;
      await this.endRunIfDone();
    }
    return followed === "more";
  }

  /** Returns whether there may be more. */
  private async take(): Promise<boolean> {
    const { database, plan } = this.shift;
    const room = OBJECTS_AT_ONCE - this.underWay;
    const items = await dueItems(database.sql, plan, Boolean(this.run), [...this.taken], room);
    if (!items.length && !this.taken.size) await this.endRunIfDone();
    for (const item of items) void this.start(item);
    return items.length === room;
  }

  private async start(item: DueItem): Promise<void> {
    this.taken.add(item.key);
    try {
      this.finished.push(await prepare(this.shift, this.sources, item, item.in_run ? this.run?.options : undefined));
    } catch (error) {
      this.taken.delete(item.key);
      if (!isStop(this.shift, error)) this.failure ??= { error };
    }
    this.wake();
  }

  private async write(): Promise<void> {
    const { downloads } = this.sources;
    if (downloads && this.run) {
      this.sources.downloads = 0;
      const count = sql`update mirror_runs set downloads = downloads + ${downloads} where id = ${this.run.id}`;
      await count.execute(this.shift.database.sql);
    }
    const batch = [...this.finished];
    if (!batch.length) return;
    await writeBack(this.shift, batch, this.run?.id);
    this.finished.splice(0, batch.length);
    for (const { item } of batch) this.taken.delete(item.key);
    await this.endRunIfDone();
  }

  private async endRunIfDone(): Promise<void> {
    const { run, shift } = this;
    if (run && (await shift.lease.transaction((tx) => endRun(tx, shift.plan, run)))) this.run = undefined;
  }

  /** Until an object is finished. */
  private async rest(maxMs: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.wake = resolve;
      timer = setTimeout(resolve, Math.max(maxMs, 0));
    });
    clearTimeout(timer);
  }
}
