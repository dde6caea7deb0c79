/** Runs the work of each key one at a time, in the order of arrival. */
export class KeyedMutex<Key> {
  /** Each promise resolves when the last work that was queued for its key has ended. */
  private readonly tails = new Map<Key, Promise<unknown>>();

  run<T>(key: Key, work: () => Promise<T>): Promise<T> {
    const result = (this.tails.get(key) ?? Promise.resolve()).then(work);
    const release = () => this.tails.get(key) === tail && this.tails.delete(key);
    const tail: Promise<unknown> = result.then(release, release);
    this.tails.set(key, tail);
    return result;
  }
}
