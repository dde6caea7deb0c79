// A batch loader joins the look-ups of one turn of the event loop into few queries. Unlike a cache it is never stale,
// as each query starts after all of its callers have asked.
import { detached } from "../../../api/call-scope.js";

/** A full batch is sent at once, so that the database works on it while the next calls are being read. */
const MAX_BATCH_SIZE = 16;

interface Request<Key, Value> {
  key: Key;
  resolve(value: Value): void;
  reject(error: unknown): void;
}

/** Returns a function that looks up one key. `load` must give one result for each key, in order. */
export function batchLoader<Key, Value>(load: (keys: Key[]) => Promise<Value[]>): (key: Key) => Promise<Value> {
  const pending: Request<Key, Value>[] = [];
  async function flush(): Promise<void> {
    const batch = pending.splice(0);
    if (!batch.length) return;
    try {
      const values = await detached(() => load(batch.map(({ key }) => key)));
      for (const [index, { resolve }] of batch.entries()) resolve(values[index] as Value);
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
  }
  return (key) =>
    new Promise((resolve, reject) => {
      const count = pending.push({ key, resolve, reject });
      if (count === 1) setImmediate(flush);
      else if (count === MAX_BATCH_SIZE) void flush();
    });
}

/** Orders rows like their keys, by the `ordinal` that `with ordinality` counts from 1. A key with no row leaves a gap. */
export function byOrdinal<Row extends { ordinal: number }>(rows: Row[], keyCount: number): (Row | undefined)[] {
  const results = new Array<Row | undefined>(keyCount);
  for (const row of rows) results[row.ordinal - 1] = row;
  return results;
}
