import type { Database } from "../db/database.js";
import type { TaskObserver } from "../workers/workers.js";
import type { Telemetry } from "./telemetry.js";
import type { Tracing } from "./tracing.js";

const spansOf = (tracing: Tracing | undefined): Pick<Tracing, "child"> =>
  tracing ?? { child: (_name, _attributes, work) => work() };

/** Gives each statement outside a transaction, and each transaction, one span, from its wait for a connection to its end. */
export function observeDatabase(database: Database, { metrics, tracing }: Telemetry): void {
  database.observe(() => {
    const span = tracing?.startChild("database", { "db.system.name": "postgresql" });
    const askedAt = performance.now();
    let count = metrics?.connectionWaiters;
    count?.inc();
    return {
      acquired() {
        const waitMs = performance.now() - askedAt;
        span?.setAttribute("plinth.wait_ms", waitMs);
        metrics?.connectionWaitSeconds.observe(waitMs / 1000);
        count?.dec();
        count = metrics?.connectionsInUse;
        count?.inc();
      },
      ended(hasFailed) {
        count?.dec();
        span?.end(hasFailed);
      },
    };
  });
}

export function taskObserver({ metrics, tracing }: Telemetry): TaskObserver {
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
