import { overloaded } from "../../api/errors.js";
import { FairShareQuota } from "../../platform/queue/fair-share-quota.js";

/** Calls without a key have so many places, of their own, for each of the sites'. */
const KEYLESS_SHARE = 0.25;

interface Call {
  fail(error: unknown): void;
}

/** Bounds the calls in flight. Streams are counted apart, since a watch holds its place for hours, and costs little. */
export class ConcurrencyLimiter {
  private readonly calls: FairShareQuota;
  private readonly streams: FairShareQuota;
  /** Oldest first. */
  private readonly keyless = { calls: new Set<Call>(), streams: new Set<Call>() };
  private unidentified = 0;

  constructor({ openCalls, openStreams }: { openCalls: number; openStreams: number }) {
    this.calls = new FairShareQuota(openCalls);
    this.streams = new FairShareQuota(openStreams);
  }

  /** Until its key has been looked up, a call has no site to count against. */
  async identify<T>(lookUp: () => Promise<T>): Promise<T> {
    if (this.unidentified >= this.calls.capacity + this.streams.capacity)
      throw overloaded("too many calls are waiting for their keys to be checked");
    this.unidentified++;
    try {
      return await lookUp();
    } finally {
      this.unidentified--;
    }
  }

  /** Gives the function that frees the place. */
  take(siteId: number, isStream: boolean): () => void {
    const places = isStream ? this.streams : this.calls;
    if (!places.hasRoom(siteId)) throw overloaded(`too many ${isStream ? "streams are open" : "calls are in flight"}`);
    places.add(siteId, 1);
    return () => places.add(siteId, -1);
  }

  /** The oldest makes way for the newest, so that calls which stall cannot keep a health check out. */
  takeKeyless(call: Call, isStream: boolean): () => void {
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
