import { lookup } from "node:dns/promises";
import { isIP } from "node:net";
import { withoutBrackets } from "./addresses.js";
import { untilAborted } from "./deadlines.js";
import { Slots } from "./slots.js";

export type Lookup = (name: string) => Promise<string[]>;

export const systemLookup: Lookup = async (name) => (await lookup(name, { all: true })).map(({ address }) => address);

/**
 * A look-up holds a thread of the pool that files and bcrypt share, and cannot be cancelled. So few run at once, one
 * serves all who ask for its name, and none starts for a caller who has gone.
 */
export class Resolver {
  private readonly running = new Map<string, Promise<string[]>>();
  private readonly slots: Slots;

  constructor(
    private readonly lookup: Lookup,
    atOnce: number,
    waiting: number,
  ) {
    this.slots = new Slots({ total: atOnce, forKey: 1, waiting });
  }

  async resolve(host: string, signal: AbortSignal): Promise<string[]> {
    const name = withoutBrackets(host);
    if (isIP(name)) return [name];
    const answered = () => this.running.get(name);
    return untilAborted(answered() ?? this.slots.run(name, signal, () => answered() ?? this.start(name)), signal);
  }

  private start(name: string): Promise<string[]> {
    const answer = this.lookup(name);
    this.running.set(name, answer);
    // A turn later, so that those who queued for this name find the answer.
    const forget = () => setImmediate(() => this.running.delete(name));
    answer.then(forget, forget);
    return answer;
  }
}
