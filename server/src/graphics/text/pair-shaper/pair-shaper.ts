// What HarfBuzz makes of each pair of Latin letters, remembered. Where `pairRules` holds, a text is no more than its pairs.
import * as hb from "harfbuzzjs";
import { runHarfBuzz } from "../fonts/harfbuzz.js";
import type { Tables } from "../fonts/tables.js";
import { MAX_LIGATURES, type PairRules, pairRules } from "./rules.js";

/** Latin-1 and Latin Extended-A, and the usual dashes, quotes and signs. None combines, or is invisible. */
const ALPHABET = /[ -~\u00A0-\u00AC\u00AE-\u017F–—‘’‚“”„•…€]/;
const LAST_UNIT = "€".charCodeAt(0);
const [MAX_RUN_LENGTH, MAX_RUNS] = [6, 500];
/** A row's entries. Any other is twice the advance, plus `TIES`, plus `KNOWN`. */
const [UNKNOWN, UNSUPPORTED, KNOWN] = [0, 1, 2];
const UNSAFE_TO_BREAK = 1;

/** A character or a ligature, as one glyph. */
export interface PairGlyph {
  glyph: number;
  text: string;
  leads: boolean;
  follows: boolean;
  /** Its place in each row. 0 stands for the end of the text. */
  column: number;
  row: Int32Array | undefined;
}

export class PairShaper {
  private readonly pairGlyphs: (PairGlyph | undefined)[] = new Array(LAST_UNIT + 1).fill(undefined);
  private readonly ligatures = new Map<string, PairGlyph>();
  private readonly runs = new Map<string, PairGlyph[] | undefined>();
  private readonly maxColumns: number;
  private columns = 1;

  private constructor(
    private readonly font: hb.Font,
    glyphs: Map<number, number>,
    private readonly rules: PairRules,
  ) {
    for (const [unit, glyph] of glyphs) this.pairGlyphs[unit] = this.addGlyph(glyph, String.fromCharCode(unit));
    this.maxColumns = this.columns + MAX_LIGATURES;
  }

  /** Undefined if the font does more to Latin text. */
  static of(font: hb.Font, table: Tables): PairShaper | undefined {
    const isMark = (glyph: number) => font.face.getGlyphClass(glyph) === hb.GlyphClass.MARK;
    const glyphs = new Map<number, number>();
    for (let unit = 0; unit <= LAST_UNIT; unit++) {
      const glyph = ALPHABET.test(String.fromCharCode(unit)) && font.nominalGlyph(unit);
      if (glyph && !isMark(glyph)) glyphs.set(unit, glyph);
    }
    const rules = pairRules(table, new Set(glyphs.values()));
    return rules && ![...rules.ligatures].some(isMark) ? new PairShaper(font, glyphs, rules) : undefined;
  }

  /** The font has no rules of its own for this language, which may be empty. */
  supports(language: string): boolean {
    const tags = language ? hb.otTagsFromScriptAndLanguage("Latn", language).languageTags : [];
    return ![...tags, "dflt"].some((tag) => this.rules.languages.includes(tag));
  }

  /** Undefined if the text has other characters. */
  glyphsOf(text: string, start: number, end: number): PairGlyph[] | undefined {
    const { pairGlyphs } = this;
    const found: PairGlyph[] = [];
    for (let at = start, next = at + 1; at < end; at = next++) {
      const pairGlyph = pairGlyphs[text.charCodeAt(at)];
      if (!pairGlyph) return undefined;
      if (pairGlyph.leads) while (next < end && this.mayJoin(text, next)) next++;
      if (next === at + 1) found.push(pairGlyph);
      else {
        const run = next - at <= MAX_RUN_LENGTH && this.run(text.slice(at, next));
        if (!run) return undefined;
        found.push(...run);
      }
    }
    return found;
  }

  /**
   * Twice the first's advance in the font's units, plus 1 if the second depends on it. Negative if the first does more
   * than advance.
   */
  packedAdvance(first: PairGlyph, second: PairGlyph | undefined): number {
    first.row ??= new Int32Array(this.maxColumns);
    const column = second ? second.column : 0;
    if (first.row[column] === UNKNOWN) first.row[column] = this.shapePair(first, second);
    return (first.row[column] as number) - KNOWN;
  }

  private shapePair(first: PairGlyph, second: PairGlyph | undefined): number {
    const { infos, positions } = this.shape(first.text + (second?.text ?? ""));
    const position = positions[0];
    const isPair = infos.length <= 2 && infos[0]?.codepoint === first.glyph && infos[1]?.codepoint === second?.glyph;
    if (!isPair || !position || position.xOffset || position.yOffset || position.xAdvance < 0) return UNSUPPORTED;
    return (
      KNOWN + 2 * position.xAdvance + ((infos[1]?.flags ?? 0) & hb.GlyphFlag.UNSAFE_TO_BREAK ? UNSAFE_TO_BREAK : 0)
    );
  }

  private mayJoin(text: string, at: number): boolean {
    return Boolean(this.pairGlyphs[text.charCodeAt(at - 1)]?.leads && this.pairGlyphs[text.charCodeAt(at)]?.follows);
  }

  /** Characters that may join. */
  private run(text: string): PairGlyph[] | undefined {
    if (this.runs.has(text) || this.runs.size >= MAX_RUNS) return this.runs.get(text);
    const { infos } = this.shape(text);
    const pairGlyphs = infos.map(({ codepoint: glyph, cluster }, index) => {
      const own = text.slice(cluster, infos[index + 1]?.cluster);
      if (own.length === 1) return this.pairGlyphs[own.charCodeAt(0)];
      if (!this.ligatures.has(own) && this.columns < this.maxColumns)
        this.ligatures.set(own, this.addGlyph(glyph, own));
      return this.ligatures.get(own);
    });
    const isKnown = pairGlyphs.every((pairGlyph, index) => pairGlyph?.glyph === infos[index]?.codepoint);
    this.runs.set(text, isKnown ? pairGlyphs.filter((pairGlyph) => pairGlyph !== undefined) : undefined);
    return this.runs.get(text);
  }

  private addGlyph(glyph: number, text: string): PairGlyph {
    const { leading, following } = this.rules;
    return {
      glyph,
      text,
      leads: leading.has(glyph),
      follows: following.has(glyph),
      column: this.columns++,
      row: undefined,
    };
  }

  private shape(text: string) {
    const latin = { direction: hb.Direction.LTR, script: "Latn", language: "", features: [] };
    return runHarfBuzz(this.font, text, 0, text.length, latin);
  }
}
