import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const SWEEP_BYTES = 8 * 2 ** 20;

/**
 * V8 collects young objects when there are many, and a buffer is one object whatever its size. So dead buffers pile up
 * until they set off a full collection, which costs a hundred times more. The function that this gives is told of large
 * buffers, and collects the young objects in time.
 */
export function youngGarbageCollector(): (bytes: number) => void {
  setFlagsFromString("--expose-gc");
  const collect: (options: { type: "minor" }) => void = runInNewContext("gc");
  let piledUp = 0;
  return (bytes) => {
    piledUp += bytes;
    if (piledUp < SWEEP_BYTES) return;
    piledUp = 0;
    collect({ type: "minor" });
  };
}
