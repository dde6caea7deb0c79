// Recurring jobs, such as housekeeping. The table `recurring_jobs` holds when each job last started. Every replica sleeps
// until the interval has passed and then tries to move that time on; the one that succeeds runs the job.
//
// Work that belongs to a row needs no job: a message or a mirror has its own due time and lease.
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import type { Database } from "../db/database.js";
import { freeingSpace } from "../db/embedded/reserve-access.js";
import type { Log } from "../telemetry/log.js";

const STOP_WAIT_MS = 5000;
const RETRY_SECONDS = 5;

export class JobScheduler {
  private readonly loops: (() => Promise<void>)[] = [];
  private running: Promise<void>[] = [];
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly log: Log,
  ) {
    setMaxListeners(0, this.stopping.signal);
  }

  /** Runs `work` on one replica every so many seconds, at once if it is due. A slow run can overlap another replica's. */
  repeat(name: string, seconds: number, work: (signal: AbortSignal) => Promise<void>): void {
    const { signal } = this.stopping;
    const loop = async () => {
      while (!signal.aborted) {
        let wait = Math.min(seconds, RETRY_SECONDS);
        try {
          const startTime = await this.claim(name, seconds);
          if (startTime && !signal.aborted) {
            this.log.debug({ job: name, startTime }, "job started");
            await work(signal);
          }
          wait = await this.secondsUntilDue(name, seconds);
        } catch (err) {
          if (!signal.aborted) this.log.error({ err, job: name }, "job failed");
        }
        await sleep(wait * 1000, undefined, { signal }).catch(() => {});
      }
    };
    this.loops.push(loop);
  }

  /** Starts the jobs that have been registered. */
  start(): void {
    // Housekeeping must go on when the disk is full, because it is what frees space.
    this.running = this.loops.map((loop) => freeingSpace(loop));
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.race([Promise.all(this.running), sleep(STOP_WAIT_MS, undefined, { ref: false })]);
  }

  /** Returns the start time if the job is due. A last start far in the future means that the clock was set back. */
  private async claim(name: string, seconds: number): Promise<Date | undefined> {
    const { rows } = await sql<{ start_time: Date }>`
      insert into recurring_jobs as job values (${name}, now())
      on conflict (name) do update set start_time = now() where abs(extract(epoch from now() - job.start_time)) >= ${seconds}
      returning start_time
    `.execute(this.database.sql);
    return rows[0]?.start_time;
  }

  private async secondsUntilDue(name: string, seconds: number): Promise<number> {
    const { rows } = await sql<{ elapsed: number }>`
      select extract(epoch from now() - start_time)::float8 as elapsed from recurring_jobs where name = ${name}
    `.execute(this.database.sql);
    return Math.max(0, seconds - (rows[0]?.elapsed ?? seconds));
  }
}
