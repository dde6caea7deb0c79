import type { Database } from "../db/database.js";
import type { JobObserver } from "../workers/workers.js";
import type { Telemetry } from "./telemetry.js";
import type { Tracing } from "./tracing.js";

const spansOf = (tracing: Tracing | undefined): Pick<Tracing, "child"> =>
  tracing ?? { child: (_name, _attributes, work) => work() };

/** Each statement outside a transaction, and each transaction, gets its connection through this one method. Kysely has no hook there. */
export function observeDatabase(database: Database, { metrics, tracing }: Telemetry): void {
  const spans = spansOf(tracing);
  const executor = database.sql.getExecutor();
  const provide = executor.provideConnection.bind(executor);
  executor.provideConnection = (use) =>
    spans.child("database", { "db.system.name": "postgresql" }, (span) => {
      const askedAt = performance.now();
      let count = metrics?.connectionWaiters;
      count?.inc();
      return provide((connection) => {
        const waitMs = performance.now() - askedAt;
        span?.setAttribute("plinth.wait_ms", waitMs);
        metrics?.connectionWaitSeconds.observe(waitMs / 1000);
        count?.dec();
        count = metrics?.connectionsInUse;
        count?.inc();
        return use(connection);
      }).finally(() => count?.dec());
    });
}

export function jobObserver({ metrics, tracing }: Telemetry): JobObserver {
  const spans = spansOf(tracing);
  return (lane, name, run) => {
    const stopTimer = metrics?.workerSeconds.startTimer({ lane });
    metrics?.workerJobs.inc({ lane });
    return spans.child(`worker ${name}`, { "plinth.lane": lane }, run).finally(() => {
      stopTimer?.();
      metrics?.workerJobs.dec({ lane });
    });
  };
}
