import { detached } from "../../api/call-scope.js";

/** A full batch leaves at once, so that the database works on it while the next is being read. */
const FULL_BATCH = 16;
/** The longest that a smaller one waits for the query before it. */
const MAX_WAIT_MS = 2;

interface Request<Key, Value> {
  key: Key;
  resolve(value: Value): void;
  reject(error: unknown): void;
}

/**
 * Joins the look-ups of one turn of the event loop, or of one query's time, into few queries. Unlike a cache it is never
 * stale, as a query starts after each of its callers asked. `load` gives one result for each key, in order.
 */
export function batchLoader<Key, Value>(load: (keys: Key[]) => Promise<Value[]>): (key: Key) => Promise<Value> {
  let waiting: Request<Key, Value>[] = [];
  let underWay = 0;
  let timer: NodeJS.Timeout | undefined;
  async function send(): Promise<void> {
    const batch = waiting;
    if (!batch.length) return;
    waiting = [];
    clearTimeout(timer);
    underWay++;
    try {
      const values = await detached(() => load(batch.map(({ key }) => key)));
      for (const [index, { resolve }] of batch.entries()) resolve(values[index] as Value);
    } catch (error) {
      for (const { reject } of batch) reject(error);
    }
    if (--underWay === 0) void send();
  }
  return (key) =>
    new Promise((resolve, reject) => {
      const count = waiting.push({ key, resolve, reject });
      if (count === FULL_BATCH) void send();
      else if (count === 1 && underWay) timer = setTimeout(send, MAX_WAIT_MS);
      else if (count === 1) setImmediate(send);
    });
}

/** Puts each row at its `place`, which a query `with ordinality` counts from 1. Keys that found nothing leave gaps. */
export function byPlace<Row extends { place: number }>(rows: Row[], keyCount: number): (Row | undefined)[] {
  const results = new Array<Row | undefined>(keyCount);
  for (const row of rows) results[row.place - 1] = row;
  return results;
}
