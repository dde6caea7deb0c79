// Splits text into words in one pass. Texts and queries are split alike, so their words have the same positions.
// Stored terms must not depend on the version of ICU, so the rules use no dictionary: in a script without spaces, each
// character is a word. A code point that is not yet assigned counts as a letter, which is what most of them become.
import { UNSPACED } from "../../../../lib/text/folding.js";
import type { Span } from "./mapped-text.js";

export interface Word extends Span {
  /** The word is one character of a script without spaces, with its marks. */
  isCharacter: boolean;
  /** What ties the word to the one before: a hyphen, `_`, `.` or `&`; an apostrophe; or a run of such characters. */
  link: "none" | "hyphen" | "apostrophe" | "run";
}

const [SEPARATOR, LETTER, DIGIT, MARK, CHARACTER, APOSTROPHE, HYPHEN] = [1, 2, 3, 4, 5, 6, 7];

/** Keyboards and word processors use all of these as an apostrophe. */
export const APOSTROPHES = "['`´‘’′ʹʻʼʽ׳＇]";

/** The first pattern that matches a character gives its class. */
const PATTERNS: [RegExp, number][] = [
  [new RegExp(APOSTROPHES), APOSTROPHE],
  [/[-_.&·‐‑‒–−－＿．]/, HYPHEN],
  [/[\u200b\p{Extended_Pictographic}]/u, SEPARATOR],
  // Soft hyphens and joiners, half-width voicing marks and the later letters of a decomposed Korean syllable.
  [/\p{M}|\p{Default_Ignorable_Code_Point}|[\uff9e\uff9f\u1160-\u11ff]/u, MARK],
  [/\p{Nd}/u, DIGIT],
  [/[^\p{L}\p{N}\p{Cn}]/u, SEPARATOR],
  // Korean has spaces, but joins particles and nouns to its words.
  [new RegExp(`${UNSPACED}|[\u1100-\u115f\uac00-\ud7a3]`, "u"), CHARACTER],
];

const classes = new Uint8Array(0x110000);

function classAt(text: string, at: number): number {
  if (at >= text.length) return SEPARATOR;
  const code = text.codePointAt(at) as number;
  return classes[code] || classify(code);
}

function classify(code: number): number {
  const character = String.fromCodePoint(code);
  classes[code] = PATTERNS.find(([pattern]) => pattern.test(character))?.[1] ?? LETTER;
  return classes[code];
}

const after = (text: string, at: number): number => at + ((text.codePointAt(at) as number) > 0xffff ? 2 : 1);

/** The endings of English possessives and contractions are no words of their own. */
const CLITIC = /(?:s|t|d|m|ll|re|ve)(?![\p{Script=Latin}\p{N}\p{M}])/iuy;
/** Matches a decimal point, a comma between thousands, or a decimal comma, but not the commas of "38,39,40". */
const WITHIN_NUMBER = /\.\d|,\d{3}(?!\d)|(?<!\d,\d{1,9}),\d{1,9}(?!,?\d)/y;
/** The signs of C++ and F# tell them from the letters alone. */
const SIGNS = /(?:\+\+|#)(?![\p{L}+#])/uy;

function matchesAt(pattern: RegExp, text: string, at: number): boolean {
  pattern.lastIndex = at;
  return pattern.test(text);
}

export function splitWords(text: string): Word[] {
  const words: Word[] = [];
  let last: Word | undefined;
  for (let at = 0; at < text.length; ) {
    const kind = classAt(text, at);
    if (kind !== LETTER && kind !== DIGIT && kind !== CHARACTER) {
      at = after(text, at);
      continue;
    }
    const isCharacter = kind === CHARACTER;
    const end = isCharacter ? endOfCharacter(text, at) : endOfWord(text, at);
    last = { start: at, end, isCharacter, link: last ? linkOf(text, last, at, isCharacter) : "none" };
    words.push(last);
    at = end;
  }
  return words;
}

function endOfCharacter(text: string, start: number): number {
  let at = after(text, start);
  while (classAt(text, at) === MARK) at = after(text, at);
  return at;
}

function endOfWord(text: string, start: number): number {
  let previous = SEPARATOR;
  for (let at = start; ; at = after(text, at)) {
    const kind = classAt(text, at);
    if (kind !== LETTER && kind !== DIGIT && kind !== MARK) {
      if (text.charCodeAt(at) === 32) return at;
      if (previous === LETTER && at === start + 1 && matchesAt(SIGNS, text, at)) return SIGNS.lastIndex;
      const goesOn =
        kind === APOSTROPHE
          ? matchesAt(CLITIC, text, at + 1)
          : previous === DIGIT && matchesAt(WITHIN_NUMBER, text, at);
      if (!goesOn) return at;
    }
    previous = kind;
  }
}

function linkOf(text: string, last: Word, start: number, isCharacter: boolean): Word["link"] {
  if (last.isCharacter || isCharacter) return last.isCharacter && isCharacter && last.end === start ? "run" : "none";
  if (start !== last.end + 1) return "none";
  const kind = classAt(text, last.end);
  return kind === HYPHEN ? "hyphen" : kind === APOSTROPHE ? "apostrophe" : "none";
}

/** A compound of more parts is only joined in pairs. */
export const MAX_PARTS = 8;

/** Writes words as one, or returns undefined for a short row of numbers: "1-2" is not 12, but a phone number is one. */
export function joinWords(text: string, words: Span[]): string | undefined {
  let joined = "";
  for (const { start, end } of words) joined += text.slice(start, end);
  return /^[\d.,]{1,5}$/.test(joined) ? undefined : joined;
}
