/** A word of 5 letters may have one typo, and a word of 9 two. A number or a code, which has a digit, may have none. */
export function typoBudget(term: string): 0 | 1 | 2 {
  if (hasDigit(term)) return 0;
  const letters = [...term].length;
  return letters >= 9 ? 2 : letters >= 5 ? 1 : 0;
}

export const hasDigit = (term: string): boolean => /\p{N}/u.test(term);

/**
 * Counts the insertions, deletions, substitutions and swaps of neighbours that turn `word` into a range of `text`.
 * It returns a number above `budget` if they are more. Its time grows as 4 to the power of the budget.
 */
export function countTypos(word: string, text: string, budget: number, from = 0, to = text.length, start = 0): number {
  let own = start;
  let other = from;
  while (own < word.length && other < to && word.charCodeAt(own) === text.charCodeAt(other)) {
    own++;
    other++;
  }
  const surplus = Math.abs(word.length - own - (to - other));
  if (own === word.length || other === to || surplus > budget) return surplus;
  if (!budget) return 1;
  const isSwap =
    own + 1 < word.length &&
    other + 1 < to &&
    word.charCodeAt(own) === text.charCodeAt(other + 1) &&
    word.charCodeAt(own + 1) === text.charCodeAt(other);
  return (
    1 +
    Math.min(
      countTypos(word, text, budget - 1, other + 1, to, own + 1),
      countTypos(word, text, budget - 1, other, to, own + 1),
      countTypos(word, text, budget - 1, other + 1, to, own),
      isSwap ? countTypos(word, text, budget - 1, other + 2, to, own + 2) : budget,
    )
  );
}
