/** Splits `count` items into runs of equal ones and literal runs of others, none longer than `maxLength`. */
export function forEachRun(
  count: number,
  maxLength: number,
  equalsNext: (at: number) => boolean,
  emit: (start: number, length: number, repeats: boolean) => void,
): void {
  // A run of two would cost more than it saves.
  const startsRun = (at: number) => at + 2 < count && equalsNext(at) && equalsNext(at + 1);
  for (let start = 0, end = 1; start < count; start = end++) {
    const repeats = startsRun(start);
    const limit = Math.min(count, start + maxLength);
    while (end < limit && (repeats ? equalsNext(end - 1) : !startsRun(end))) end++;
    emit(start, end - start, repeats);
  }
}
