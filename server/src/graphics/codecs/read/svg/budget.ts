const LIMITS = {
  elements: [1_000_000, "elements"],
  styling: [20_000_000, "selector tests and declarations to apply"],
  styleCharacters: [64 * 2 ** 20, "characters of computed styles"],
  sheetCharacters: [32 * 2 ** 20, "characters of style sheets"],
  text: [100_000, "characters of text"],
  outlines: [64 * 2 ** 20, "characters of glyph outlines"],
  glyphPixels: [50_000_000, "pixels of colour glyphs"],
  nested: [32 * 2 ** 20, "characters of nested SVGs"],
  copied: [64 * 2 ** 20, "characters of attributes that <use> repeats"],
} as const;

/** Counts the work that a file causes, with the SVGs within it, since a short file can multiply each kind. */
export class Budget {
  readonly spent = Object.fromEntries(Object.keys(LIMITS).map((kind) => [kind, 0])) as Record<
    keyof typeof LIMITS,
    number
  >;

  spend(kind: keyof typeof LIMITS, amount = 1): void {
    this.spent[kind] += amount;
    const [max, what] = LIMITS[kind];
    if (this.spent[kind] > max) throw new Error(`it has more than ${max.toLocaleString("en")} ${what}`);
  }
}

/** Creates the error for something that a browser would draw and Plinth cannot. */
export const unsupported = (what: string): Error => new Error(`it uses ${what}, which is not supported`);
