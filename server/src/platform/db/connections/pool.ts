import pg from "pg";
import { firstThatConnects, type TlsChoice } from "../postgres/tls.js";

/** Opens connections, and keeps them for reuse. It does not bound their number: `Database` does. */
export class Pool {
  /** There is one pool for each way to connect, as `sslmode=prefer` has two. */
  private readonly pools: pg.Pool[];
  private current = new WeakSet<pg.ClientBase>();

  constructor(config: pg.PoolConfig, tlsChoices: TlsChoice[] = [{}]) {
    const types = new pg.TypeOverrides();
    types.setTypeParser(pg.types.builtins.INT8, Number);
    const onConnect = (client: pg.ClientBase) => {
      this.current.add(client);
      // The query that meets a broken connection reports it. Without a listener, these events would end the process.
      client.on("error", () => {});
      return config.onConnect?.(client);
    };
    this.pools = tlsChoices.map((tls) => new pg.Pool({ ...config, ...tls, types, onConnect }).on("error", () => {}));
  }

  async connect(): Promise<pg.PoolClient> {
    for (;;) {
      const idle = this.pools.find((pool) => pool.idleCount > pool.waitingCount);
      const client = await (idle?.connect() ?? firstThatConnects(this.pools, (pool) => pool.connect()));
      if (this.current.has(client)) return client;
      client.release(true);
    }
  }

  /** The connections that are open now are not handed out again. New ones resolve the host name again. */
  retireConnections(): void {
    this.current = new WeakSet();
  }

  async end(): Promise<void> {
    await Promise.all(this.pools.map((pool) => pool.end()));
  }
}
