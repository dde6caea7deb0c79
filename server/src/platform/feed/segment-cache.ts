import { LRUCache } from "lru-cache";
import type { Batch, FeedEvent, Interest } from "./log.js";

/** One feed keeps this much in memory, for all sites and subscribers together. */
const MAX_CACHE_BYTES = 64 * 2 ** 20;
/** This is longer than a subscriber's heartbeat, so that one which reconnects finds its position here. */
const LIFETIME_MS = 60_000;
/** A smaller segment takes in the batch that follows it, so that single commits do not make a segment each. */
const FULL_SEGMENT_BYTES = 256 * 1024;
const OVERHEAD_BYTES = 200;

/** A contiguous range of a site's log, indexed by topic. */
export class Segment<Event extends FeedEvent> {
  through: number;
  bytes = OVERHEAD_BYTES;
  private readonly byTopic = new Map<string, Event[]>();

  constructor(readonly after: number) {
    this.through = after;
  }

  append({ events, through }: Batch<Event>): this {
    this.through = through;
    for (const event of events) {
      this.bytes += event.bytes + OVERHEAD_BYTES * event.topics.length;
      for (const topic of event.topics) this.byTopic.get(topic)?.push(event) ?? this.byTopic.set(topic, [event]);
    }
    return this;
  }

  continuesFrom(position: number): boolean {
    return this.after <= position && position < this.through;
  }

  /** Returns the first `count` events of interest after a position. */
  select(after: number, { topic, accepts }: Interest<Event>, count: number): Batch<Event> {
    const events = [];
    for (const event of this.byTopic.get(topic) ?? []) {
      if (event.position <= after || accepts?.(event) === false) continue;
      if (events.push(event) === count) return { events, through: event.position };
    }
    return { events, through: this.through };
  }
}

/** The only place where the feed holds events. It evicts the segments that were least recently used. */
export class SegmentCache<Event extends FeedEvent> {
  private readonly bySite = new Map<number, Segment<Event>[]>();
  /** Maps each segment to its site's id. */
  private readonly lru: LRUCache<Segment<Event>, number>;

  constructor(maxBytes = MAX_CACHE_BYTES) {
    const dispose = (siteId: number, segment: Segment<Event>) => {
      const others = this.segmentsOf(siteId).filter((other) => other !== segment);
      if (others.length) this.bySite.set(siteId, others);
      else this.bySite.delete(siteId);
    };
    this.lru = new LRUCache({ maxSize: maxBytes, ttl: LIFETIME_MS, updateAgeOnGet: true, dispose });
  }

  find(siteId: number, position: number): Segment<Event> | undefined {
    const segment = this.segmentsOf(siteId).findLast((one) => one.continuesFrom(position));
    // Reading it marks it as used.
    if (segment) this.lru.get(segment);
    return segment;
  }

  /** Returns where the first segment beyond a position starts. */
  nextStart(siteId: number, position: number): number {
    return this.segmentsOf(siteId).reduce(
      (min, { after }) => (after > position && after < min ? after : min),
      Infinity,
    );
  }

  add(siteId: number, after: number, batch: Batch<Event>): Segment<Event> {
    const previous = this.segmentsOf(siteId).find(
      ({ through, bytes }) => through === after && bytes < FULL_SEGMENT_BYTES,
    );
    const segment = previous ?? new Segment<Event>(after);
    // The cache takes a new size only from a new entry.
    this.lru.delete(segment);
    segment.append(batch);
    this.lru.set(segment, siteId, { size: Math.ceil(segment.bytes) });
    if (this.lru.has(segment)) this.bySite.set(siteId, [...this.segmentsOf(siteId), segment]);
    return segment;
  }

  clear(siteId: number): void {
    for (const segment of this.segmentsOf(siteId)) this.lru.delete(segment);
  }

  evictExpired(): void {
    this.lru.purgeStale();
  }

  private segmentsOf(siteId: number): Segment<Event>[] {
    return this.bySite.get(siteId) ?? [];
  }
}
