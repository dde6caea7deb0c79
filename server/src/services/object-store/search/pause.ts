import { setImmediate } from "node:timers/promises";
import { TimeSlicer } from "../../../lib/concurrency/time-slicer.js";

const OWN_SLICE_MS = 3;

/** Long work awaits this between its steps. It returns a promise when it is time to let other calls run. */
export type Pause = () => Promise<void> | undefined;

const slicer = new TimeSlicer();

/** All work that holds no connection shares one time slice. */
export const sharedPause: Pause = () => slicer.pause(performance.now());

/** Work in a transaction gets a time slice of its own, because others wait for its connection or its lock. */
export function ownPause(): Pause {
  let since = performance.now();
  return () => {
    if (performance.now() - since < OWN_SLICE_MS) return undefined;
    return setImmediate().then(() => {
      since = performance.now();
    });
  };
}
