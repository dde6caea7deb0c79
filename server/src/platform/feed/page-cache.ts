import type { Batch, FeedEvent, Interest } from "./log.js";

/** What one feed keeps in memory, for all sites and subscribers together. */
const MAX_CACHE_BYTES = 64 * 2 ** 20;
/** Longer than a subscriber's heartbeat, so that one which reconnects finds its position here. */
const LIFETIME_MS = 60_000;
/** A smaller page takes in the batch that follows it, so that single commits do not make a page each. */
const FULL_PAGE_BYTES = 256 * 1024;
const OVERHEAD_BYTES = 200;

/** An unbroken stretch of a site's log, indexed by topic. */
export class Page<Event extends FeedEvent> {
  through: number;
  bytes = OVERHEAD_BYTES;
  private readonly byTopic = new Map<string, Event[]>();

  constructor(
    readonly after: number,
    batch: Batch<Event>,
  ) {
    this.through = after;
    this.append(batch);
  }

  append({ events, through }: Batch<Event>): void {
    this.through = through;
    for (const event of events) {
      this.bytes += event.bytes + OVERHEAD_BYTES * event.topics.length;
      for (const topic of event.topics) this.byTopic.get(topic)?.push(event) ?? this.byTopic.set(topic, [event]);
    }
  }

  continuesFrom(position: number): boolean {
    return this.after <= position && position < this.through;
  }

  /** The first `count` events of interest after a position. */
  select(after: number, { topic, accepts }: Interest<Event>, count: number): Batch<Event> {
    const events = [];
    for (const event of this.byTopic.get(topic) ?? []) {
      if (event.position <= after || accepts?.(event) === false) continue;
      if (events.push(event) === count) return { events, through: event.position };
    }
    return { events, through: this.through };
  }
}

/** The only place where the feed holds events. It evicts the pages that were least recently used. */
export class PageCache<Event extends FeedEvent> {
  private readonly bySite = new Map<number, Page<Event>[]>();
  /** The least recently used comes first. */
  private readonly uses = new Map<Page<Event>, { siteId: number; time: number }>();
  private bytes = 0;

  constructor(private readonly maxBytes = MAX_CACHE_BYTES) {}

  find(siteId: number, position: number): Page<Event> | undefined {
    const page = this.pagesOf(siteId).findLast((one) => one.continuesFrom(position));
    if (page) this.touch(siteId, page);
    return page;
  }

  /** Where the first page beyond a position starts. */
  nextStart(siteId: number, position: number): number {
    return this.pagesOf(siteId).reduce(
      (least, { after }) => (after > position && after < least ? after : least),
      Infinity,
    );
  }

  add(siteId: number, after: number, batch: Batch<Event>): Page<Event> {
    let page = this.pagesOf(siteId).find(({ through, bytes }) => through === after && bytes < FULL_PAGE_BYTES);
    if (page) {
      this.bytes -= page.bytes;
      page.append(batch);
    } else {
      page = new Page(after, batch);
      this.bySite.set(siteId, [...this.pagesOf(siteId), page]);
    }
    this.bytes += page.bytes;
    this.touch(siteId, page);
    this.evict();
    return page;
  }

  clear(siteId: number): void {
    for (const page of this.pagesOf(siteId)) this.remove(siteId, page);
  }

  evict(): void {
    for (const [page, { siteId, time }] of this.uses) {
      if (this.bytes <= this.maxBytes && performance.now() - time < LIFETIME_MS) return;
      this.remove(siteId, page);
    }
  }

  private pagesOf(siteId: number): Page<Event>[] {
    return this.bySite.get(siteId) ?? [];
  }

  private touch(siteId: number, page: Page<Event>): void {
    this.uses.delete(page);
    this.uses.set(page, { siteId, time: performance.now() });
  }

  private remove(siteId: number, page: Page<Event>): void {
    this.uses.delete(page);
    this.bytes -= page.bytes;
    const others = this.pagesOf(siteId).filter((other) => other !== page);
    if (others.length) this.bySite.set(siteId, others);
    else this.bySite.delete(siteId);
  }
}
