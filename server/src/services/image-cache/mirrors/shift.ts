import { Semaphore } from "../../../platform/queue/semaphore.js";
import type { TaskOwner } from "../../../platform/workers/site-tasks.js";
import type { ImageCacheHost } from "../host.js";
import type { MirrorLease } from "./lease.js";
import { OriginThrottle } from "./origin-throttle.js";
import type { Plan } from "./plan.js";

/** One replica's stretch of work on one mirror. */
export interface Shift extends ImageCacheHost, Shares {
  plan: Plan;
  lease: MirrorLease;
  owner: TaskOwner;
  /** Aborted when no more work should start. What has not started stays due. */
  closing: AbortSignal;
}

export type Shares = ReturnType<typeof createShares>;

/** What all mirrors of a replica may take between them, so that other calls find room. The keys are sites. */
export function createShares({ settings, database }: ImageCacheHost) {
  const semaphore = (permits: number, permitsPerKey = permits) =>
    new Semaphore({ permits, permitsPerKey, what: "mirrored images" });
  const connections = settings.fetch.atOnce;
  return {
    throttle: new OriginThrottle(database.sql),
    fetches: semaphore(Math.ceil(connections / 2), Math.ceil(connections / 4)),
    // Twice the workers, as half of the time goes on storing the file.
    decodes: semaphore(settings.workers + Math.min(settings.workers, Math.floor(settings.workerQueue / 2))),
    checks: semaphore(3),
  };
}

/** Whether an error only says that the work was stopped, and so is no object's fault. */
export const isStop = ({ owner, closing }: Shift, error: unknown): boolean =>
  owner.signal.aborted || (closing.aborted && error === closing.reason);
