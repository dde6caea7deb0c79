// Every use of PGlite's private parts: names from its Emscripten module, and PostgreSQL's symbols and struct offsets.
// test/platform/db/pglite-internals.unit.test.ts fails if they change.
import type { Extension, PGlite } from "@electric-sql/pglite";

/** The exit status with which PostgreSQL leaves its main loop after an ordinary error. */
const ORDINARY_ERROR = 100;
/** The offset of `curcid` in `SnapshotData` (utils/snapshot.h), with 32-bit pointers. */
const COMMAND_ID_OFFSET = 32;

/** PostgreSQL's variables appear here as their addresses in `HEAPU8`, and pointers are numbers. */
interface EmscriptenModule {
  HEAPU8: Uint8Array;
  _InterruptPending: number;
  _QueryCancelPending: number;
  _ExecutorStart_hook: number;
  _GetActiveSnapshot(): number;
  _standard_ExecutorStart(query: number, flags: number): void;
  _PostgresMainLoopOnce(): void;
  addFunction(callback: (...args: number[]) => void, signature: string): number;
  FS: { isDir(mode: number): boolean };
  NODEFS: {
    stream_ops: {
      fsync?(stream: Stream): number;
      write(stream: Stream, bytes: Int8Array, offset: number, length: number, position: number): number;
    };
    tryFSOperation(operation: () => void): void;
  };
}

type Stream = { nfd: number; path: string; node: { mode: number } };
type Imports = { env: { emscripten_date_now(): number; _setitimer_js(timer: number, delayMs: number): number } };
type Instance = { exports: { _emscripten_timeout(timer: number, now: number): void } };
type Instantiate = (imports: Imports, done: (instance: Instance, module: unknown) => void) => unknown;

const moduleOf = (pglite: object) => (pglite as { Module: EmscriptenModule }).Module;

export const wasmUrl = () => new URL("pglite.wasm", import.meta.resolve("@electric-sql/pglite"));

/** Does what a signal from another process would: asks PostgreSQL to cancel its running statement. */
export function cancelStatement(pglite: PGlite): void {
  const { HEAPU8, _QueryCancelPending, _InterruptPending } = moduleOf(pglite);
  HEAPU8[_QueryCancelPending] = 1;
  HEAPU8[_InterruptPending] = 1;
}

export interface ClockHooks {
  /** Is called when PostgreSQL sets its one timer, or clears it with a delay of 0. `fire` delivers the alarm. */
  onSetTimer(delayMs: number, fire: () => void): void;
  /** Is called whenever PostgreSQL reads the clock. */
  onClockRead(now: number): void;
}

/** Returns an extension that replaces Emscripten's clock and timer. */
export const clockExtension = (hooks: ClockHooks): Extension => ({
  name: "clock",
  async setup(_, options: { instantiateWasm: Instantiate }) {
    let running: Instance;
    function setTimer(timer: number, delayMs: number): number {
      hooks.onSetTimer(delayMs, () => running.exports._emscripten_timeout(timer, performance.now()));
      return 0;
    }
    function readClock(): number {
      const now = Date.now();
      hooks.onClockRead(now);
      return now;
    }
    const instantiateWasm: Instantiate = (imports, done) => {
      const { env } = imports;
      // Emscripten keeps each function's signature in its properties.
      env._setitimer_js = Object.assign(setTimer, env._setitimer_js);
      env.emscripten_date_now = Object.assign(readClock, env.emscripten_date_now);
      return options.instantiateWasm(imports, (instance, module) => {
        running = instance;
        done(instance, module);
      });
    };
    return { emscriptenOpts: { ...options, instantiateWasm } };
  },
});

/** An error of `node:fs` that a hook throws reaches PostgreSQL as its `errno`. */
export interface FileHooks {
  /** Must write all of `bytes`. */
  write(fd: number, path: string, bytes: Int8Array, position: number): void;
  fsync(fd: number, isFolder: boolean): void;
}

/** Returns an extension that routes the writes and the `fsync` calls of PGlite's `NodeFS` through `hooks`. */
export const fileExtension = (hooks: FileHooks): Extension => ({
  name: "files",
  async setup(_, options: { preRun: unknown[] }) {
    function install({ NODEFS, FS }: EmscriptenModule): void {
      NODEFS.stream_ops.fsync = ({ nfd, node }) => {
        NODEFS.tryFSOperation(() => hooks.fsync(nfd, FS.isDir(node.mode)));
        return 0;
      };
      NODEFS.stream_ops.write = ({ nfd, path }, bytes, offset, length, position) => {
        NODEFS.tryFSOperation(() => hooks.write(nfd, path, bytes.subarray(offset, offset + length), position));
        return length;
      };
    }
    return { emscriptenOpts: { ...options, preRun: [...options.preRun, install] } };
  },
});

/**
 * Calls `exit`, which must not return, when PostgreSQL aborts after a PANIC. PGlite would swallow the abort, and then
 * either spin or answer every statement with no rows and no error.
 */
export function onCrash(pglite: PGlite, exit: (error: unknown) => never): void {
  const module = moduleOf(pglite);
  const step = module._PostgresMainLoopOnce;
  module._PostgresMainLoopOnce = () => {
    try {
      step();
    } catch (error) {
      if ((error as { status?: number }).status === ORDINARY_ERROR) throw error;
      exit(error);
    }
  };
}

/**
 * Returns a function that hides the open transaction's writes from the statements that follow, or shows them again.
 * A snapshot shows the writes of its transaction's commands before its own command id, so an executor hook sets that
 * id to 0. Only reads may run while the writes are hidden.
 */
export function ownWritesToggle(pglite: PGlite): (isHidden: boolean) => void {
  const module = moduleOf(pglite);
  const store = (address: number, value: number) => new DataView(module.HEAPU8.buffer).setUint32(address, value, true);
  const hook = module.addFunction((query, flags) => {
    store(module._GetActiveSnapshot() + COMMAND_ID_OFFSET, 0);
    module._standard_ExecutorStart(query, flags);
  }, "vii");
  return (isHidden) => store(module._ExecutorStart_hook, isHidden ? hook : 0);
}
