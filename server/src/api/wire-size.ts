import { isRecord } from "../lib/json/canonical.js";

/** Most gRPC clients refuse a message of more than 4 MiB, so lists are cut at this. */
export const RESPONSE_BYTES = 3 * 2 ** 20;

/** At least the bytes that a value takes as a Struct or a message. A digit takes 2 in JSON, and 11 here. */
export function wireSize(value: unknown): number {
  const framing = 12;
  if (typeof value === "string") return framing + Buffer.byteLength(value);
  if (Array.isArray(value)) return value.reduce((sum: number, element) => sum + wireSize(element), framing);
  if (!isRecord(value)) return framing;
  return Object.entries(value).reduce((sum, [key, inner]) => sum + wireSize(key) + wireSize(inner), framing);
}

/** How many of the first items fit a response. The first always does. `after` is what must follow the last one. */
export function countFitting<Item>(
  items: Item[],
  sizeOf: (item: Item) => number = wireSize,
  after: (item: Item) => number = () => 0,
): number {
  let bytes = 0;
  const full = items.findIndex((item, at) => {
    bytes += sizeOf(item);
    return at > 0 && bytes + after(item) > RESPONSE_BYTES;
  });
  return full < 0 ? items.length : full;
}

/** At least one list, which may be empty. */
export function* splitToFit<Item>(items: Item[]): Iterable<Item[]> {
  let rest = items;
  do {
    const count = countFitting(rest);
    yield rest.slice(0, count);
    rest = rest.slice(count);
  } while (rest.length);
}
