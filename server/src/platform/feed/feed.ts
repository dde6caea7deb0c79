// The event feed lets any number of subscribers follow a log in the database at the cost of one.
//
// One poll reads the states of all sites that have subscribers. When a site's log has grown, its reader loads the new
// events once, and wakes the subscribers that they concern. A subscriber holds only a position, and takes one event at a
// time from segments of the log that all share. If it is slow, or resumes from long ago, the segment that it needs is
// loaded again. So a subscriber costs no query and no buffer, and dropping a site's segments erases its events from memory.
//
// Replicas poll because NOTIFY would make the commits of all sites share a lock.
import { detached } from "../../api/call-scope.js";
import { siteDeleted } from "../../api/errors.js";
import type { Batch, EventLog, FeedEvent, Interest, LogState } from "./log.js";
import { isTransient, retrying } from "./retry.js";
import { SegmentCache } from "./segment-cache.js";
import { SiteReader } from "./site-reader.js";

/** How soon another replica's commit is noticed. */
const POLL_MS = 250;
/** This replica's commits and new subscribers bring a poll forward, but no closer than this to the one before. */
const MIN_POLL_GAP_MS = 50;
/** How long a site's reader and segments outlast its last subscriber, which may be about to reconnect. */
const LINGER_MS = 5000;

export interface Subscription<Event> extends Interest<Event> {
  signal: AbortSignal;
  /** Returns the position to start after. */
  start(state: LogState): number | Promise<number>;
  /** Throws if the log cannot be followed from a position. It runs before every step. */
  check?(state: LogState, position: number): void;
  /** After this long without an event, the subscriber gets its position alone. */
  heartbeatMs?: number;
}

interface Site<Event extends FeedEvent> {
  id: number;
  refCount: number;
  lastUsed: number;
  opening?: Promise<void> | undefined;
  /** The first poll creates the reader. */
  reader?: SiteReader<Event>;
  /** These callers wait for a poll that has not started yet. */
  pollWaiters: { resolve(reader: SiteReader<Event>): void; reject(error: unknown): void }[];
}

export class Feed<Event extends FeedEvent> {
  private readonly sites = new Map<number, Site<Event>>();
  /** The sites for which the next poll is brought forward. */
  private readonly urgent = new Set<Site<Event>>();
  private timer: NodeJS.Timeout | undefined;
  private isPolling = false;
  private lastPoll = -Infinity;
  private lastFullPoll = -Infinity;

  constructor(
    private readonly log: EventLog<Event>,
    private readonly cache = new SegmentCache<Event>(),
  ) {}

  /** Reports a commit on this replica, so that its events need not wait for the regular poll. */
  notify(siteId: number): void {
    const site = this.sites.get(siteId);
    if (site?.reader && site.refCount) this.pollSoon(site);
  }

  /**
   * Yields the start position, and then each event of interest with its position, in order and only as fast as the
   * caller takes them. While the database is busy or unreachable, it waits.
   */
  async *subscribe(
    siteId: number,
    subscription: Subscription<Event>,
  ): AsyncIterable<{ position: number; event?: Event | undefined }> {
    const { signal, check, heartbeatMs = Infinity } = subscription;
    const site = this.retain(siteId);
    try {
      const reader = await retrying(() => this.refresh(site), signal);
      let position = await retrying(() => subscription.start(reader.state), signal);
      for (let heartbeat = -Infinity; !signal.aborted; ) {
        check?.(reader.state, position);
        let event: Event | undefined;
        if (performance.now() < heartbeat) {
          if (position >= reader.position) {
            position = await reader.wait(position, subscription, heartbeat - performance.now(), signal);
            continue;
          }
          const batch = await retrying(() => reader.read(position, subscription, 1), signal);
          [position, event] = [batch.through, batch.events[0]];
          if (!event) continue;
        }
        yield { position, event };
        heartbeat = performance.now() + heartbeatMs;
      }
    } finally {
      this.release(site);
    }
  }

  /**
   * Serves a consumer that stores its own position. Returns the log's current state, and the next events of interest after
   * the position that `start` picks. It must not be called inside a transaction.
   */
  async read(
    siteId: number,
    interest: Interest<Event>,
    start: (state: LogState) => number,
  ): Promise<Batch<Event> & { state: LogState }> {
    const site = this.retain(siteId);
    try {
      const reader = await this.refresh(site);
      const { state } = reader;
      const after = start(state);
      if (after >= state.head) return { state, events: [], through: after };
      return { state, ...(await reader.read(after, interest, Infinity)) };
    } finally {
      this.release(site);
    }
  }

  private retain(id: number): Site<Event> {
    const site = this.sites.get(id) ?? { id, refCount: 0, lastUsed: 0, pollWaiters: [] };
    this.sites.set(id, site);
    site.refCount++;
    return site;
  }

  private release(site: Site<Event>): void {
    site.refCount--;
    site.lastUsed = performance.now();
    if (!site.refCount && !site.reader) this.sites.delete(site.id);
  }

  /** Waits for a poll that starts after this call, so that the caller sees every commit and erasure before it. */
  private async refresh(site: Site<Event>): Promise<SiteReader<Event>> {
    site.opening ??= detached(() => this.log.open?.(site.id))?.catch((error) => {
      site.opening = undefined;
      throw error;
    });
    await site.opening;
    return new Promise((resolve, reject) => {
      site.pollWaiters.push({ resolve, reject });
      this.pollSoon(site);
    });
  }

  private pollSoon(site: Site<Event>): void {
    const isScheduled = this.urgent.size > 0;
    this.urgent.add(site);
    if (!isScheduled && !this.isPolling) this.schedule();
  }

  private schedule(): void {
    clearTimeout(this.timer);
    if (!this.sites.size) return;
    const due = Math.max(this.lastPoll + MIN_POLL_GAP_MS, this.urgent.size ? 0 : this.lastFullPoll + POLL_MS);
    this.timer = setTimeout(() => void detached(() => this.poll()), Math.max(0, Math.ceil(due - performance.now())));
    if (!this.urgent.size) this.timer.unref();
  }

  private async poll(): Promise<void> {
    this.isPolling = true;
    this.lastPoll = performance.now();
    if (this.lastPoll >= this.lastFullPoll + POLL_MS) {
      this.lastFullPoll = this.lastPoll;
      this.dropUnused();
      for (const site of this.sites.values()) if (site.reader) this.urgent.add(site);
    }
    const sites = [...this.urgent];
    this.urgent.clear();
    if (sites.length) await this.readStates(sites);
    this.isPolling = false;
    this.schedule();
  }

  private async readStates(sites: Site<Event>[]): Promise<void> {
    const polled = sites.map((site) => ({ site, pollWaiters: site.pollWaiters.splice(0) }));
    let states = new Map<number, LogState>();
    let failure: unknown;
    try {
      states = new Map((await this.log.states(sites.map(({ id }) => id))).map((state) => [state.siteId, state]));
    } catch (error) {
      failure = error;
    }
    for (const { site, pollWaiters } of polled) {
      const state = states.get(site.id);
      if (state) {
        site.reader ??= new SiteReader(this.log, this.cache, site.id, state);
        site.reader.update(state);
        for (const { resolve } of pollWaiters) resolve(site.reader);
      } else {
        const error = failure ?? siteDeleted();
        if (!isTransient(error)) site.reader?.failWaiters(error);
        for (const { reject } of pollWaiters) reject(error);
      }
    }
  }

  private dropUnused(): void {
    for (const site of this.sites.values()) {
      if (site.refCount || performance.now() - site.lastUsed < LINGER_MS) continue;
      site.reader?.invalidate();
      this.sites.delete(site.id);
    }
    this.cache.evictExpired();
  }
}
