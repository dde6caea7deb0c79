import type { Kysely } from "kysely";
import { FairQueue, NO_SITE } from "../fairness/fair-queue.js";

/** As long as a statement may take. */
const MOST_WAIT_MS = 30_000;
/** Of the pool, what one site cannot have, so that another's login finds a connection at once. */
const KEPT_SHARE = 0.2;

/** Whose queries these are. With an `owner`, they stop waiting once its call has ended. */
export interface Asker {
  siteId: number;
  owner?: { signal: AbortSignal } | undefined;
}

/** The pool's connections, in turn by site. Queries that name no site have one line between them. */
export class ConnectionTurns {
  private readonly queue: FairQueue;
  private asker: Asker | undefined;

  constructor(connections: number, mostWaiting: number) {
    this.queue = new FairQueue({
      places: connections,
      placesForSite: Math.max(1, connections - Math.ceil(connections * KEPT_SHARE)),
      mostWaiting,
      mostWaitMs: MOST_WAIT_MS,
      what: "database queries",
    });
  }

  /**
   * The same database, for one site. Kysely passes nothing down to the pool, but gets there in the same tick, so the
   * asker is left here for that long. AsyncLocalStorage would slow every promise of the process.
   */
  label<Tables>(sql: Kysely<Tables>, asker: Asker): Kysely<Tables> {
    const labelled = sql.withoutPlugins();
    labelled.getExecutor().provideConnection = (use) => {
      this.asker = asker;
      try {
        return sql.getExecutor().provideConnection(use);
      } finally {
        this.asker = undefined;
      }
    };
    return labelled;
  }

  /** Connects once it is the asker's turn. If the database is away, those who wait are told so too. */
  async connect<Client extends { release(): void }>(open: () => Promise<Client>): Promise<Client> {
    const leave = await this.queue.take(this.asker?.siteId ?? NO_SITE, this.asker?.owner);
    try {
      const client = await open();
      return {
        ...client,
        release() {
          client.release();
          leave();
        },
      };
    } catch (error) {
      this.queue.refuseWaiters(error);
      leave();
      throw error;
    }
  }
}
