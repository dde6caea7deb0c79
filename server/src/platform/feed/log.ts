// What a service gives the feed: a log for each site, whose events have rising whole numbers as positions.

export interface FeedEvent {
  position: number;
  /** Roughly the memory that the event takes. */
  bytes: number;
  /** The event is offered only to subscribers of these topics. */
  topics: readonly string[];
}

export interface LogState {
  /** Positions of different epochs cannot be compared. */
  epoch: string;
  /** The events up to this position have been pruned. */
  prunedThrough: number;
  /** No event lies beyond this position. */
  head: number;
  /** Changes whenever events are erased or rewritten, which outdates the copies in memory. */
  revision: number;
}

/** All events after some position, up to and including `through`, in order. */
export interface Batch<Event> {
  events: Event[];
  through: number;
}

export interface EventLog<Event extends FeedEvent> {
  /** Runs before a site's state is first asked for. */
  open?(siteId: number): Promise<void>;
  /** Reads the states in one query that waits for no lock. Deleted sites are left out. */
  states(siteIds: number[]): Promise<(LogState & { siteId: number })[]>;
  /** Reads a batch of bounded size that starts after `after` and ends at `until` or before. */
  read(siteId: number, after: number, until: number): Promise<Batch<Event>>;
}

/** Which events a subscriber wants: those of a topic that it accepts. */
export interface Interest<Event> {
  topic: string;
  accepts?(event: Event): boolean;
}
