// Makes `statement_timeout` and cancellation work in PGlite.
//
// PostgreSQL learns of both through signals, which nothing can deliver while its WebAssembly is running. But whenever it
// reads the clock it calls out to JavaScript, so that is where a due alarm or a cancellation is delivered. With
// `track_io_timing`, it reads the clock for every page that it loads. A statement that may compute for long without
// loading a page must read the clock itself, by testing `INTERRUPTIBLE` (db/fragments.ts) for each row.
// This rests on PGlite's internals; test/db/lending.embedded.test.ts fails if they change.
import type { Extension } from "@electric-sql/pglite";
import type { Switches } from "./switches.js";

/** PostgreSQL forgets a cancellation that arrives between the messages of one statement, so it is repeated. */
const CANCEL_EVERY_MS = 20;

/** The parts of Emscripten's module that are used here. The numbers are the addresses of PostgreSQL's flags. */
interface Emscripten {
  HEAPU8: Uint8Array;
  _InterruptPending: number;
  _QueryCancelPending: number;
}

interface Imports {
  emscripten_date_now(): number;
  _setitimer_js(timer: number, delayMs: number): number;
}

type Instance = { exports: { _emscripten_timeout(timer: number, now: number): void } };
type Instantiate = (imports: { env: Imports }, done: (instance: Instance, module: unknown) => void) => unknown;

export class Interrupts {
  private alarm: { timer: number; time: number } | undefined;
  /** Undefined unless a client's statement is running. */
  private nextCancelTime: number | undefined;
  private instance: Instance | undefined;

  constructor(private readonly switches: Switches) {}

  readonly extension: Extension = {
    name: "interrupts",
    setup: async (pglite, options: { instantiateWasm: Instantiate }) => {
      const instantiateWasm: Instantiate = (imports, done) => {
        this.intercept(imports.env, () => (pglite as unknown as { Module: Emscripten }).Module);
        return options.instantiateWasm(imports, (instance, module) => {
          this.instance = instance;
          done(instance, module);
        });
      };
      return { emscriptenOpts: { ...options, instantiateWasm } };
    },
  };

  /** Nothing else is interrupted, so start-up and maintenance have no time limit. */
  async during(statement: () => Promise<void>): Promise<void> {
    this.nextCancelTime = Date.now() + CANCEL_EVERY_MS;
    try {
      await statement();
    } finally {
      this.nextCancelTime = undefined;
    }
  }

  private intercept(env: Imports, module: () => Emscripten): void {
    // Emscripten keeps each function's signature in its properties.
    env._setitimer_js = Object.assign((timer: number, delayMs: number) => {
      this.alarm = delayMs ? { timer, time: Date.now() + delayMs } : undefined;
      return 0;
    }, env._setitimer_js);

    env.emscripten_date_now = Object.assign(() => {
      const now = Date.now();
      if (this.nextCancelTime === undefined) return now;
      if (this.alarm && now >= this.alarm.time) {
        const { timer } = this.alarm;
        this.alarm = undefined;
        this.instance?.exports._emscripten_timeout(timer, performance.now());
      }
      if (now >= this.nextCancelTime && this.switches.cancelled) {
        this.nextCancelTime = now + CANCEL_EVERY_MS;
        const { HEAPU8, _QueryCancelPending, _InterruptPending } = module();
        HEAPU8[_QueryCancelPending] = 1;
        HEAPU8[_InterruptPending] = 1;
      }
      return now;
    }, env.emscripten_date_now);
  }
}
