import type { ConnectionObserver } from "../db/database.js";
import type { TaskObserver } from "../workers/workers.js";
import type { Telemetry } from "./telemetry.js";

/**
 * Gives each statement outside a transaction, and each transaction, one span, from its wait for a connection to its
 * end.
 */
export function connectionObserver({ metrics, tracing }: Telemetry): ConnectionObserver {
  return () => {
    const span = tracing?.startChild("database", { "db.system.name": "postgresql" });
    const askedAt = performance.now();
    let gauge = metrics?.connectionWaiters;
    gauge?.inc();
    return {
      acquired() {
        const waitMs = performance.now() - askedAt;
        span?.setAttribute("plinth.wait_ms", waitMs);
        metrics?.connectionWaitSeconds.observe(waitMs / 1000);
        gauge?.dec();
        gauge = metrics?.connectionsInUse;
        gauge?.inc();
      },
      ended(hasFailed) {
        gauge?.dec();
        span?.end(hasFailed);
      },
    };
  };
}

/** Gives each worker task a span and a timer, which include its wait for a worker. */
export function taskObserver({ metrics, tracing }: Telemetry): TaskObserver {
  return async (lane, name, run) => {
    const span = tracing?.startChild(`worker ${name}`, { "plinth.lane": lane });
    const stopTimer = metrics?.workerSeconds.startTimer({ lane });
    metrics?.workerTasks.inc({ lane });
    try {
      const result = await run();
      span?.end(false);
      return result;
    } catch (error) {
      span?.end(true);
      throw error;
    } finally {
      stopTimer?.();
      metrics?.workerTasks.dec({ lane });
    }
  };
}
