// This module relies on the hyphen package's undocumented pattern format. test/graphics/libraries.unit.test.ts checks
// it.
import { createRequire } from "node:module";
import { invalidField, quote } from "../../../api/errors.js";

/** Returns the offsets at which a word may be hyphenated. */
export type Hyphenate = (word: string) => number[];

type Patterns = [levels: unknown, trie: unknown, exceptions?: Record<string, number[]>];
type CreateHyphenator = (
  patterns: Patterns,
  options: { html: boolean; hyphenChar: string },
) => (word: string) => string;

const require = createRequire(import.meta.url);

/** `language` must be a valid tag. The result caches its words, so it should not outlive the task. */
export function hyphenatorFor(language: string, field: string): Hyphenate {
  if (!language) throw invalidField(field, "is required for HYPHENATION_AUTO");
  const patterns = patternsFor(language.toLowerCase());
  if (!patterns) throw invalidField(field, `is ${quote(language)}, for which there are no hyphenation rules`);
  const [levels, trie, listed = {}] = patterns;
  // The package counts the earlier hyphens into an exception's offsets, and adds every word that it sees to this object.
  const exceptions = Object.fromEntries(
    Object.entries(listed).map(([word, offsets]) => [word, offsets.map((offset, index) => offset - index)]),
  );
  const create: CreateHyphenator = require("hyphen/hyphen.js");
  const divide = create([levels, trie, exceptions], { html: false, hyphenChar: "-" });
  const minSuffix = /^(en|fr)\b/.test(language) ? 3 : 2;

  return (word) => {
    // The patterns expect precomposed letters.
    const letters = word.match(/.\p{M}*/gu) ?? [];
    const composed = letters.map((letter) => letter.normalize("NFC"));
    const divided = divide(composed.join(""));
    const offsets: number[] = [];
    let [inWord, inDivided] = [0, 0];
    for (const [index, letter] of letters.entries()) {
      if (divided[inDivided] === "-" && index <= letters.length - minSuffix) offsets.push(inWord);
      for (let left = (composed[index] as string).length; left; ) if (divided[inDivided++] !== "-") left--;
      inWord += letter.length;
    }
    return offsets;
  };
}

function patternsFor(tag: string): Patterns | undefined {
  for (const subtags = tag.split("-"); subtags.length; subtags.pop()) {
    try {
      return require(`hyphen/${subtags.join("-")}/index.js`).patterns;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw error;
    }
  }
  return undefined;
}
