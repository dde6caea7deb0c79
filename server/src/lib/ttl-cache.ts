/** The docs promise that a change reaches every replica within 5 seconds. This leaves open streams time to notice it. */
const LIFETIME_MS = 3000;

const isAbort = (error: unknown) => error instanceof Error && error.name === "AbortError";

/** Caches the look-ups that found something, so briefly that replicas need not tell each other of changes. */
export class TtlCache<Key, Value> {
  private entries = new Map<Key, Promise<Value | undefined>>();
  private since = performance.now();

  /** A longer lifetime suits only what replicas need not agree on. */
  constructor(private readonly lifetimeMs = LIFETIME_MS) {}

  get<Found extends Value | undefined>(key: Key, load: () => Promise<Found>): Promise<Found> {
    if (performance.now() - this.since > this.lifetimeMs) this.clear();
    const { entries } = this;
    const cached = entries.get(key);
    // The call that began the look-up may be abandoned, which must not fail those that share it.
    if (cached)
      return (cached as Promise<Found>).catch((error) =>
        isAbort(error) ? this.get(key, load) : Promise.reject(error),
      );
    const loading = load();
    entries.set(key, loading);
    const evict = () => entries.delete(key);
    loading.then((value) => value === undefined && evict(), evict);
    return loading;
  }

  clear(): void {
    this.entries = new Map();
    this.since = performance.now();
  }
}
