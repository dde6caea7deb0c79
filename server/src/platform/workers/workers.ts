import type { Log } from "../telemetry/log.js";
import { WorkerLane } from "./lane.js";
import { HEADROOM_BYTES, MemoryBudget } from "./memory-budget.js";
import type { WorkerSettings } from "./settings.js";
import type { SiteRunner, SiteTasks } from "./site-tasks.js";

/** Wraps the run of each task, including its time in the queue. */
export type TaskObserver = (lane: string, name: string, run: () => Promise<unknown>) => Promise<unknown>;

/**
 * Image and text work runs in child processes, so that a native crash or a runaway task costs only one call. There are
 * two lanes, each with its own queue and processes, and one memory budget for both.
 */
export class Workers {
  private readonly lanes: { heavy: WorkerLane; quick: WorkerLane };

  constructor(
    entry: URL,
    settings: WorkerSettings,
    log: Log,
    private readonly observe: TaskObserver = (_lane, _name, run) => run(),
  ) {
    const options = {
      entry,
      log,
      settings: { limits: settings.limits, refusesHeic: settings.refusesHeic },
      niceness: settings.workerNiceness,
      memory: new MemoryBudget(settings.workerMemoryBytes),
      maxRetainedBytes: Math.max(settings.workerMemoryBytes / (settings.workers + 1), HEADROOM_BYTES),
    };
    this.lanes = {
      heavy: new WorkerLane(settings.workers, settings.workerQueue, options),
      // Reading a header must not wait behind an AVIF encoder.
      quick: new WorkerLane(1, settings.workerQueue, options),
    };
  }

  /** Returns a function that runs the tasks of a table. Import the table as a type only: its code is for the children. */
  runner<Table extends SiteTasks>(): SiteRunner<Table> {
    return (lane, name, input, owner) =>
      this.observe(lane, name, () => this.lanes[lane].run(name, input, owner)) as never;
  }

  async stop(): Promise<void> {
    await Promise.all(Object.values(this.lanes).map((lane) => lane.stop()));
  }
}
