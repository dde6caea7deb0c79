/** Runs the tasks of each key one at a time, in order. */
export class KeyedMutex<Key> {
  /** By key, the end of its line. */
  private readonly lines = new Map<Key, Promise<unknown>>();

  take<T>(key: Key, task: () => Promise<T>): Promise<T> {
    const turn = (this.lines.get(key) ?? Promise.resolve()).then(task);
    const leave = () => this.lines.get(key) === end && this.lines.delete(key);
    const end: Promise<unknown> = turn.then(leave, leave);
    this.lines.set(key, end);
    return turn;
  }
}

/** Maps one item at a time, so that only one item's work is in memory. */
export async function inTurn<Item, Result>(
  items: Item[],
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results = [];
  for (const [index, item] of items.entries()) results.push(await work(item, index));
  return results;
}
