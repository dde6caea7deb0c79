import { createHmac } from "node:crypto";
import bcrypt from "bcrypt";
import { digest } from "../../canonical.js";
import { overloaded } from "../../errors.js";
import type { Log } from "../../log.js";
import type { Settings } from "../../settings.js";
import type { Kind } from "../user-type.js";
import { applyCut, normalize, verifyLegacy } from "./legacy.js";
import { checkNewPassword, loadCommonPasswords } from "./policy.js";
import { type Cut, formatCurrent, parseHash } from "./stored-hash.js";

/** Nothing longer was ever a password, and normalising it would hold up the process. */
const LONGEST_TRIED = 4096;

/** `upgraded` replaces the stored hash, if that is not what would be made today. */
export type Verdict = { matches: false } | { matches: true; upgraded: string | undefined };

/** Makes and checks password hashes, a few at a time, behind a bounded queue. */
export class Hasher {
  /** By id. The first is for new hashes; "" stands for none. */
  private readonly peppers: Map<string, string>;
  private readonly currentPepperId: string;
  private readonly waiting: (() => void)[] = [];
  private admitted = 0;
  private running = 0;
  private common: Promise<ReadonlySet<string>> | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    const named = settings.passwordPeppers.map(
      (pepper) => [digest(`pepper id ${pepper}`, 4).toString("hex"), pepper] as const,
    );
    this.peppers = new Map([...named, ["", "plinth"]]);
    this.currentPepperId = named[0]?.[0] ?? "";
  }

  /** Holds a place in the queue while `work` runs, or refuses. */
  async admit<T>(work: () => Promise<T>): Promise<T> {
    const { hashingThreads, hashingQueue } = this.settings;
    if (this.admitted >= hashingThreads + hashingQueue) throw overloaded("too many passwords are waiting to be hashed");
    this.admitted++;
    try {
      return await work();
    } finally {
      this.admitted--;
    }
  }

  /** Waits for a thread. Call it inside `admit`, and `verify` inside this. */
  async inThread<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    if (this.running < this.settings.hashingThreads) this.running++;
    else await new Promise<void>((resume) => this.waiting.push(resume));
    try {
      signal.throwIfAborted();
      return await work();
    } finally {
      const next = this.waiting.shift();
      if (next) next();
      else this.running--;
    }
  }

  /** `names` are the user's login names. */
  async hashNew(password: string, kind: Kind, names: string[], signal: AbortSignal): Promise<string> {
    this.common ??= loadCommonPasswords();
    checkNewPassword(password, kind.settings.password.minLength, names, await this.common);
    return this.hashOld(password, kind, signal);
  }

  /** For a password that is in use already, to which the policy does not apply. */
  hashOld(password: string, kind: Kind, signal: AbortSignal): Promise<string> {
    return this.admit(() => this.inThread(signal, () => this.hash(password, kind, undefined)));
  }

  /** A failure takes as long as one against a current hash, whatever is stored, and if nothing is. */
  async verify(password: string, stored: string | null | undefined, kind: Kind): Promise<Verdict> {
    const { bcryptCost } = kind.settings.password;
    const hash = stored && password && password.length <= LONGEST_TRIED ? parseHash(stored, kind) : undefined;
    let work = 0;
    if (hash?.scheme === "current") {
      const pepper = this.peppers.get(hash.pepperId);
      if (pepper === undefined)
        this.log.error({ pepperId: hash.pepperId }, "a password's pepper is not in PLINTH_PASSWORD_PEPPERS");
      else if (await bcrypt.compare(prepare(password, pepper, hash.cut), hash.bcrypt)) {
        const isCurrent = hash.cost === bcryptCost && hash.pepperId === this.currentPepperId;
        return { matches: true, upgraded: isCurrent ? undefined : await this.hash(password, kind, hash.cut) };
      } else work = 2 ** hash.cost;
    } else if (hash) {
      const outcome = await verifyLegacy(password, hash, kind.legacyPeppers);
      if (outcome.matches) return { matches: true, upgraded: await this.hash(password, kind, outcome.cut) };
      ({ work } = outcome);
    }
    for (let cost = bcryptCost, owed = 2 ** cost - work; cost >= 4; cost--) {
      if (owed < 2 ** cost) continue;
      owed -= 2 ** cost;
      await bcrypt.hash("no password", bcrypt.genSaltSync(cost));
    }
    return { matches: false };
  }

  /** With a cut, the new hash reads only what the old one did: the rest of what was typed may be wrong. */
  private async hash(password: string, kind: Kind, cut: Cut | undefined): Promise<string> {
    const input = prepare(password, this.peppers.get(this.currentPepperId) as string, cut);
    return formatCurrent(
      await bcrypt.hash(input, bcrypt.genSaltSync(kind.settings.password.bcryptCost)),
      this.currentPepperId,
      cut,
    );
  }
}

/** bcrypt reads 72 bytes, so it is given a digest of them all. */
function prepare(password: string, pepper: string, cut: Cut | undefined): string {
  const bytes = cut ? applyCut(password, cut) : normalize(password, "kc");
  return createHmac("sha256", pepper)
    .update(bytes ?? "")
    .digest("base64");
}
