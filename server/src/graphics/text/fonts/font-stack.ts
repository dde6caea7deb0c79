// Chooses the face for each grapheme of one style.
//
// A family may be several files of the same weight and slant that cover different characters, as web fonts are. Each
// such file is a subset. The families are tried in order, and so are the subsets of each. A subset is loaded only when
// the search reaches it, and a built-in one only if it lists the grapheme's characters.
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { CJK_FAMILIES, EMOJI_FAMILY, MAIN_FALLBACKS, SCRIPT_FAMILIES, SYMBOL_FAMILIES } from "./built-in.js";
import type { CjkSystem } from "./cjk.js";
import { type Face, visibleCodePoints } from "./face.js";

export interface Subset {
  /** These are the code points that the file may have, if they are known before it is loaded. */
  characters: Set<number> | undefined;
  /** Loads the file on the first call. */
  face(): Face;
}

/** A family is its subsets for one weight and slant. */
export type Family = Subset[];

const SPACE = 0x20;
const IS_ASCII = /^[ -~]$/;
const ASKS_FOR_COLOR =
  /^(?!.\uFE0E)(\p{Emoji_Presentation}|\p{Emoji}[\uFE0F\u20E3\p{Emoji_Modifier}]|\p{Extended_Pictographic}\u200D)/u;

/** A font stack is one style's family, followed by its fallbacks. */
export class FontStack {
  /** The primary face provides the line metrics. As in CSS, it is the family's first subset that has a space. */
  readonly primary: Face;
  private readonly chosen = new Map<string, Face | undefined>();
  private readonly familyOf = new Map<Face, Family>();

  constructor(
    private readonly named: [Family, ...Family[]],
    private readonly builtIn: (name: string) => Family,
    /** This is the writing system of the style's Chinese, Japanese or Korean text, if it has any. */
    private readonly cjk: CjkSystem | undefined,
  ) {
    this.primary = this.find([named[0]], [[SPACE]]) ?? (named[0][0] as Subset).face();
  }

  /** Returns the first face that has the whole grapheme, or else the first that has its first character. */
  faceFor(grapheme: string): Face | undefined {
    return getOrInsert(this.chosen, grapheme, () => this.choose(grapheme));
  }

  /** Tells whether two faces that this stack chose are subsets of one family. */
  areSiblings(a: Face, b: Face): boolean {
    return this.familyOf.has(a) && this.familyOf.get(a) === this.familyOf.get(b);
  }

  private choose(grapheme: string): Face | undefined {
    if (IS_ASCII.test(grapheme) && this.primary.has(grapheme.charCodeAt(0))) return this.primary;
    // HarfBuzz composes and decomposes to suit the font.
    const forms = [...new Set([grapheme, grapheme.normalize("NFC"), grapheme.normalize("NFD")])].map(visibleCodePoints);
    const first = visibleCodePoints(grapheme).slice(0, 1);
    return this.find(this.candidates(grapheme), forms) ?? this.find(this.candidates(grapheme), [first]);
  }

  private *candidates(grapheme: string): Iterable<Family> {
    if (ASKS_FOR_COLOR.test(grapheme)) {
      // The subsets that list their characters are built in, and have no colours.
      for (const family of this.named) yield family.filter((subset) => !subset.characters && subset.face().isColored);
      yield this.builtIn(EMOJI_FAMILY);
    }
    yield* this.named;
    for (const name of MAIN_FALLBACKS) yield this.builtIn(name);
    // The emoji font is large, and is not loaded to look for a letter.
    if (/\p{Emoji}/u.test(grapheme)) yield this.builtIn(EMOJI_FAMILY);
    // Many fonts have some CJK punctuation and symbols. In CJK text, these come from the same font as the letters.
    const cjk = Object.values(CJK_FAMILIES);
    const others = [...SYMBOL_FAMILIES, ...SCRIPT_FAMILIES];
    for (const name of this.cjk ? [CJK_FAMILIES[this.cjk], ...cjk, ...others] : [...others, ...cjk])
      yield this.builtIn(name);
  }

  /** Returns the first face that has all the code points of one of the forms. */
  private find(families: Iterable<Family>, forms: number[][]): Face | undefined {
    for (const family of families) {
      const face = family.find((subset) => forms.some((points) => hasAll(subset, points)))?.face();
      if (!face) continue;
      if (!this.familyOf.has(face)) this.familyOf.set(face, family);
      return face;
    }
    return undefined;
  }
}

const hasAll = ({ characters, face }: Subset, points: number[]): boolean =>
  (!characters || points.every((point) => characters.has(point))) && points.every((point) => face().has(point));
