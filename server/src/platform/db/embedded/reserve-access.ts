// Says which work may draw on the embedded database's disk reserve (embedded/disk-reserve.ts). It is state of the
// process, which has at most one embedded database. On PostgreSQL it does nothing, and costs nothing.
import { AsyncLocalStorage } from "node:async_hooks";

export const Access = { ordinary: 0, freeing: 1, starting: 2 } as const;

let freeing: AsyncLocalStorage<{ isOpen: boolean }> | undefined;
let isStarting = false;

/** From here until `endStartup`, every query may use the whole reserve. */
export function beginStartup(): void {
  freeing ??= new AsyncLocalStorage();
  isStarting = true;
}

export function endStartup(): void {
  isStarting = false;
}

/** Runs work that deletes data, and lets its queries draw on the reserve. Timers that outlive it get no access. */
export function freeingSpace<Result>(work: () => Promise<Result>): Promise<Result> {
  if (!freeing) return work();
  const state = { isOpen: true };
  return freeing.run(state, work).finally(() => {
    state.isOpen = false;
  });
}

export function currentAccess(): number {
  if (isStarting) return Access.starting;
  return freeing?.getStore()?.isOpen ? Access.freeing : Access.ordinary;
}
