// The pair shaper is a fast path for Latin text, which makes WrapText about 1.8 times as fast as HarfBuzz alone.
//
// Most fonts do only two things to Latin letters: they form ligatures, and they kern pairs. A glyph's advance then
// depends only on the next glyph. So this shaper has HarfBuzz shape each pair, and each run of letters that may form a
// ligature, once, and assembles texts from the cached results. It applies no OpenType lookup itself.
//
// The result must equal HarfBuzz's exactly. rules.ts therefore proves from a font's GSUB and GPOS tables, which
// layout-table.ts reads, that no other lookup can match the alphabet below. Any font, language or character outside
// that proof goes to HarfBuzz (graphics/text/layout/shape.ts). cache.ts limits the memory, and
// test/graphics/text/fast-paths.unit.test.ts compares the two shapers.
import * as hb from "harfbuzzjs";
import { runHarfBuzz } from "../fonts/harfbuzz.js";
import type { Tables } from "../fonts/tables.js";
import { MAX_LIGATURES, type PairRules, pairRules } from "./rules.js";

/** These are Latin-1, Latin Extended-A and common punctuation. None is a combining or invisible character. */
const ALPHABET = /[ -~\u00A0-\u00AC\u00AE-\u017F–—‘’‚“”„•…€]/;
const LAST_UNIT = "€".charCodeAt(0);
const [MAX_RUN_LENGTH, MAX_RUNS] = [6, 500];
/** A row's entry is `UNKNOWN`, `UNSUPPORTED`, or `KNOWN` plus the result of `packedAdvance`. */
const [UNKNOWN, UNSUPPORTED, KNOWN] = [0, 1, 2];

/** A pair glyph is the glyph of one character or ligature, with its cached advance before each other glyph. */
export interface PairGlyph {
  glyph: number;
  text: string;
  leads: boolean;
  follows: boolean;
  /** This is the glyph's index in every row. Column 0 stands for the end of the text. */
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

  /** Returns undefined if the font does more to Latin text than form ligatures and kern pairs. */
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

  /** A language, which may be empty, is supported if the font has no separate rules for it. */
  supports(language: string): boolean {
    const tags = language ? hb.otTagsFromScriptAndLanguage("Latn", language).languageTags : [];
    return ![...tags, "dflt"].some((tag) => this.rules.languages.includes(tag));
  }

  /** Maps text to glyphs and forms ligatures. Returns undefined if HarfBuzz must shape the text. */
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
   * Returns twice the first glyph's advance in font units, plus 1 if it is unsafe to break before the second. The
   * result is negative if the pair needs more than an advance.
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
    const isUnsafeToBreak = (infos[1]?.flags ?? 0) & hb.GlyphFlag.UNSAFE_TO_BREAK;
    return KNOWN + 2 * position.xAdvance + (isUnsafeToBreak ? 1 : 0);
  }

  private mayJoin(text: string, at: number): boolean {
    return Boolean(this.pairGlyphs[text.charCodeAt(at - 1)]?.leads && this.pairGlyphs[text.charCodeAt(at)]?.follows);
  }

  /** Shapes and caches a run of characters that may form ligatures. */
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
