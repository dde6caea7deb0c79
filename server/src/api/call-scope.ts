// Ties work to the call that asked for it, without a parameter in every function between a handler and the database.
//
// Admission runs each handler in a call scope, which follows its promises and timers. The database layer reads the
// scope: a statement waits in the queue of the call's site, and stops when the call is abandoned. Work that several
// calls share, or that must finish after a commit, leaves the scope through `detached`.
import { AsyncScope } from "../lib/concurrency/async-scope.js";

export interface CallScope {
  readonly siteId: number;
  /** The signal aborts when the caller has gone. Read it only when it is needed, as creating one is costly. */
  readonly signal: AbortSignal;
}

const calls = new AsyncScope<CallScope>();

/** The scope ends with `work`, so a timer that the work started belongs to no call afterwards. */
export function inCallScope<T>(siteId: number, owner: { signal: AbortSignal }, work: () => Promise<T>): Promise<T> {
  return calls.run(new OwnedScope(siteId, owner), work);
}

export function currentCallScope(): CallScope | undefined {
  return calls.current;
}

/**
 * Runs `work`, and all that it starts, outside the current call, so that it goes on when the call is abandoned.
 *
 *     await database.transaction(deleteImage);
 *     await detached(purgeCachedCopies);
 */
export function detached<T>(work: () => T): T {
  return calls.exit(work);
}

class OwnedScope implements CallScope {
  constructor(
    readonly siteId: number,
    private readonly owner: { signal: AbortSignal },
  ) {}

  get signal(): AbortSignal {
    return this.owner.signal;
  }
}
