// JSON has no dates, so they are stored as RFC 3339 text.
type Json = Record<string, unknown>;

export const isPlain = (value: unknown): value is Json => Object.prototype.toString.call(value) === "[object Object]";

/** These are the objects that `expand` has put in place of ids. They stay plain, so that they can be sent to a browser. */
const targets = new WeakSet<object>();

export const isTarget = (value: object): value is { id: string } => targets.has(value);

export function markAsTarget<Target extends { id: string }>(target: Target): Target {
  targets.add(target);
  return target;
}

/**
 * Converts Dates, turns expanded targets back into their ids, and drops undefined fields. Other values that JSON cannot
 * hold are left for the request check to refuse.
 */
export function toJson<Value>(value: Value): Value {
  if (value instanceof Date) return (Number.isNaN(value.getTime()) ? value : value.toISOString()) as Value;
  if (Array.isArray(value)) return value.map(toJson) as Value;
  if (!isPlain(value)) return value;
  if (isTarget(value)) return value.id as Value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, inner]) => (inner === undefined ? [] : [[name, toJson(inner)]])),
  ) as Value;
}
