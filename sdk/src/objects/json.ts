// JSON has no dates, so they are stored as RFC 3339 text.
type Json = Record<string, unknown>;

export const isPlain = (value: unknown): value is Json => Object.prototype.toString.call(value) === "[object Object]";

/** What else JSON cannot hold is left for the request's check to refuse by name. */
export function toJson<Value>(value: Value): Value {
  if (value instanceof Date) return (Number.isNaN(value.getTime()) ? value : value.toISOString()) as Value;
  if (Array.isArray(value)) return value.map(toJson) as Value;
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, inner]) => (inner === undefined ? [] : [[name, toJson(inner)]])),
  ) as Value;
}
