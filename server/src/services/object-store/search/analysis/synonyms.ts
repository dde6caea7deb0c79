// Synonyms are applied to the query and never stored in the index, so changing them needs no rebuild.
import { getOrInsert } from "../../../../lib/get-or-insert.js";
import type { Analyzer } from "./analyzer.js";
import { parseWording } from "./query.js";
import type { Alternative, Query, QueryWord } from "./query-types.js";

/** A query gets no more synonyms than this, however many groups its words are in. */
const MAX_SYNONYMS = 256;

/** The entries of a group find each other. With `oneWay`, the first finds the others, and they do not find it. */
type Group = readonly string[] | { terms: readonly string[]; oneWay?: boolean };

export interface Synonyms {
  alternativesFor(query: Query): Alternative[];
}

/** An entry is recognized in any inflection, and whether its words are written together or apart. */
const keysOf = (words: QueryWord[]): string[] => [
  `stems ${words.map(({ stem }) => stem).join(" ")}`,
  `terms ${words.map(({ term }) => term).join("")}`,
];

export function compileSynonyms(groups: readonly Group[], analyzer: Analyzer): Synonyms {
  const groupsByKey = new Map<string, QueryWord[][][]>();
  let longest = 0;
  for (const group of groups) {
    const { terms, oneWay = false } = "terms" in group ? group : { terms: group };
    const entries = terms.map((entry) => parseWording(entry, analyzer).query);
    const spellings = entries.flatMap(spellingsOf);
    for (const words of (oneWay ? entries.slice(0, 1) : entries).flatMap(spellingsOf)) {
      longest = Math.max(longest, words.length);
      for (const key of keysOf(words)) getOrInsert(groupsByKey, key, () => []).push(spellings);
    }
  }
  return {
    alternativesFor({ words }) {
      const found: Alternative[] = [];
      for (let from = 0; from < words.length; from++)
        for (let to = from + 1; to <= Math.min(words.length, from + longest + 1); to++) {
          const keys = keysOf(words.slice(from, to));
          const seen = new Set([keys[0]]);
          const { position, start } = words[from] as QueryWord;
          const { end } = words[to - 1] as QueryWord;
          for (const entry of [...new Set(keys.flatMap((key) => groupsByKey.get(key) ?? []))].flat()) {
            const [key] = keysOf(entry);
            if (seen.has(key)) continue;
            seen.add(key);
            const placed = entry.map((word) => ({ ...word, position: position + word.position, start, end }));
            if (found.push({ kind: "synonym", from, to, words: placed }) === MAX_SYNONYMS) return found;
          }
        }
      return found;
    },
  };
}

function spellingsOf({ words, alternatives }: Query): QueryWord[][] {
  if (!words.length) return [];
  const whole = alternatives.filter(({ from, to }) => to - from === words.length).map((other) => other.words);
  return [words, ...whole].map((spelling) =>
    spelling.map((word): QueryWord => ({ ...word, optional: false, prefix: false, typos: 0 })),
  );
}
