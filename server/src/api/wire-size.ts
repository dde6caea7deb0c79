// The one byte budget for responses. Result pages and streamed batches end early where their items would exceed it.

/** Most gRPC clients refuse a message of more than 4 MiB, so a list is cut at 3 MiB. */
export const RESPONSE_BYTES = 3 * 2 ** 20;

/** Returns an upper bound on a value's size in protobuf, where a one-digit number takes 11 bytes against 2 in JSON. */
export function wireSize(value: unknown): number {
  const framing = 12;
  if (typeof value === "string") return framing + Buffer.byteLength(value);
  if (typeof value !== "object" || value === null) return framing;
  if (value instanceof Uint8Array) return framing + value.length;
  let size = framing;
  if (Array.isArray(value)) for (const element of value) size += wireSize(element);
  else for (const key in value) size += wireSize(key) + wireSize(value[key as keyof object]);
  return size;
}

/** Counts the leading items that fit one response, always at least one. `after` gives the bytes that follow the last. */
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

/** Splits items into lists that each fit one response. No items give one empty list. */
export function* splitToFit<Item>(items: Item[]): Iterable<Item[]> {
  let rest = items;
  do {
    const count = countFitting(rest);
    yield rest.slice(0, count);
    rest = rest.slice(count);
  } while (rest.length);
}
