// A text in a script without spaces is indexed by its characters and their pairs, so that any part of it can be found.
// A query in such a script is divided into words by ICU's dictionaries, and each word is looked up as a row of pairs.
// Nothing that ICU decides is stored.
import { splitWords, type Word } from "./words.js";

/** What a query looks up as one term: a word, a character or a pair. The link "run" ties the pairs of one word. */
export interface Unit extends Word {
  position: number;
  /** The unit is one hiragana between other words, as Japanese particles are. */
  isParticle: boolean;
}

let segmenter: Intl.Segmenter | undefined;

export function unitsOf(raw: string): Unit[] {
  const words = splitWords(raw);
  const units: Unit[] = [];
  const starts = words.some(({ link }) => link === "run") ? wordStarts(raw) : new Set<number>();
  const continues = (word: Word | undefined): word is Word => word?.link === "run" && !starts.has(word.start);
  words.forEach((word, position) => {
    const next = words[position + 1];
    const link = word.link === "run" && !continues(word) ? "none" : word.link;
    if (continues(next)) units.push({ ...word, end: next.end, link, position, isParticle: false });
    else if (link !== "run") {
      const isParticle = word.link === "run" && /^\p{Script=Hiragana}/u.test(raw.slice(word.start, word.end));
      units.push({ ...word, link, position, isParticle });
    }
  });
  return units;
}

/** The long vowel mark, the small kana and the iteration marks belong to the character before them. */
const DEPENDENT = /^[ーｰぁぃぅぇぉっゃゅょァィゥェォッャュョｧ-ｯ々ゝゞヽヾ]/;
const PARTICLE = /^[はがのをにへとでもや]$/;

/** A name that the dictionary lacks falls apart into single characters, so those stay together. */
function wordStarts(raw: string): Set<number> {
  segmenter ??= new Intl.Segmenter("en", { granularity: "word" });
  const segments = Array.from(segmenter.segment(raw));
  const textAt = (at: number) => segments[at]?.segment ?? "";
  const isLone = (text: string) => /^\P{Script=Hiragana}\p{M}*$/u.test(text) && !DEPENDENT.test(text);
  const isLoneHiragana = (text: string) => /^\p{Script=Hiragana}\p{M}*$/u.test(text) && !PARTICLE.test(text);
  const continues = (at: number): boolean => {
    const [last, text] = [textAt(at - 1), textAt(at)];
    if (DEPENDENT.test(text) || (isLone(last) && isLone(text))) return true;
    if (isLoneHiragana(last) && isLoneHiragana(text)) return true;
    // The dictionary lacks loanwords in hiragana, such as けーす, so only a particle before another word ends them.
    const isLoanword = /\p{Script=Hiragana}\p{M}*[ーっ]$/u.test(textAt(at - 2) + last);
    return isLoanword && /^\p{Script=Hiragana}/u.test(text) && !(PARTICLE.test(text) && /^\p{L}/u.test(textAt(at + 1)));
  };
  return new Set(segments.filter((_, at) => !continues(at)).map(({ index }) => index));
}
