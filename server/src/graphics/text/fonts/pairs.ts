// What HarfBuzz makes of each pair of Latin letters, remembered. Where `pairRules` holds, a text is no more than its pairs.
import * as hb from "harfbuzzjs";
import { runHarfBuzz } from "./harfbuzz.js";
import { MAX_LIGATURES, type PairRules, pairRules } from "./pair-rules.js";
import type { Tables } from "./tables.js";

/** Latin-1 and Latin Extended-A, and the usual dashes, quotes and signs. None combines, or is invisible. */
const ALPHABET = /[ -~\u00A0-\u00AC\u00AE-\u017F–—‘’‚“”„•…€]/;
const LAST_UNIT = "€".charCodeAt(0);
const [LONGEST_RUN, MAX_RUNS] = [6, 500];
/** A row's entries. Any other is twice the advance, plus `TIES`, plus `KNOWN`. */
const [UNKNOWN, UNFIT, KNOWN] = [0, 1, 2];
const TIES = 1;

/** A character or a ligature, as one glyph. */
export interface Sort {
  glyph: number;
  text: string;
  leads: boolean;
  follows: boolean;
  /** Its place in each row. 0 stands for the end of the text. */
  column: number;
  row: Int32Array | undefined;
}

export class Pairs {
  private readonly sorts: (Sort | undefined)[] = new Array(LAST_UNIT + 1).fill(undefined);
  private readonly ligatures = new Map<string, Sort>();
  private readonly runs = new Map<string, Sort[] | undefined>();
  private readonly maxColumns: number;
  private columns = 1;

  private constructor(
    private readonly font: hb.Font,
    glyphs: Map<number, number>,
    private readonly rules: PairRules,
  ) {
    for (const [unit, glyph] of glyphs) this.sorts[unit] = this.newSort(glyph, String.fromCharCode(unit));
    this.maxColumns = this.columns + MAX_LIGATURES;
  }

  /** Undefined if the font does more to Latin text. */
  static of(font: hb.Font, table: Tables): Pairs | undefined {
    const isMark = (glyph: number) => font.face.getGlyphClass(glyph) === hb.GlyphClass.MARK;
    const glyphs = new Map<number, number>();
    for (let unit = 0; unit <= LAST_UNIT; unit++) {
      const glyph = ALPHABET.test(String.fromCharCode(unit)) && font.nominalGlyph(unit);
      if (glyph && !isMark(glyph)) glyphs.set(unit, glyph);
    }
    const rules = pairRules(table, new Set(glyphs.values()));
    return rules && ![...rules.ligatures].some(isMark) ? new Pairs(font, glyphs, rules) : undefined;
  }

  /** The font has no rules of its own for this language, which may be empty. */
  serves(language: string): boolean {
    const tags = language ? hb.otTagsFromScriptAndLanguage("Latn", language).languageTags : [];
    return ![...tags, "dflt"].some((tag) => this.rules.languages.includes(tag));
  }

  /** Undefined if the text has other characters. */
  sortsOf(text: string, start: number, end: number): Sort[] | undefined {
    const { sorts } = this;
    const found: Sort[] = [];
    for (let at = start, next = at + 1; at < end; at = next++) {
      const sort = sorts[text.charCodeAt(at)];
      if (!sort) return undefined;
      if (sort.leads) while (next < end && this.mayJoin(text, next)) next++;
      if (next === at + 1) found.push(sort);
      else {
        const run = next - at <= LONGEST_RUN && this.run(text.slice(at, next));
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
  step(first: Sort, second: Sort | undefined): number {
    first.row ??= new Int32Array(this.maxColumns);
    const column = second ? second.column : 0;
    if (first.row[column] === UNKNOWN) first.row[column] = this.learn(first, second);
    return (first.row[column] as number) - KNOWN;
  }

  private learn(first: Sort, second: Sort | undefined): number {
    const { infos, positions } = this.shape(first.text + (second?.text ?? ""));
    const position = positions[0];
    const isPair = infos.length <= 2 && infos[0]?.codepoint === first.glyph && infos[1]?.codepoint === second?.glyph;
    if (!isPair || !position || position.xOffset || position.yOffset || position.xAdvance < 0) return UNFIT;
    return KNOWN + 2 * position.xAdvance + ((infos[1]?.flags ?? 0) & hb.GlyphFlag.UNSAFE_TO_BREAK ? TIES : 0);
  }

  private mayJoin(text: string, at: number): boolean {
    return Boolean(this.sorts[text.charCodeAt(at - 1)]?.leads && this.sorts[text.charCodeAt(at)]?.follows);
  }

  /** Characters that may join. */
  private run(text: string): Sort[] | undefined {
    if (this.runs.has(text) || this.runs.size >= MAX_RUNS) return this.runs.get(text);
    const { infos } = this.shape(text);
    const sorts = infos.map(({ codepoint: glyph, cluster }, index) => {
      const own = text.slice(cluster, infos[index + 1]?.cluster);
      if (own.length === 1) return this.sorts[own.charCodeAt(0)];
      if (!this.ligatures.has(own) && this.columns < this.maxColumns) this.ligatures.set(own, this.newSort(glyph, own));
      return this.ligatures.get(own);
    });
    const isKnown = sorts.every((sort, index) => sort?.glyph === infos[index]?.codepoint);
    this.runs.set(text, isKnown ? sorts.filter((sort) => sort !== undefined) : undefined);
    return this.runs.get(text);
  }

  private newSort(glyph: number, text: string): Sort {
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
