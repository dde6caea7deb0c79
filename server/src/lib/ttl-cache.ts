/** Leaves time, within the promised 5 seconds, for open streams to notice a change on another replica. */
const LIFETIME_MS = 3000;

const isAbort = (error: unknown) => error instanceof Error && error.name === "AbortError";

/** Remembers look-ups that found something, for so short a time that replicas need not tell each other of changes. */
export class TtlCache<Key, Value> {
  private entries = new Map<Key, Promise<Value | undefined>>();
  private since = performance.now();

  get<Found extends Value | undefined>(key: Key, load: () => Promise<Found>): Promise<Found> {
    if (performance.now() - this.since > LIFETIME_MS) this.clear();
    const { entries } = this;
    const known = entries.get(key);
    // The call that began the look-up may be abandoned, which must not fail those that share it.
    if (known)
      return (known as Promise<Found>).catch((error) => (isAbort(error) ? this.get(key, load) : Promise.reject(error)));
    const loading = load();
    entries.set(key, loading);
    const forget = () => entries.delete(key);
    loading.then((value) => value === undefined && forget(), forget);
    return loading;
  }

  clear(): void {
    this.entries = new Map();
    this.since = performance.now();
  }
}
