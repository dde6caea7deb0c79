// Writes server/src/services/object-store/collation/alphabets.ts, which holds each language's order of letters. The orders
// come from CLDR, through this Node's ICU.
// Stored sort keys depend on that file, so run this only beside a migration that asks for the "search terms" rebuild.
import { writeFileSync } from "node:fs";
import { EXPANDS, lettersOf, RANGE, SAME } from "../server/dist/services/object-store/collation/letters.js";

/** These locales name the orders that a language has besides its usual one. */
const VARIANTS = ["bs-Cyrl", "sr-Latn", "zh-Hant", "de-u-co-phonebk", "es-u-co-trad", "fi-u-co-trad", "sv-u-co-trad"];
const CHINESE = ["pinyin", "stroke"].map((order) => `zh-u-co-${order}`);
/** CLDR sorts this character after every letter. */
const LAST = "\uffff";

const pairsOf = (firsts, seconds) => firsts.flatMap((first) => seconds.map((second) => first + second));
const LATIN = [..."abcdefghijklmnopqrstuvwxyz"];
const PAIRS = pairsOf(LATIN, LATIN);
const spelled = Array.from({ length: 0x10000 }, (_, code) => String.fromCharCode(code))
  .filter((character) => /[^\p{Cn}\p{Co}\p{Cs}\s\u0085가-힣]/u.test(character))
  .map(lettersOf);
const CHARACTERS = [...new Set(spelled.filter((text) => text.length === 1))];
const ACCENTED = [...new Set(spelled.filter((text) => /^\p{L}\p{M}+$/u.test(text)))];
const isHan = (character) => /\p{Unified_Ideograph}/u.test(character);
const HAN = CHARACTERS.filter(isHan);
const OTHERS = CHARACTERS.filter((character) => !isHan(character));

/** Finds the runs of letters that sort as one letter, such as Czech "ch", and so apart from those that start alike. */
function contractionsOf(compare) {
  const followers = [...LATIN, "z\u030c"];
  const contracts = (start, run) => compare(run, start + LAST) > 0 || compare(run, start) < 0;
  const found = [...pairsOf(LATIN, followers), ...ACCENTED].filter((run) => contracts(run[0], run));
  const longer = found.flatMap((run) => pairsOf([run], LATIN).filter((more) => contracts(run, more)));
  // Hungarian writes "ssz" for "szsz".
  const doubled = [...found, ...longer].map((run) => [run[0] + run, run + run]).filter((both) => !compare(...both));
  // A German telephone book reads "ä" as "ae".
  const umlauts = ACCENTED.filter((run) => !compare(run, `${run[0]}e`));
  return { runs: [...found, ...longer, ...umlauts], doubled };
}

function entriesOf(locale) {
  const { compare } = new Intl.Collator(locale, { sensitivity: "base", ignorePunctuation: false });
  const { runs, doubled } = contractionsOf(compare);
  // Han characters that an alphabet leaves out go by code point, which is by radical and strokes.
  const letters = ["", ...OTHERS, ...(/^(zh|ja)\b/.test(locale) ? HAN : []), ...runs];
  const pairs = new Set(PAIRS.filter((pair) => !runs.includes(pair)));
  const groups = [];
  for (const letter of [...letters, ...pairs].sort(compare)) {
    if (groups.length && !compare(groups.at(-1)[0], letter)) groups.at(-1).push(letter);
    else groups.push([letter]);
  }
  const entries = groups.flatMap((group) => {
    const own = group.filter((letter) => letter && !pairs.has(letter)).join(SAME);
    const pair = group.find((letter) => pairs.has(letter));
    return own ? own + (pair ? EXPANDS + pair : "") : [];
  });
  return [...entries, ...doubled.map((both) => both.join(EXPANDS))];
}

const root = entriesOf("en");
const indexInRoot = new Map(root.map((entry, at) => [entry, at]));

function relativeToRoot(entries) {
  const parts = [];
  for (const entry of entries) {
    const at = indexInRoot.get(entry);
    if (at === undefined) parts.push(entry);
    else if (Array.isArray(parts.at(-1)) && parts.at(-1)[1] === at - 1) parts.at(-1)[1] = at;
    else parts.push([at, at]);
  }
  return parts.map((part) => (Array.isArray(part) ? part.join(RANGE) : part)).join(" ");
}

const languages = Intl.Collator.supportedLocalesOf([...PAIRS, ...pairsOf(PAIRS, LATIN)]).filter(
  (tag) => !/-/.test(tag),
);
const locales = [...languages, ...VARIANTS, ...CHINESE].sort();
const alphabets = [["und", root.join(" ")], ...locales.map((locale) => [locale, relativeToRoot(entriesOf(locale))])];
const escaped = (text) =>
  JSON.stringify(text).replace(
    /[\p{C}\p{M}\p{DI}]/gu,
    (one) => `\\u${one.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
// Locales that share an order share a line.
const byAlphabet = new Map();
for (const [locale, alphabet] of alphabets) byAlphabet.set(alphabet, [...(byAlphabet.get(alphabet) ?? []), locale]);
writeFileSync(
  new URL("../server/src/services/object-store/collation/alphabets.ts", import.meta.url),
  `// Written by scripts/alphabets.mjs from Unicode CLDR ${process.versions.cldr} (© Unicode, Inc., under the Unicode License v3).
// letters.ts describes the notation.

// biome-ignore format: it is generated
export const ALPHABETS: [locales: string, alphabet: string][] = [
${[...byAlphabet].map(([alphabet, shared]) => `  ["${shared.join(" ")}", ${escaped(alphabet)}],`).join("\n")}
];
`,
);
