const LARGEST_BATCH = 100;

/**
 * Joins the look-ups of one turn of the event loop into one query. Unlike a cache it is never stale,
 * as the query starts after each of its callers asked. `load` gives one result for each key, in order.
 */
export function gather<Key, Value>(load: (keys: Key[]) => Promise<Value[]>): (key: Key) => Promise<Value> {
  let batch: { keys: Key[]; values: Promise<Value[]> } | undefined;
  return async (key) => {
    if (!batch || batch.keys.length === LARGEST_BATCH) {
      const keys: Key[] = [];
      const values = new Promise<void>((resolve) => setImmediate(resolve)).then(() => {
        if (batch?.keys === keys) batch = undefined;
        return load(keys);
      });
      batch = { keys, values };
    }
    const index = batch.keys.push(key) - 1;
    return (await batch.values)[index] as Value;
  };
}
