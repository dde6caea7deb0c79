import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { Semaphore } from "../queue/semaphore.js";
import { SingleFlight } from "../queue/single-flight.js";
import { withoutBrackets } from "./addresses.js";

export type Lookup = (name: string) => Promise<string[]>;

export const systemLookup: Lookup = async (name) => (await lookup(name, { all: true })).map(({ address }) => address);

/**
 * A DNS look-up cannot be cancelled, and holds a thread of the pool that files and bcrypt share. So only a few run at
 * once, callers who ask for one name share its look-up, and none starts for a caller who has gone.
 */
export class Resolver {
  private readonly flights = new SingleFlight<string[]>();
  private readonly semaphore: Semaphore;

  constructor(
    private readonly lookup: Lookup,
    permits: number,
    maxWaiting: number,
  ) {
    this.semaphore = new Semaphore({ permits, permitsPerKey: 1, maxWaiting, what: "host names to look up" });
  }

  async resolve(host: string, signal: AbortSignal): Promise<string[]> {
    const name = withoutBrackets(host);
    if (isIP(name)) return [name];
    return this.flights.join(name, (shared) => this.semaphore.run(name, () => this.lookup(name), shared), signal);
  }
}
