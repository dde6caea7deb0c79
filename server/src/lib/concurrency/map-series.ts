/** Maps one item at a time, so that only one item's work is in memory. */
export async function mapSeries<Item, Result>(
  items: Item[],
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results = [];
  for (const [index, item] of items.entries()) results.push(await work(item, index));
  return results;
}
