// Group commit. A transaction costs much more than the objects in it, so the small requests that wait for a site's lock
// together share one (group.ts). Nothing waits for a group to form: a request that finds the lock free runs at once.
//
// No caller is answered before the commit, not even with a refusal, which may rest on an earlier request of the group.
// If the transaction fails and has certainly been rolled back, its requests are tried again in halves, until the one
// that is to blame runs alone and gets the error. If its outcome is unknown, all get the error and none is repeated.
import { PlinthError } from "../../../api/errors.js";
import { KeyedMutex } from "../../../lib/concurrency/keyed-mutex.js";
import { applyGroup, type Outcome, type WriteRequest } from "./group.js";
import type { Results } from "./request-records.js";
import type { WriteSession } from "./session.js";

/** This bounds how long a group holds the lock, and the embedded database's connection. */
const MAX_GROUP_OBJECTS = 128;

/** Runs `work` in a transaction that holds the site's write lock. The signal rolls it back. */
type Transact = <T>(siteId: number, signal: AbortSignal, work: (session: WriteSession) => Promise<T>) => Promise<T>;

interface Member extends WriteRequest {
  settle(outcome: Outcome): void;
}

interface Group {
  members: Member[];
  objectCount: number;
}

/** Queues each site's writers in memory, so that they use one connection at a time and never starve its readers. */
export class WriteQueue {
  private readonly mutex = new KeyedMutex<number>();
  /** Holds the group at the end of each site's queue, which takes more members until it has the lock. */
  private readonly open = new Map<number, Group>();

  constructor(private readonly transact: Transact) {}

  /** Runs `work` after the site's earlier writers, and before its later ones. */
  exclusively<T>(siteId: number, work: () => Promise<T>): Promise<T> {
    this.open.delete(siteId);
    return this.mutex.run(siteId, work);
  }

  /** Applies a request, with others if it can, and resolves once it has been committed. */
  commit(request: WriteRequest): Promise<Results> {
    return new Promise((resolve, reject) => {
      const settle = (outcome: Outcome) => ("results" in outcome ? resolve(outcome.results) : reject(outcome.error));
      const group = this.groupFor(request);
      group.members.push({ ...request, settle });
      group.objectCount += Math.max(request.writes.length, 1);
    });
  }

  private groupFor({ siteId, writes, key }: WriteRequest): Group {
    const deletes = writes.some(({ isDeletion }) => isDeletion);
    const open = this.open.get(siteId);
    const fits = open && open.objectCount + writes.length <= MAX_GROUP_OBJECTS;
    // A repeated request goes into a later transaction, where it finds the record of the first.
    if (fits && !deletes && !(key && open.members.some((member) => member.key?.id === key.id))) return open;
    const group: Group = { members: [], objectCount: 0 };
    void this.exclusively(siteId, () => this.drain(siteId, group));
    if (!deletes) this.open.set(siteId, group);
    return group;
  }

  /** Commits the members in order, in one transaction if all goes well. */
  private async drain(siteId: number, group: Group): Promise<void> {
    for (let count = Infinity; group.members.length; ) {
      const tried = Math.min(count, group.members.length);
      const outcomes = await this.tryToCommit(siteId, group, count);
      for (const outcome of outcomes) group.members.shift()?.settle(outcome);
      count = outcomes.length ? 2 * outcomes.length : Math.ceil(tried / 2);
    }
  }

  /** Tries at most `count` members. Returns the outcomes of the first ones, or none if fewer must be tried. */
  private async tryToCommit(siteId: number, group: Group, count: number): Promise<Outcome[]> {
    const early = group.members.slice(0, count);
    const signal = whenAllAbort(early);
    const close = () => this.open.get(siteId) === group && this.open.delete(siteId);
    let members = early;
    let isApplying = false;
    try {
      return await this.transact(siteId, signal, async (session) => {
        close();
        members = group.members.slice(0, count);
        isApplying = true;
        const outcomes = await applyGroup(session, members);
        isApplying = false;
        return outcomes;
      });
    } catch (error) {
      close();
      // The signal knows only the early members, and never stops a commit, so the others can be tried again.
      if (signal.aborted && error === signal.reason) return early.map((member) => ({ error: member.signal.reason }));
      const known = error instanceof PlinthError ? error : undefined;
      // Of a commit's errors, only the quota's proves a rollback. An error with a delay is the server's, and no member's.
      const isOfOneMember = isApplying ? known?.retryAfterMs === undefined : known?.reason === "LIMIT_EXCEEDED";
      return isOfOneMember && members.length > 1 ? [] : members.map(() => ({ error }));
    }
  }
}

/** A group's transaction stops only when all of its callers have gone. */
function whenAllAbort(members: Member[]): AbortSignal {
  const first = (members[0] as Member).signal;
  if (members.length === 1) return first;
  const controller = new AbortController();
  // It is enough to listen to one caller that is still there.
  const watch = () => {
    const present = members.findLast(({ signal }) => !signal.aborted);
    if (present) present.signal.addEventListener("abort", watch, { once: true });
    else controller.abort(first.reason);
  };
  watch();
  return controller.signal;
}
