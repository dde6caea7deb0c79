import { overloaded } from "../../api/errors.js";
import { FairShareQuota } from "../../platform/queue/fair-share-quota.js";
import type { CallListener } from "./transport-call.js";

/** Calls without a key have permits of their own, which number this fraction of the sites' permits. */
const KEYLESS_SHARE = 0.25;

type Call = Pick<CallListener, "fail">;

/** Bounds the calls in flight. Streams are counted apart, since a watch holds its permit for hours and costs little. */
export class ConcurrencyLimiter {
  private readonly calls: FairShareQuota;
  private readonly streams: FairShareQuota;
  /** The open calls that have no key, oldest first. */
  private readonly keyless = { calls: new Set<Call>(), streams: new Set<Call>() };
  private pendingLookups = 0;

  constructor({ openCalls, openStreams }: { openCalls: number; openStreams: number }) {
    this.calls = new FairShareQuota(openCalls);
    this.streams = new FairShareQuota(openStreams);
  }

  /** Bounds the pending key lookups, since a call has no site to count against until its lookup is done. */
  async limitLookup<T>(lookUp: () => Promise<T>): Promise<T> {
    if (this.pendingLookups >= this.calls.capacity + this.streams.capacity)
      throw overloaded("too many calls are waiting for their keys to be checked");
    this.pendingLookups++;
    try {
      return await lookUp();
    } finally {
      this.pendingLookups--;
    }
  }

  /** Takes a permit or throws, and returns the function that releases it. */
  acquire(siteId: number, isStream: boolean): () => void {
    const permits = isStream ? this.streams : this.calls;
    if (!permits.hasCapacity(siteId))
      throw overloaded(`too many ${isStream ? "streams are open" : "calls are in flight"}`);
    permits.add(siteId, 1);
    return () => permits.add(siteId, -1);
  }

  /** The oldest call is evicted for the newest, so that calls which stall cannot keep a health check out. */
  acquireKeyless(call: Call, isStream: boolean): () => void {
    const kind = isStream ? "streams" : "calls";
    const held = this.keyless[kind];
    const [oldest] = held;
    if (oldest && held.size >= this[kind].capacity * KEYLESS_SHARE) {
      held.delete(oldest);
      oldest.fail(overloaded(`too many ${kind} without a key are open`));
    }
    held.add(call);
    return () => held.delete(call);
  }
}
