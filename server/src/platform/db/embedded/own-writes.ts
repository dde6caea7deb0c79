// Lets a statement inside a transaction see only what has been committed, as one on another connection would.
//
// PostgreSQL numbers the commands of a transaction, and a statement's snapshot shows the writes of the commands before
// its own. A hook in the executor sets the snapshot's number to 0, before which there is none. Only reads may run so.
// This rests on PostgreSQL's internals; test/db/lending.embedded.test.ts fails if they change.
import type { PGlite } from "@electric-sql/pglite";

/** The offset of `curcid` in `SnapshotData` (utils/snapshot.h), with 32-bit pointers. */
const COMMAND_ID_OFFSET = 32;

/** The parts of Emscripten's module that are used here. Pointers are numbers. */
interface Emscripten {
  HEAPU8: Uint8Array;
  _ExecutorStart_hook: number;
  _GetActiveSnapshot(): number;
  _standard_ExecutorStart(query: number, flags: number): void;
  addFunction(callback: (...args: number[]) => void, signature: string): number;
}

/** Returns a function that turns the hiding on or off for the statements that follow. */
export function ownWritesSwitch(pglite: PGlite): (isHidden: boolean) => void {
  const module = pglite.Module as unknown as Emscripten;
  const store = (address: number, value: number) => new DataView(module.HEAPU8.buffer).setUint32(address, value, true);
  const hook = module.addFunction((query, flags) => {
    store(module._GetActiveSnapshot() + COMMAND_ID_OFFSET, 0);
    module._standard_ExecutorStart(query, flags);
  }, "vii");
  return (isHidden) => store(module._ExecutorStart_hook, isHidden ? hook : 0);
}
