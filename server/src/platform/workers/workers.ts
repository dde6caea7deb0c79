import type { Log } from "../telemetry/log.js";
import { WorkerLane } from "./lane.js";
import { HEADROOM_BYTES, MemoryBudget } from "./memory-budget.js";
import type { WorkerSettings } from "./settings.js";
import type { SiteRunner, SiteTasks } from "./site-tasks.js";

/** On Linux, a process that is so much nicer than another gets an eighth of a core that they share. */
const IDLE_NICENESS = 9;
/** An idle task's time limit is so many times the usual one, as other work slows it about as much. */
const IDLE_TIME_FACTOR = 10;

/** Wraps the run of each task, including its time in the queue. */
export type TaskObserver = (lane: string, name: string, run: () => Promise<unknown>) => Promise<unknown>;

/**
 * Image and text work runs in child processes, so that a native crash or a runaway task costs only one call. There are
 * three lanes, each with its own queue and processes, and one memory budget for all.
 */
export class Workers {
  private readonly lanes: Record<"heavy" | "quick" | "idle", WorkerLane>;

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
      // Work that nobody waits for takes no worker of the other lanes, and gives way to them for cores and memory.
      idle: new WorkerLane(1, settings.workerQueue, {
        ...options,
        isIdle: true,
        niceness: settings.workerNiceness + IDLE_NICENESS,
        settings: {
          ...options.settings,
          limits: { ...settings.limits, job_seconds: settings.limits.job_seconds * IDLE_TIME_FACTOR },
        },
      }),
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
