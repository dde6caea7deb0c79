// The interface that a service implements for the feed: a log for each site, with rising integers as positions.

export interface FeedEvent {
  position: number;
  /** An estimate of the memory that the event takes. */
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
  /** This changes whenever events are erased or rewritten, which invalidates the copies in memory. */
  revision: number;
  /** If subscribers filter the events by rules, this changes whenever those do. */
  rulesVersion?: string;
}

/** A batch holds all events after some position, up to and including `through`, in order. */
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

/** A subscriber wants the events of its topic for which `accepts` returns true. */
export interface Interest<Event> {
  topic: string;
  accepts?(event: Event): boolean;
}
