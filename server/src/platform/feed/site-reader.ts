import { detached } from "../../api/call-scope.js";
import type { Batch, EventLog, FeedEvent, Interest, LogState } from "./log.js";
import { isTransient } from "./retry.js";
import { Segment, type SegmentCache } from "./segment-cache.js";

/** A subscriber that is up to date, and waits for the next event. */
interface Waiter<Event> {
  after: number;
  interest: Interest<Event>;
  /** Resumes the subscriber. Nothing of interest may lie between `after` and `position`. */
  wake(position: number): void;
  fail(error: unknown): void;
}

interface SegmentRequest<Event extends FeedEvent> {
  after: number;
  resolve(segment: Segment<Event>): void;
  reject(error: unknown): void;
}

/** Reads one site's log for all of its subscribers on this replica. It runs at most two queries: for new events, and for old. */
export class SiteReader<Event extends FeedEvent> {
  /** The waiters have been offered every event up to here. */
  position: number;
  private readonly waiters = new Map<string, Set<Waiter<Event>>>();
  private requests: SegmentRequest<Event>[] = [];
  private isTailing = false;
  private isLoading = false;
  /** Counts how often the cached segments were invalidated, so that a read in flight at that time is not cached. */
  private generation = 0;

  constructor(
    private readonly log: EventLog<Event>,
    private readonly cache: SegmentCache<Event>,
    private readonly siteId: number,
    public state: LogState,
  ) {
    this.position = state.head;
  }

  update(state: LogState): void {
    const isRewound = state.epoch !== this.state.epoch || state.head < this.state.head;
    if (isRewound || state.revision !== this.state.revision) this.invalidate();
    this.state = state;
    if (isRewound) {
      for (const waiter of this.allWaiters()) waiter.wake(this.position);
      this.position = state.head;
    }
    if (!this.isTailing) void this.tail();
  }

  /** Drops the site's events from memory. */
  invalidate(): void {
    this.cache.clear(this.siteId);
    this.generation++;
  }

  failWaiters(error: unknown): void {
    for (const waiter of this.allWaiters()) waiter.fail(error);
  }

  /** Returns up to `count` events of interest, for a subscriber that is behind `position`. */
  async read(after: number, interest: Interest<Event>, count: number): Promise<Batch<Event>> {
    const segment =
      this.cache.find(this.siteId, after) ??
      (await new Promise<Segment<Event>>((resolve, reject) => {
        this.requests.push({ after, resolve, reject });
        if (!this.isLoading) void detached(() => this.serveRequests());
      }));
    return segment.select(after, interest, count);
  }

  /**
   * Waits on behalf of a subscriber that is not behind `position`. Resolves with the position to continue from, once there
   * is an event of interest, `timeoutMs` has passed, or the signal is aborted.
   */
  wait(after: number, interest: Interest<Event>, timeoutMs: number, signal: AbortSignal): Promise<number> {
    return new Promise((resolve, reject) => {
      const peers = this.waiters.get(interest.topic) ?? new Set();
      const leave = () => {
        clearTimeout(timer);
        signal.removeEventListener("abort", giveUp);
        peers.delete(waiter);
        if (!peers.size) this.waiters.delete(interest.topic);
      };
      const waiter: Waiter<Event> = {
        after,
        interest,
        wake(position) {
          leave();
          resolve(Math.max(after, position));
        },
        fail(error) {
          leave();
          reject(error);
        },
      };
      const giveUp = () => waiter.wake(this.position);
      const timer = Number.isFinite(timeoutMs) ? setTimeout(giveUp, timeoutMs) : undefined;
      signal.addEventListener("abort", giveUp);
      this.waiters.set(interest.topic, peers.add(waiter));
    });
  }

  private allWaiters(): Waiter<Event>[] {
    return [...this.waiters.values()].flatMap((peers) => [...peers]);
  }

  /** Reads the new events, and wakes the waiters that they concern. */
  private async tail(): Promise<void> {
    this.isTailing = true;
    try {
      while (this.position < this.state.head && this.waiters.size) {
        const after = this.position;
        const { batch } = await this.load(after, this.state.head);
        // The log may have been rewound meanwhile.
        if (after === this.position) this.dispatch(batch);
      }
      this.position = Math.max(this.position, this.state.head);
    } catch (error) {
      // After a transient failure, the next poll tries again.
      if (!isTransient(error)) this.failWaiters(error);
    }
    this.isTailing = false;
  }

  private dispatch({ events, through }: Batch<Event>): void {
    for (const event of events)
      for (const topic of event.topics)
        for (const { after, interest, wake } of this.waiters.get(topic) ?? [])
          if (event.position > after && interest.accepts?.(event) !== false) wake(event.position - 1);
    this.position = through;
  }

  /** Serves the requests in rounds, each from the oldest position on, so that one segment answers many. */
  private async serveRequests(): Promise<void> {
    this.isLoading = true;
    while (this.requests.length) {
      const round = this.requests.sort((a, b) => a.after - b.after);
      this.requests = [];
      let failure: { after: number; error: unknown } | undefined;
      for (const { after, resolve, reject } of round) {
        try {
          if (failure && (failure.after === after || isTransient(failure.error))) throw failure.error;
          const until = Math.min(this.cache.nextStart(this.siteId, after), Math.max(this.state.head, after + 1));
          resolve(this.cache.find(this.siteId, after) ?? (await this.load(after, until)).segment);
        } catch (error) {
          failure = { after, error };
          reject(error);
        }
      }
    }
    this.isLoading = false;
  }

  private async load(after: number, until: number): Promise<{ batch: Batch<Event>; segment: Segment<Event> }> {
    const { generation } = this;
    const batch = await this.log.read(this.siteId, after, until);
    const isCurrent = generation === this.generation;
    return {
      batch,
      segment: isCurrent ? this.cache.add(this.siteId, after, batch) : new Segment<Event>(after).append(batch),
    };
  }
}
