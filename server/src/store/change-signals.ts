import type { Sql } from "../db/database.js";

/** How soon another replica's commit is noticed. One query serves all of this replica's watchers. */
const POLL_MS = 250;

interface Waiter {
  siteId: number;
  after: number;
  wake(): void;
}

/** Wakes watchers when their site has changed. NOTIFY would make every site's commits take one lock. */
export class ChangeSignals {
  private readonly waiters = new Set<Waiter>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly sql: Sql) {}

  /** Resolves once the site has a change past `after`, the signal is aborted, or `mostMs` has passed. */
  wait(siteId: number, after: number, mostMs: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = () => {
        clearTimeout(timeout);
        signal.removeEventListener("abort", wake);
        this.waiters.delete(waiter);
        resolve();
      };
      const waiter = { siteId, after, wake };
      const timeout = setTimeout(wake, signal.aborted ? 0 : mostMs);
      signal.addEventListener("abort", wake);
      this.waiters.add(waiter);
      this.timer ??= setTimeout(() => void this.poll(), POLL_MS);
    });
  }

  announce(siteId: number, lastChange: number): void {
    for (const waiter of this.waiters) if (waiter.siteId === siteId && waiter.after < lastChange) waiter.wake();
  }

  private async poll(): Promise<void> {
    const sites = [...new Set([...this.waiters].map(({ siteId }) => siteId))];
    const query = this.sql.selectFrom("store_state").select(["site_id", "last_change"]);
    try {
      const states = sites.length
        ? await query.where((state) => state("site_id", "=", state.fn.any(state.val(sites)))).execute()
        : [];
      for (const state of states) this.announce(state.site_id, state.last_change);
    } catch {
      // Each watcher's own query will report the cause.
      for (const waiter of this.waiters) waiter.wake();
    }
    this.timer = this.waiters.size ? setTimeout(() => void this.poll(), POLL_MS) : undefined;
  }
}
