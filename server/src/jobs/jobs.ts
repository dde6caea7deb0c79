import { setTimeout as sleep } from "node:timers/promises";
import { CompiledQuery } from "kysely";
import PgBoss from "pg-boss";
import type { Database } from "../db/database.js";
import type { Log } from "../log.js";
import { createQueue, createSchema } from "./schema.js";
import { openTimedQueue, type TimedQueue } from "./timed-queue.js";

const STOP_WAIT_MS = 5000;

/** Keys that wait for any replica with room. A key waits at most once. */
export interface KeyQueue {
  add(keys: string[]): Promise<void>;
  /** Up to `count`, oldest first. Each goes to one taker. */
  take(count: number): Promise<string[]>;
}

/** Background work, shared among the replicas through the database. */
export class Jobs {
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly pollers: Promise<void>[] = [];
  private readonly stopping = new AbortController();

  private constructor(
    private readonly boss: PgBoss,
    private readonly database: Database,
    private readonly log: Log,
  ) {}

  static async start(database: Database, log: Log): Promise<Jobs> {
    const executeSql = (text: string, values: unknown[] = []) =>
      database.sql.connection().execute(async (connection) => {
        try {
          return await connection.executeQuery(CompiledQuery.raw(text, values));
        } catch (error) {
          // pg-boss sends whole transactions as one text, and a failure would leave the connection inside one.
          await connection.executeQuery(CompiledQuery.raw("rollback"));
          throw error;
        }
      });
    const boss = new PgBoss({
      db: { executeSql },
      schedule: false,
      archiveCompletedAfterSeconds: 3600,
      deleteAfterDays: 1,
    });
    boss.on("error", (error) => log.warn({ err: new Error(error.message) }, "the job queue failed"));
    await createSchema(database);
    await boss.start();
    return new Jobs(boss, database, log);
  }

  /** Runs `work` on one replica about every so many seconds. A slow run can overlap the next. */
  async repeat(name: string, seconds: number, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const report = (err: unknown) => this.log.error({ err, job: name }, "job failed");
    await createQueue(this.database, name, "short");
    const { signal } = this.stopping;
    // Not by pg-boss's own worker, which crashes the process if the database is away as a job ends.
    const poll = async () => {
      const [job] = await this.boss.fetch(name);
      if (!job) return;
      // Not deleted: its row keeps the other replicas from sending a second job in this period.
      await this.boss.complete(name, job.id);
      if (signal.aborted) return;
      this.log.debug({ job: name, id: job.id }, "job started");
      await work(signal);
    };
    const keepPolling = async () => {
      while (!signal.aborted) {
        const interval = sleep(Math.min(seconds / 2, 5) * 1000, undefined, { signal }).catch(() => {});
        await poll().catch(report);
        await interval;
      }
    };
    this.pollers.push(keepPolling());
    const enqueue = () => void this.boss.send(name, {}, { singletonSeconds: seconds }).catch(report);
    this.timers.push(setInterval(enqueue, seconds * 1000));
    enqueue();
  }

  /**
   * A job ends as it is taken, since pg-boss needs minutes to notice a dead taker. The work must hold a lease,
   * and be added again once that has run out.
   */
  async keyQueue(name: string): Promise<KeyQueue> {
    const { boss } = this;
    await createQueue(this.database, name, "short");
    return {
      async add(keys) {
        for (const key of keys) await boss.send(name, { key }, { singletonKey: key });
      },
      async take(count) {
        const jobs = await boss.fetch<{ key: string }>(name, { batchSize: count });
        for (const { id } of jobs) await boss.deleteJob(name, id);
        return jobs.map(({ data }) => data.key);
      },
    };
  }

  async timedQueue(name: string): Promise<TimedQueue> {
    await createQueue(this.database, name, "standard");
    return openTimedQueue(this.boss, name);
  }

  async stop(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    this.stopping.abort();
    await Promise.race([Promise.all(this.pollers), sleep(STOP_WAIT_MS, undefined, { ref: false })]);
    await this.boss.stop().catch((err) => this.log.warn({ err }, "the job queue did not stop cleanly"));
  }
}
