import { CompiledQuery } from "kysely";
import PgBoss from "pg-boss";
import type { Database } from "../db/database.js";
import type { Log } from "../log.js";

/** Background work, shared among the replicas through the database. */
export class Jobs {
  private readonly timers: NodeJS.Timeout[] = [];
  private readonly stopping = new AbortController();

  private constructor(
    private readonly boss: PgBoss,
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
    await boss.start();
    return new Jobs(boss, log);
  }

  /** Runs `work` on one replica about every so many seconds. A slow run can overlap the next. */
  async repeat(name: string, seconds: number, work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const report = (err: unknown) => this.log.error({ err, job: name }, "job failed");
    await this.boss.createQueue(name, { name, policy: "short", retryLimit: 0 });
    const pollingIntervalSeconds = Math.min(seconds / 2, 5);
    await this.boss.work(name, { pollingIntervalSeconds }, () => work(this.stopping.signal).catch(report));
    const enqueue = () => void this.boss.send(name, {}, { singletonSeconds: seconds }).catch(report);
    this.timers.push(setInterval(enqueue, seconds * 1000));
    enqueue();
  }

  async stop(): Promise<void> {
    for (const timer of this.timers) clearInterval(timer);
    this.stopping.abort();
    await this.boss
      .stop({ timeout: 5000 })
      .catch((err) => this.log.warn({ err }, "the job queue did not stop cleanly"));
  }
}
