// Decides which work may draw on the embedded database's disk reserve (disk-reserve.ts). This is state of the process,
// which has at most one embedded database. On PostgreSQL it does nothing, and costs nothing.
import { AsyncScope } from "../../../lib/concurrency/async-scope.js";

export const ReserveAccess = { ordinary: 0, freeing: 1, starting: 2 } as const;

let freeing: AsyncScope<true> | undefined;
let isStarting = false;

/** From here until `endStartup`, every query may use the whole reserve. */
export function beginStartup(): void {
  freeing ??= new AsyncScope();
  isStarting = true;
}

export function endStartup(): void {
  isStarting = false;
}

/** Runs work that deletes data, and lets its queries draw on the reserve. */
export function freeingSpace<Result>(work: () => Promise<Result>): Promise<Result> {
  return freeing ? freeing.run(true, work) : work();
}

/** Runs work that housekeeping starts, but that adds data and so must leave the reserve alone. */
export function withoutReserve<Result>(work: () => Result): Result {
  return freeing ? freeing.exit(work) : work();
}

export function currentReserveAccess(): number {
  if (isStarting) return ReserveAccess.starting;
  return freeing?.current ? ReserveAccess.freeing : ReserveAccess.ordinary;
}
