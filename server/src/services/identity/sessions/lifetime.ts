import { milliseconds } from "../../../api/duration.js";
import type { ResolvedUserType } from "../user-type.js";
import type { SessionRow } from "./lookup.js";

type Times = Pick<SessionRow, "created" | "seen" | "verified_until" | "expires">;

/** A session's activity is recorded once in this time, or in a tenth of its idle timeout if that is less. */
const TOUCH_EVERY_MS = 60_000;
const COOKIE_RENEWED_EVERY_MS = 86_400_000;

/** Applies a type's session policy. The stored times are upper bounds, so a longer policy revives no session. */
export class Lifetime {
  readonly idleMs: number;
  private readonly verifiedMs: number;
  private readonly maxVerifiedMs: number;

  constructor({ settings: { session: policy } }: ResolvedUserType, hasUser: boolean, extended: boolean) {
    this.idleMs = milliseconds(hasUser ? policy.identifiedFor : policy.anonymousFor);
    this.verifiedMs = milliseconds(extended ? policy.extendedFor : policy.verifiedFor);
    this.maxVerifiedMs = milliseconds(policy.verifiedAtMost);
  }

  isAlive({ expires, seen }: Times, now: number): boolean {
    return now < Math.min(expires, seen + this.idleMs);
  }

  /** Returns undefined if the session is not verified now. */
  verifiedUntil({ verified_until, created, seen }: Omit<Times, "expires">, now: number): number | undefined {
    const until = Math.min(verified_until ?? 0, this.verifiedFrom(created, seen));
    return now < until ? until : undefined;
  }

  verifiedFrom(created: number, seen: number): number {
    return Math.min(seen + this.verifiedMs, created + this.maxVerifiedMs);
  }

  isTouchDue({ seen }: Times, isVerified: boolean, now: number): boolean {
    return now - seen >= Math.min(TOUCH_EVERY_MS, this.idleMs / 10, isVerified ? this.verifiedMs / 10 : Infinity);
  }

  isCookieDue({ created, seen }: Times, now: number): boolean {
    const period = (time: number) => Math.floor((time - created) / Math.min(COOKIE_RENEWED_EVERY_MS, this.idleMs / 10));
    return period(seen) !== period(now);
  }
}
