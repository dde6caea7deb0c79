// Reading a browser's request.

/** Whether an Accept header names the type itself. Browsers send wildcards for formats that they cannot show. */
export function namesType(accept: string | undefined, type: string): boolean {
  return (accept ?? "").split(",").some((entry) => {
    const [name, ...parameters] = entry.split(";").map((part) => part.trim().toLowerCase());
    return name === type && !parameters.some((parameter) => /^q\s*=\s*0(\.0*)?$/.test(parameter));
  });
}

/** For If-None-Match, where a proxy may have made the tag weak. */
export function matchesEtag(header: string | undefined, etag: string): boolean {
  return (header ?? "").split(",").some((given) => ["*", etag, `W/${etag}`].includes(given.trim()));
}

/** The one range that is asked for, with an exclusive end. Undefined means the whole, as for several ranges. */
export function byteRange(
  header: string | undefined,
  size: number,
): { start: number; end: number } | "outside" | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header?.trim() ?? "") ?? [];
  if (!first && !last) return undefined;
  if (first && last && Number(last) < Number(first)) return undefined;
  const start = first ? Number(first) : Math.max(size - Number(last), 0);
  const end = first && last ? Math.min(Number(last) + 1, size) : size;
  return start < end ? { start, end } : "outside";
}
