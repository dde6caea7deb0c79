// Classifies a grapheme by its script, its font and its behaviour in a line.
import { getOrInsert } from "../../../lib/get-or-insert.js";
import type { Face } from "../fonts/face.js";
import type { FontStack } from "../fonts/font-stack.js";
import { EXPANDS, HANGS, INVISIBLE, JOINS, TAB } from "./flags.js";

export interface GraphemeInfo {
  /** The face is undefined if any face will do. */
  face: Face | undefined;
  /** The script is an ISO 15924 tag, or empty for the characters that all scripts share. */
  script: string;
  flags: number;
}

/** This stands for any script that is not listed, which HarfBuzz then guesses. */
export const OTHER_SCRIPT = "Zzzz";
const JOINING = "Arab Syrc Mong Nkoo Adlm Mand Rohg Phag".split(" ");
const SCRIPTS = [
  ..."Latn Hani Hira Kana Hang Cyrl Grek Hebr Thai Deva Beng Guru Gujr Orya Taml Telu Knda Mlym Sinh".split(" "),
  ..."Laoo Tibt Mymr Khmr Armn Geor Ethi Thaa Bopo Cher Cans Tfng Java Bali Sund Mtei Olck Lana Yiii".split(" "),
  ...JOINING,
];
const SCRIPT = new RegExp(
  `^(?:([\\p{sc=Zyyy}\\p{sc=Zinh}])|${SCRIPTS.map((name) => `(\\p{sc=${name}})`).join("|")})`,
  "u",
);

const NO_GLYPH = /^(?:\p{Cc}|(?=\p{Cf})\p{Default_Ignorable_Code_Point})$/u;
/** Direction marks do not hang, since they belong to the text that follows them. */
const HANGING = /^[\p{Cc} \u00AD\u1680\u2000-\u2006\u2008-\u200B\u205F\u3000\uFEFF]$/u;
/** Justification expands spaces, and the scripts that have none. */
const EXPANDING = /^[ \u00A0\u0E00-\u0EFF\u1000-\u109F\u1780-\u17FF\u3000-\u30FF\uFF00-\uFF60\p{sc=Hani}]/u;
/** This much of a grapheme is enough to choose its font. */
const MAX_KEY_LENGTH = 32;

/** Classifies graphemes for one font stack, and caches the results for one task. */
export class GraphemeClassifier {
  private readonly ascii: (GraphemeInfo | undefined)[] = new Array(128).fill(undefined);
  private readonly others = new Map<string, GraphemeInfo>();

  constructor(private readonly stack: FontStack) {}

  of(text: string, start: number, end: number): GraphemeInfo {
    const unit = text.charCodeAt(start);
    if (end > start + 1 || unit >= 128) return this.other(text.slice(start, Math.min(end, start + MAX_KEY_LENGTH)));
    this.ascii[unit] ??= this.describe(text.charAt(start));
    return this.ascii[unit];
  }

  private other(grapheme: string): GraphemeInfo {
    return getOrInsert(this.others, grapheme, () => this.describe(grapheme));
  }

  private describe(grapheme: string): GraphemeInfo {
    const { stack } = this;
    if (/^[a-z]$/i.test(grapheme)) return { face: stack.faceFor(grapheme) ?? stack.primary, script: "Latn", flags: 0 };
    if (grapheme === "\t") return { face: stack.faceFor(" "), script: "", flags: TAB | HANGS };
    const hangs = HANGING.test(grapheme) ? HANGS : 0;
    if (grapheme.length === 1 && NO_GLYPH.test(grapheme))
      return { face: undefined, script: "", flags: INVISIBLE | hangs };
    const group = SCRIPT.exec(grapheme)?.findIndex((match, index) => index && match);
    const script = group ? (SCRIPTS[group - 2] ?? "") : OTHER_SCRIPT;
    const joins = grapheme === "\u0640" || (JOINING.includes(script) && /^\p{L}/u.test(grapheme));
    const flags = hangs | (joins ? JOINS : 0) | (EXPANDING.test(grapheme) ? EXPANDS : 0);
    return { face: stack.faceFor(grapheme) ?? stack.primary, script, flags };
  }
}
