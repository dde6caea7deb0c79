// Korean joins particles to its nouns, and its writers differ on where spaces belong. A query's word is a row of pairs
// of syllables, and these alternatives find it without its particle and with spaces in it.
import type { Alternative, QueryWord, Range } from "./query-types.js";

/** Some particles have one form after a final consonant, and another after a vowel. */
const AFTER_CONSONANT = /(?:으로[는도]?|이랑|[을은이과])$/;
const AFTER_VOWEL = /(?:로[는도]?|[를는가와랑])$/;
const AFTER_ANY = /(?:(?:에서|에게|한테|까지|부터|에)[는도]?|처럼|보다|[의도만])$/;
/** Many nouns of two syllables end like the other short particles, as 포도 and 종이 do. */
const AFTER_ONE_SYLLABLE = /^(?:[을를은는에]|..+)$/;

/** Unicode orders the syllables in rows of 28 finals, of which the first is none and the ninth is ㄹ. */
const finalOf = (text: string): number => (text.charCodeAt(text.length - 1) - 0xac00) % 28;

function withoutParticle(word: string): string | undefined {
  for (const pattern of [AFTER_ANY, AFTER_CONSONANT, AFTER_VOWEL]) {
    const particle = pattern.exec(word)?.[0];
    if (!particle || particle === word) continue;
    const noun = word.slice(0, -particle.length);
    const endsInVowel = finalOf(noun) === 0 || (finalOf(noun) === 8 && particle.startsWith("로"));
    const agrees = pattern === AFTER_ANY || endsInVowel === (pattern === AFTER_VOWEL);
    if (agrees && (noun.length > 1 || AFTER_ONE_SYLLABLE.test(particle))) return noun;
  }
  return undefined;
}

/** Returns the alternatives for the pairs in `range`, if they spell a Korean word. */
export function koreanVariants(all: QueryWord[], range: Range): Alternative[] {
  const pairs = all.slice(range.from, range.to);
  if (!pairs.every(({ term }) => /^[가-힣]{2}$/.test(term))) return [];
  const first = pairs[0] as QueryWord;
  const whole = first.term.charAt(0) + pairs.map(({ term }) => term.charAt(1)).join("");
  const syllable = (at: number): QueryWord => ({
    ...first,
    term: whole.charAt(at),
    stem: whole.charAt(at),
    position: first.position + at,
  });
  // No pair is stored across a space, so single syllables stand between the first pair and the last.
  const spaced = (length: number): QueryWord[] => [
    first,
    ...Array.from({ length: length - 4 }, (_, at) => syllable(at + 2)),
    pairs[length - 2] as QueryWord,
  ];
  const rows = whole.length >= 4 ? [spaced(whole.length)] : [];
  const length = withoutParticle(whole)?.length;
  if (length) rows.push(length >= 4 ? spaced(length) : length > 1 ? pairs.slice(0, length - 1) : [syllable(0)]);
  return rows.map((words) => ({ kind: "variant", ...range, words }));
}
