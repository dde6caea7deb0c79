// The watchdog fails the queries of a PostgreSQL server that has stopped responding.
//
// A time limit would not do, as some queries legitimately take minutes. So when a query has waited for a while, the
// watchdog asks on its own connection, the monitor, whether PostgreSQL is up and working on that query. If nothing
// answers, every connection is dropped. If only that query's connection is dead, it is dropped, and its session is
// terminated on the server so that its locks are freed.
import { randomBytes } from "node:crypto";
import type { Socket } from "node:net";
import pg from "pg";
import type { Log } from "../../telemetry/log.js";
import type { Pool } from "../connections/pool.js";
import { socketOf } from "./pg-internals.js";
import { isPooled } from "./pooler.js";
import { firstThatConnects, type TlsChoice } from "./tls.js";

/**
 * Identifies a session. The pid alone could be another's after a restart or a failover, and a pooler passes a whole
 * session on to its next client, so behind one each connection has a name of its own.
 */
const SESSION = "pid || ' ' || extract(epoch from backend_start) || ' ' || application_name";
const NAME_UNIQUELY =
  "select set_config('application_name', left(current_setting('application_name'), 50) || $1, false)";
const DEADLINE_TICKS = 50;

interface Watched {
  socket: Socket;
  session?: string;
  isInPool: boolean;
  /** The time at which the running query was sent. */
  waitingSince?: number;
  /** The socket's `bytesRead` when PostgreSQL last reported the session as idle although a query was waiting. */
  bytesReadWhenIdle?: number;
}

export class Watchdog {
  /** While it is set, calls fail at once. Otherwise each of a site's waiting writers would time out one after another. */
  private outage: Error | undefined;
  private readonly connections = new Map<pg.ClientBase, Watched>();
  private readonly connecting = new Set<{ since: number }>();
  /** These sessions were dropped by this process, and may still hold locks on the server. */
  private readonly abandoned = new Set<string>();
  private readonly timer: NodeJS.Timeout;
  private monitor: pg.Client | undefined;
  /** Behind a pooler the monitor stays connected: waiting for a full pooler would look like an outage. */
  private keepsMonitor = false;
  private isChecking = false;
  private checkedAt = Number.NEGATIVE_INFINITY;
  private answeredAt = 0;

  /** A caller waits for less than `timeoutMs`: a quarter of it before the check, and half for the check itself. */
  constructor(
    private readonly config: pg.ClientConfig,
    private readonly tlsChoices: TlsChoice[],
    private readonly timeoutMs: number,
    private readonly log: Log,
  ) {
    this.timer = setInterval(() => this.checkIfDue(), timeoutMs / 10).unref();
  }

  async adopt(client: pg.ClientBase): Promise<void> {
    const watched: Watched = { socket: socketOf(client), isInPool: false };
    this.connections.set(client, watched);
    client.once("end", () => this.connections.delete(client));
    const ask = async (text: string, values?: unknown[]) =>
      (await this.answer(client, client.query(text, values))).rows[0];
    const identify = () => ask(`select pid, ${SESSION} as session from pg_stat_activity where pid = pg_backend_pid()`);
    let own = await identify();
    if (isPooled(client, own.pid)) {
      this.keepsMonitor = true;
      this.checkIfDue();
      await ask(NAME_UNIQUELY, [` ${randomBytes(6).toString("hex")}`]);
      own = await identify();
    }
    watched.session = own.session;
  }

  async connect(pool: Pool): Promise<pg.PoolClient> {
    if (this.outage) throw this.outage;
    const wait = { since: performance.now() };
    this.connecting.add(wait);
    const client = await pool.connect().finally(() => this.connecting.delete(wait));
    const watched = this.connections.get(client);
    if (watched) watched.isInPool = false;
    return client;
  }

  released(client: pg.ClientBase): void {
    const watched = this.connections.get(client);
    if (watched) watched.isInPool = true;
  }

  async answer<T>(client: pg.ClientBase, query: Promise<T>): Promise<T> {
    const watched = this.connections.get(client);
    if (!watched) return query;
    watched.waitingSince = performance.now();
    try {
      const result = await query;
      this.answeredAt = performance.now();
      return result;
    } finally {
      watched.waitingSince = watched.bytesReadWhenIdle = undefined;
    }
  }

  stop(): void {
    clearInterval(this.timer);
    this.keepsMonitor = false;
    if (!this.isChecking) this.closeMonitor();
    // A silent server would never acknowledge their closing.
    for (const { socket } of this.connections.values()) socket.unref();
  }

  private checkIfDue(): void {
    const now = performance.now();
    const threshold = now - this.timeoutMs / 4;
    const late = [...this.connections.values()].filter(({ waitingSince = Infinity }) => waitingSince < threshold);
    const [longest] = this.connecting;
    const isWanted = late.length || this.abandoned.size || (longest && longest.since < threshold);
    // A kept connection is used now and then, so that no firewall drops it as idle.
    const isMonitorIdle = this.keepsMonitor && this.checkedAt < now - this.timeoutMs;
    if (this.isChecking || !(this.outage || isMonitorIdle || (isWanted && this.checkedAt < threshold))) return;
    this.isChecking = true;
    void this.check(late).finally(() => {
      this.isChecking = false;
    });
  }

  private async check(late: Watched[]): Promise<void> {
    this.checkedAt = performance.now();
    try {
      const working = await this.findWorkingSessions();
      this.endOutage();
      for (const watched of late) this.dropIfDead(watched, working);
    } catch (error) {
      // A refusal is an answer too, and so is any reply that another connection has had meanwhile.
      if (error instanceof pg.DatabaseError || this.answeredAt > this.checkedAt) return this.endOutage();
      if (!this.outage) this.log.error({ err: error }, "the database does not answer");
      this.outage = error as Error;
      for (const watched of this.connections.values()) this.drop(watched);
    }
  }

  private endOutage(): void {
    if (this.outage) this.log.info("the database answers again");
    this.outage = undefined;
  }

  /** A connection is dead after two checks with no byte between them, as an answer may have been on its way at the first. */
  private dropIfDead(watched: Watched, working: Set<string | undefined>): void {
    const isIdle = (watched.waitingSince ?? Infinity) < this.checkedAt && !working.has(watched.session);
    if (!isIdle || watched.bytesReadWhenIdle !== watched.socket.bytesRead) {
      watched.bytesReadWhenIdle = isIdle ? watched.socket.bytesRead : undefined;
      return;
    }
    this.log.warn("a connection to the database has gone dead");
    // Whatever has lost this one has probably lost the idle ones too.
    for (const other of this.connections.values()) if (other === watched || other.isInPool) this.drop(other);
  }

  private drop({ socket, session }: Watched): void {
    if (session) this.abandoned.add(session);
    socket.destroy(new Error("no answer came in time"));
  }

  /** Asks the server which sessions are working, and terminates the abandoned ones. */
  private async findWorkingSessions(): Promise<Set<string>> {
    // The deadline counts ticks and not the clock. A stall of this process costs one tick, and does not pass for an outage.
    let ticks = 0;
    const deadline = setInterval(
      () => {
        if (++ticks >= DEADLINE_TICKS && this.monitor)
          socketOf(this.monitor).destroy(new Error("no answer came in time"));
      },
      this.timeoutMs / 2 / DEADLINE_TICKS,
    );
    try {
      const monitor = this.monitor ?? (await firstThatConnects(this.tlsChoices, (tls) => this.openMonitor(tls)));
      const ended = [...this.abandoned];
      const { rows } = await monitor.query<{ session: string; is_working: boolean }>(
        `select ${SESSION} as session, wait_event_type is distinct from 'Client' as is_working,
          case when ${SESSION} = any($1) then pg_terminate_backend(pid) end
        from pg_stat_activity where usename = session_user`,
        [ended],
      );
      for (const session of ended) this.abandoned.delete(session);
      if (!this.keepsMonitor) this.closeMonitor();
      return new Set(rows.filter((row) => row.is_working).map((row) => row.session));
    } catch (error) {
      this.closeMonitor();
      throw error;
    } finally {
      clearInterval(deadline);
    }
  }

  private async openMonitor(tls: TlsChoice): Promise<pg.Client> {
    this.closeMonitor();
    const monitor = new pg.Client({ ...this.config, ...tls, connectionTimeoutMillis: 0 });
    this.monitor = monitor;
    monitor.on("error", () => this.monitor === monitor && this.closeMonitor());
    await monitor.connect();
    return monitor;
  }

  private closeMonitor(): void {
    const { monitor } = this;
    if (!monitor) return;
    this.monitor = undefined;
    void monitor.end();
    socketOf(monitor).destroy();
  }
}
