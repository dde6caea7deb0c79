const PAGE_BYTES = 2 * 2 ** 20;

/** How many of the rows one page of a list takes, where they can be large. */
export function roomFor<Row>(rows: Row[]): number {
  let bytes = 0;
  const past = rows.findIndex((row) => {
    bytes += JSON.stringify(row).length;
    return bytes > PAGE_BYTES;
  });
  return past < 0 ? rows.length : Math.max(past, 1);
}
