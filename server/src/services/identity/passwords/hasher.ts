import { createHmac } from "node:crypto";
import bcrypt from "bcrypt";
import type { Context } from "../../../api/caller.js";
import { overloaded } from "../../../api/errors.js";
import { digest } from "../../../lib/digest.js";
import { FairShareQuota } from "../../../platform/queue/fair-share-quota.js";
import { Semaphore } from "../../../platform/queue/semaphore.js";
import type { Log } from "../../../platform/telemetry/log.js";
import type { IdentitySettings } from "../settings.js";
import type { ResolvedUserType } from "../user-type.js";
import { applyTruncation, normalize, verifyLegacy } from "./legacy.js";
import { checkNewPassword, loadCommonPasswords } from "./policy.js";
import { formatCurrent, parseHash } from "./stored-hash.js";
import type { Truncation } from "./types.js";

/** No system allowed longer passwords, and normalising one would block the event loop. */
const MAX_VERIFIED_LENGTH = 4096;
/** This id and this HMAC key are used when no pepper is set. */
const NO_PEPPER = ["", "plinth"] as const;

/** `upgraded` is set if the stored hash has an outdated scheme, cost or pepper, and must replace it. */
export type VerifyResult = { matches: false } | { matches: true; upgraded: string | undefined };

/** Makes and checks password hashes, a few at a time, behind a bounded queue. */
export class Hasher {
  /** This maps each pepper's id to the pepper. */
  private readonly peppers: Map<string, string>;
  private readonly current: { id: string; pepper: string };
  private readonly admitted: FairShareQuota;
  private readonly attempts: Semaphore;
  private readonly threads: Semaphore;
  private common: Promise<ReadonlySet<string>> | undefined;

  constructor(
    settings: IdentitySettings,
    private readonly log: Log,
  ) {
    const { hashingThreads, hashingQueue } = settings;
    this.admitted = new FairShareQuota(hashingThreads + hashingQueue);
    this.attempts = new Semaphore({
      permits: Number.POSITIVE_INFINITY,
      permitsPerKey: hashingThreads,
      what: "passwords",
    });
    this.threads = new Semaphore({ permits: hashingThreads, what: "passwords" });
    const named = settings.passwordPeppers.map(
      (pepper) => [digest(`pepper id ${pepper}`, 4).toString("hex"), pepper] as const,
    );
    this.peppers = new Map([...named, NO_PEPPER]);
    const [id, pepper] = named[0] ?? NO_PEPPER;
    this.current = { id, pepper };
  }

  /** Counts the passwords that are being hashed or are waiting. */
  get load(): number {
    return this.admitted.used;
  }

  hasPepper(id: string): boolean {
    return this.peppers.has(id);
  }

  /** Holds a permit of the bounded queue while `work` runs. Throws OVERLOADED if the site has used up its share. */
  async admit<T>(siteId: number, work: () => Promise<T>): Promise<T> {
    if (!this.admitted.hasCapacity(siteId)) throw overloaded("too many passwords are waiting to be hashed");
    this.admitted.add(siteId, 1);
    try {
      return await work();
    } finally {
      this.admitted.add(siteId, -1);
    }
  }

  /**
   * Runs as many of a site's attempts at once as there are threads. Call it inside `admit`. An attempt takes a thread
   * only to hash, so one that waits for the database keeps none from other sites.
   */
  attempt<T>(context: Context, work: () => Promise<T>): Promise<T> {
    return this.attempts.run(context.caller.site.id, work, context.signal);
  }

  /** Waits for a hashing thread, which the sites get round-robin. Call `verify` inside this. */
  inThread<T>(siteId: number, work: () => Promise<T>): Promise<T> {
    return this.threads.run(siteId, work);
  }

  /** Checks a new password against the policy and the user's login `names`, and hashes it. */
  async hashNew(password: string, userType: ResolvedUserType, names: string[], context: Context): Promise<string> {
    this.common ??= loadCommonPasswords();
    checkNewPassword(password, userType.settings.password.minLength, names, await this.common);
    return this.hashExisting(password, userType, context);
  }

  /** Hashes a password that is already in use, to which the policy does not apply. */
  hashExisting(password: string, userType: ResolvedUserType, context: Context): Promise<string> {
    const siteId = context.caller.site.id;
    const hash = () => this.inThread(siteId, () => this.hash(password, userType, undefined));
    return this.admit(siteId, () => this.attempt(context, hash));
  }

  /** Checks a password. A failure takes as long as one against a current hash, whatever is stored, even nothing. */
  async verify(password: string, stored: string | null | undefined, userType: ResolvedUserType): Promise<VerifyResult> {
    const { bcryptCost } = userType.settings.password;
    const hash = stored && password && password.length <= MAX_VERIFIED_LENGTH ? parseHash(stored, userType) : undefined;
    let work = 0;
    if (hash?.scheme === "current") {
      const pepper = this.peppers.get(hash.pepperId);
      if (pepper === undefined)
        this.log.error({ pepperId: hash.pepperId }, "a password's pepper is not in PLINTH_PASSWORD_PEPPERS");
      else if (await bcrypt.compare(prepare(password, pepper, hash.truncation), hash.bcrypt)) {
        const isCurrent = hash.cost === bcryptCost && hash.pepperId === this.current.id;
        return {
          matches: true,
          upgraded: isCurrent ? undefined : await this.hash(password, userType, hash.truncation),
        };
      } else work = 2 ** hash.cost;
    } else if (hash) {
      const outcome = await verifyLegacy(password, hash, userType.legacyPeppers);
      if (outcome.matches) return { matches: true, upgraded: await this.hash(password, userType, outcome.truncation) };
      ({ work } = outcome);
    }
    for (let cost = bcryptCost, owed = 2 ** cost - work; cost >= 4; cost--) {
      if (owed < 2 ** cost) continue;
      owed -= 2 ** cost;
      await bcrypt.hash("no password", bcrypt.genSaltSync(cost));
    }
    return { matches: false };
  }

  /** With a truncation, the new hash covers only what the old one did, as the rest of what was typed may be wrong. */
  private async hash(
    password: string,
    userType: ResolvedUserType,
    truncation: Truncation | undefined,
  ): Promise<string> {
    const input = prepare(password, this.current.pepper, truncation);
    return formatCurrent(
      await bcrypt.hash(input, bcrypt.genSaltSync(userType.settings.password.bcryptCost)),
      this.current.id,
      truncation,
    );
  }
}

/** bcrypt reads only 72 bytes, so it is given an HMAC of the whole password. */
function prepare(password: string, pepper: string, truncation: Truncation | undefined): string {
  const bytes = truncation ? applyTruncation(password, truncation) : normalize(password, "kc");
  return createHmac("sha256", pepper)
    .update(bytes ?? "")
    .digest("base64");
}
