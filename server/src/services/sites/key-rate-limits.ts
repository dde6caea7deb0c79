// Works out which rate limits apply to a key. rate-limiter.ts enforces them.
import type { RateLimit } from "#gen/sites.js";
import { checkRange, invalidField } from "../../api/errors.js";
import { limitExceeded } from "../../api/limits.js";

export const MAX_CALLS = 1_000_000;
const MIN_CALLS_PER_SECOND = 0.001;
/** A key is under at most this many limits, as each is checked at every call. */
const MAX_NESTED = 8;

/** The columns that record which keys a key descends from, and their limits. */
interface Lineage {
  id: string;
  first_key_id: string | null;
  rate_limits: RateLimit[];
}

/** Returns the limits that the key's calls count against, the tightest last. `defaultRate` is in calls a second, or 0. */
export function limitsOf({ id, first_key_id, rate_limits }: Lineage, defaultRate: number): RateLimit[] {
  const apiKeyId = first_key_id ?? id;
  if (!defaultRate || rate_limits[0]?.apiKeyId === apiKeyId) return rate_limits;
  // The default may have been lowered since the others were given.
  return [{ apiKeyId, callsPerSecond: defaultRate, burst: defaultRate }, ...rate_limits].sort(
    (a, b) => b.callsPerSecond - a.callsPerSecond,
  );
}

/** A new key stays under all of its maker's limits, so that making keys gains no calls. The root key is no maker. */
export function lineageOfNewKey(
  maker: Lineage | undefined,
  id: string,
  wanted: RateLimit | undefined,
  defaultRate: number,
) {
  const limits = [...(maker?.rate_limits ?? [])];
  if (wanted) limits.push(checkRateLimit(wanted, id, maker && limitsOf(maker, defaultRate).at(-1)));
  if (limits.length > MAX_NESTED)
    throw limitExceeded("nested_rate_limits", MAX_NESTED, limits.length, "the number of rate limits over the key");
  return { first_key_id: maker ? (maker.first_key_id ?? maker.id) : null, rate_limits: JSON.stringify(limits) };
}

function checkRateLimit(wanted: RateLimit, apiKeyId: string, makerLimit: RateLimit | undefined): RateLimit {
  if (wanted.apiKeyId) throw invalidField("rate_limit.api_key_id", "must be empty, as the server sets it");
  const { callsPerSecond } = wanted;
  checkRange(callsPerSecond, "rate_limit.calls_per_second", MIN_CALLS_PER_SECOND, MAX_CALLS);
  const burst = wanted.burst || Math.min(Math.ceil(callsPerSecond), makerLimit?.burst ?? MAX_CALLS);
  checkRange(burst, "rate_limit.burst", 1, MAX_CALLS);
  const tooHigh = (field: string, own: number) =>
    invalidField(`rate_limit.${field}`, `must not be above the calling key's own, ${own}`);
  if (makerLimit && callsPerSecond > makerLimit.callsPerSecond)
    throw tooHigh("calls_per_second", makerLimit.callsPerSecond);
  if (makerLimit && burst > makerLimit.burst) throw tooHigh("burst", makerLimit.burst);
  return { apiKeyId, callsPerSecond, burst };
}
