// A login without a client address has no visitor to lock, and locking its API key would lock out all of the site's
// users. So once a key has had `max_client_failures` such failures, the answer to each further one is delayed.
// The wait holds no hashing permit, name mutex or database connection, so correct logins pass it by.
import { setTimeout as sleep } from "node:timers/promises";
import type { Context } from "../../api/caller.js";
import { FairShareQuota } from "../../platform/queue/fair-share-quota.js";

const DELAY_STEP_MS = 250;
const MAX_DELAY_MS = 5000;
/** A delayed failure is still a call in flight, so only this share of those calls may wait. */
const SHARE_OF_CALLS = 0.25;

export class FailureDelays {
  private readonly waiting: FairShareQuota;

  constructor(openCalls: number) {
    this.waiting = new FairShareQuota(Math.ceil(openCalls * SHARE_OF_CALLS));
  }

  /** Waits longer for each failure past the key's allowance. If too many calls wait already, it returns at once. */
  async wait({ caller, signal }: Context, excessFailures: number): Promise<void> {
    const siteId = caller.site.id;
    if (!excessFailures || !this.waiting.hasCapacity(siteId)) return;
    this.waiting.add(siteId, 1);
    try {
      const delayMs = Math.min(excessFailures * DELAY_STEP_MS, MAX_DELAY_MS);
      await sleep(delayMs, undefined, { signal }).catch(() => signal.throwIfAborted());
    } finally {
      this.waiting.add(siteId, -1);
    }
  }
}
