// Chooses the face for each grapheme of one style.
//
// A family may be several files of the same weight and slant that cover different characters, as web fonts are. Each
// such file is a subset. The families are tried in order, and so are the subsets of each. A subset is loaded only when
// the search reaches it.
import { getOrInsert } from "../../../lib/get-or-insert.js";
import { EMOJI_FAMILY, LAST_FALLBACKS } from "./built-in.js";
import { type Face, visibleCodePoints } from "./face.js";

export interface Subset {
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
    const points = visibleCodePoints(grapheme);
    // HarfBuzz composes and decomposes to suit the font.
    const normalized = IS_ASCII.test(grapheme) ? [] : [grapheme.normalize("NFC"), grapheme.normalize("NFD")];
    const forms = [points, ...normalized.map(visibleCodePoints)];
    return this.find(this.candidates(grapheme), forms) ?? this.find(this.candidates(grapheme), [points.slice(0, 1)]);
  }

  private *candidates(grapheme: string): Iterable<Family> {
    if (ASKS_FOR_COLOR.test(grapheme)) {
      for (const family of this.named) yield family.filter((subset) => subset.face().isColored);
      yield this.builtIn(EMOJI_FAMILY);
    }
    yield* this.named;
    for (const name of LAST_FALLBACKS) yield this.builtIn(name);
    // The emoji font is large, and is not loaded to look for a letter.
    if (/\p{Emoji}/u.test(grapheme)) yield this.builtIn(EMOJI_FAMILY);
  }

  /** Returns the first face that has all the code points of one of the forms. */
  private find(families: Iterable<Family>, forms: number[][]): Face | undefined {
    for (const family of families) {
      const has = (subset: Subset) => forms.some((points) => points.every((point) => subset.face().has(point)));
      const face = family.find(has)?.face();
      if (!face) continue;
      if (!this.familyOf.has(face)) this.familyOf.set(face, family);
      return face;
    }
    return undefined;
  }
}
