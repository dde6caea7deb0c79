// JSON has no dates, so they are stored as RFC 3339 text.
type Json = Record<string, unknown>;

const isPlain = (value: unknown): value is Json => Object.prototype.toString.call(value) === "[object Object]";

/** What else JSON cannot hold is left for the request's check to refuse by name. */
export function toJson<Value>(value: Value): Value {
  if (value instanceof Date) return (Number.isNaN(value.getTime()) ? value : value.toISOString()) as Value;
  if (Array.isArray(value)) return value.map(toJson) as Value;
  if (!isPlain(value)) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([name, inner]) => (inner === undefined ? [] : [[name, toJson(inner)]])),
  ) as Value;
}

/** Turns the texts at a dotted path into Dates, also within lists. */
export function reviveDates(value: unknown, [name, ...rest]: string[]): unknown {
  if (Array.isArray(value)) return value.map((item) => reviveDates(item, name ? [name, ...rest] : []));
  if (!name) return typeof value === "string" && !Number.isNaN(Date.parse(value)) ? new Date(value) : value;
  return isPlain(value) && Object.hasOwn(value, name) ? { ...value, [name]: reviveDates(value[name], rest) } : value;
}
