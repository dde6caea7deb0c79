import { milliseconds } from "../../../api/duration.js";
import type { Kind } from "../user-type.js";
import type { SessionRow } from "./look-up.js";

type Times = Pick<SessionRow, "created" | "seen" | "verified_until" | "expires">;

/** Activity is written down this seldom, or at a tenth of the idle time if that is less. */
const NOTED_EVERY_MS = 60_000;
const COOKIE_RENEWED_EVERY_MS = 86_400_000;

/** A session's times by its type's policy. What is stored is a ceiling, so a longer policy revives nothing. */
export class Lifetime {
  readonly idleMs: number;
  private readonly verifiedMs: number;
  private readonly atMostMs: number;

  constructor({ settings: { session: policy } }: Kind, hasUser: boolean, extended: boolean) {
    this.idleMs = milliseconds(hasUser ? policy.identifiedFor : policy.anonymousFor);
    this.verifiedMs = milliseconds(extended ? policy.extendedFor : policy.verifiedFor);
    this.atMostMs = milliseconds(policy.verifiedAtMost);
  }

  isAlive({ expires, seen }: Times, now: number): boolean {
    return now < Math.min(expires, seen + this.idleMs);
  }

  /** Undefined if it is not verified now. */
  verifiedUntil({ verified_until, created, seen }: Omit<Times, "expires">, now: number): number | undefined {
    const until = Math.min(verified_until ?? 0, this.verifiedFrom(created, seen));
    return now < until ? until : undefined;
  }

  verifiedFrom(created: number, seen: number): number {
    return Math.min(seen + this.verifiedMs, created + this.atMostMs);
  }

  isDueForNoting({ seen }: Times, isVerified: boolean, now: number): boolean {
    return now - seen >= Math.min(NOTED_EVERY_MS, this.idleMs / 10, isVerified ? this.verifiedMs / 10 : Infinity);
  }

  isCookieDue({ created, seen }: Times, now: number): boolean {
    const period = (time: number) => Math.floor((time - created) / Math.min(COOKIE_RENEWED_EVERY_MS, this.idleMs / 10));
    return period(seen) !== period(now);
  }
}
