import type { Socket } from "node:net";
import pg from "pg";
import type { Log } from "../log.js";

/** A PostgreSQL session's name. The pid alone could be another's after a restart or a failover. */
const SESSION = "pid || ' ' || extract(epoch from backend_start)";

interface Line {
  socket: Socket;
  session?: string;
  isInPool: boolean;
  /** Of the query under way. */
  waitingSince?: number;
  /** The bytes that it had read when PostgreSQL last said that it was doing nothing for it. */
  unattendedAt?: number;
}

/**
 * Ends the wait for a PostgreSQL that has fallen silent. A time limit would not do, as some queries rightly take
 * minutes. So when one waits, this asks on a new connection whether PostgreSQL is there, and is working on it.
 */
export class Watchdog {
  /** While it is set, calls fail at once. Else each of a site's waiting writers would find out in its turn. */
  silence: Error | undefined;
  private readonly lines = new Map<pg.ClientBase, Line>();
  private readonly connecting = new Set<{ since: number }>();
  /** Sessions that were cut here, and may still hold locks there. */
  private readonly abandoned = new Set<string>();
  private readonly timer: NodeJS.Timeout;
  private isLooking = false;
  private lookedAt = 0;
  private answeredAt = 0;

  /** A caller waits for less than `timeoutMs`: a quarter of it before the question, and half for the answer. */
  constructor(
    private readonly config: pg.ClientConfig,
    private readonly timeoutMs: number,
    private readonly log: Log,
  ) {
    this.timer = setInterval(() => this.lookIfDue(), timeoutMs / 10).unref();
  }

  async adopt(client: pg.ClientBase): Promise<void> {
    const line: Line = { socket: socketOf(client), isInPool: false };
    this.lines.set(client, line);
    client.once("end", () => this.lines.delete(client));
    const query = `select ${SESSION} as session from pg_stat_activity where pid = pg_backend_pid()`;
    line.session = (await this.answer(client, client.query(query))).rows[0]?.session;
  }

  async connect(pool: pg.Pool): Promise<pg.PoolClient> {
    if (this.silence) throw this.silence;
    const wait = { since: performance.now() };
    this.connecting.add(wait);
    const client = await pool.connect().finally(() => this.connecting.delete(wait));
    const line = this.lines.get(client);
    if (line) line.isInPool = false;
    return client;
  }

  released(client: pg.ClientBase): void {
    const line = this.lines.get(client);
    if (line) line.isInPool = true;
  }

  async answer<T>(client: pg.ClientBase, query: Promise<T>): Promise<T> {
    const line = this.lines.get(client);
    if (!line) return query;
    line.waitingSince = performance.now();
    try {
      const result = await query;
      this.answeredAt = performance.now();
      return result;
    } finally {
      line.waitingSince = line.unattendedAt = undefined;
    }
  }

  stop(): void {
    clearInterval(this.timer);
    // A silent server would never answer their goodbye.
    for (const { socket } of this.lines.values()) socket.unref();
  }

  private lookIfDue(): void {
    const longAgo = performance.now() - this.timeoutMs / 4;
    const late = [...this.lines.values()].filter(({ waitingSince = Infinity }) => waitingSince < longAgo);
    const [longest] = this.connecting;
    const isWanted = late.length || this.abandoned.size || (longest && longest.since < longAgo);
    if (this.isLooking || !(this.silence || (isWanted && this.lookedAt < longAgo))) return;
    this.isLooking = true;
    void this.look(late).finally(() => {
      this.isLooking = false;
    });
  }

  private async look(late: Line[]): Promise<void> {
    this.lookedAt = performance.now();
    try {
      const working = await this.askWhoIsWorking();
      this.heard();
      for (const line of late) this.judge(line, working);
    } catch (error) {
      // A refusal is an answer too, and so is what another connection has had meanwhile.
      if (error instanceof pg.DatabaseError || this.answeredAt > this.lookedAt) return this.heard();
      if (!this.silence) this.log.error({ err: error }, "the database does not answer");
      this.silence = error as Error;
      for (const line of this.lines.values()) this.cut(line);
    }
  }

  private heard(): void {
    if (this.silence) this.log.info("the database answers again");
    this.silence = undefined;
  }

  /** It takes two looks with no byte between them, as an answer may have been on its way at the first. */
  private judge(line: Line, working: Set<string | undefined>): void {
    const isUnattended = (line.waitingSince ?? Infinity) < this.lookedAt && !working.has(line.session);
    if (!isUnattended || line.unattendedAt !== line.socket.bytesRead) {
      line.unattendedAt = isUnattended ? line.socket.bytesRead : undefined;
      return;
    }
    this.log.warn("a connection to the database has gone dead");
    // Whatever has lost this one has probably lost the idle ones too.
    for (const other of this.lines.values()) if (other === line || other.isInPool) this.cut(other);
  }

  private cut({ socket, session }: Line): void {
    if (session) this.abandoned.add(session);
    socket.destroy(new Error("no answer came in time"));
  }

  /** Also ends the abandoned sessions. */
  private async askWhoIsWorking(): Promise<Set<string>> {
    const client = new pg.Client(this.config).on("error", () => {});
    const giveUp = () => socketOf(client).destroy(new Error("no answer came in time"));
    const timer = setTimeout(giveUp, this.timeoutMs / 2);
    try {
      await client.connect();
      const ended = [...this.abandoned];
      const { rows } = await client.query<{ session: string; is_working: boolean }>(
        `select ${SESSION} as session, wait_event_type is distinct from 'Client' as is_working,
          case when ${SESSION} = any($1) then pg_terminate_backend(pid) end
        from pg_stat_activity where usename = session_user`,
        [ended],
      );
      for (const session of ended) this.abandoned.delete(session);
      return new Set(rows.filter((row) => row.is_working).map((row) => row.session));
    } finally {
      clearTimeout(timer);
      void client.end();
      socketOf(client).destroy();
    }
  }
}

const socketOf = (client: pg.ClientBase) => (client as pg.Client).connection.stream as Socket;
