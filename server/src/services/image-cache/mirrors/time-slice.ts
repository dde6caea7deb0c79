import { Semaphore } from "../../../platform/queue/semaphore.js";
import type { TaskOwner } from "../../../platform/workers/site-tasks.js";
import type { ImageCacheHost } from "../host.js";
import type { MirrorLease } from "./lease.js";
import { OriginThrottle } from "./origin-throttle.js";
import type { MirrorPlan } from "./plan.js";

/** The context of one time slice: a period in which one replica holds a mirror's lease and works on it. */
export interface TimeSlice extends ImageCacheHost, SharedLimits {
  plan: MirrorPlan;
  lease: MirrorLease;
  owner: TaskOwner;
  /** This is aborted when no more items should start. Those that have not started stay due. */
  draining: AbortSignal;
}

export type SharedLimits = ReturnType<typeof createSharedLimits>;

/** Creates the limits that all mirrors of a replica share, which leave capacity for calls. The keys are sites. */
export function createSharedLimits({ settings, database }: ImageCacheHost) {
  const semaphore = (permits: number, permitsPerKey = permits) =>
    new Semaphore({ permits, permitsPerKey, what: "mirrored images" });
  const connections = settings.fetch.connections;
  return {
    throttle: new OriginThrottle(database.sql),
    fetches: semaphore(Math.ceil(connections / 2), Math.ceil(connections / 4)),
    // There are up to twice as many permits as workers, as half of the time goes on storing the file.
    decodes: semaphore(settings.workers + Math.min(settings.workers, Math.floor(settings.workerQueue / 2))),
    checks: semaphore(3),
  };
}

/** Returns whether an error only says that the work was stopped, and so must not be recorded for an object. */
export const isCancellation = ({ owner, draining }: TimeSlice, error: unknown): boolean =>
  owner.signal.aborted || (draining.aborted && error === draining.reason);
