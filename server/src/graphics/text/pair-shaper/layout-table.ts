// Reads GSUB and GPOS far enough to tell which of their lookups can match some glyphs. Only HarfBuzz applies them.

/** Subtables may be shared, so a table's size does not bound the work. */
const MAX_STEPS = 2_000_000;
/** HarfBuzz enables these features by default for horizontal Latin text. */
const FEATURES = new Set(
  "rvrn ltra ltrm rand trak Harf HARF Buzz BUZZ abvm blwm ccmp locl mark mkmk rlig calt clig curs dist kern liga rclt".split(
    " ",
  ),
);
/** HarfBuzz looks for the script tags in this order. */
const SCRIPTS = ["latn", "DFLT", "dflt"];

export interface Subtable {
  type: number;
  /** These are the flags of the subtable's lookup. */
  flags: number;
  at: number;
}

/** These rules apply to Latin text in the default language system. */
export interface LatinRules {
  features: string[];
  subtables: Subtable[];
  /** The languages with these tags have their own rules. */
  languages: string[];
}

/** Reads an OpenType layout table. It throws a RangeError if the table is broken, or takes too much work. */
export class LayoutTable {
  private steps = 0;

  constructor(private readonly data: Buffer) {}

  /** A table with feature variations has rules that depend on the weight. */
  get varies(): boolean {
    return this.data.length > 0 && this.uint16(2) > 0 && this.data.readUInt32BE(10) > 0;
  }

  /** `extension` is the table's type number for extension lookups, which only point to other lookups. */
  latinRules(extension: number): LatinRules {
    const rules: LatinRules = { features: [], subtables: [], languages: [] };
    if (!this.data.length) return rules;
    const scripts = this.records(this.uint16(4), this.uint16(4));
    const script = SCRIPTS.flatMap((wanted) => scripts.filter(({ tag }) => tag === wanted))[0]?.at;
    if (script === undefined) return rules;
    rules.languages = this.records(script, script + 2).map(({ tag }) => tag);
    if (!this.uint16(script)) return rules;
    const system = script + this.uint16(script);
    const required = this.uint16(system + 2);
    const features = this.records(this.uint16(6), this.uint16(6));
    const lookups = this.offsets(this.uint16(8), this.uint16(8));
    const used = new Set<number | undefined>();
    for (const index of [required, ...this.array(system + 4)]) {
      const feature = features[index];
      if (!feature || !(index === required || FEATURES.has(feature.tag))) continue;
      rules.features.push(feature.tag);
      for (const lookup of this.array(feature.at + 2)) used.add(lookups[lookup]);
    }
    rules.subtables = [...used].flatMap((lookup) => (lookup === undefined ? [] : this.subtables(lookup, extension)));
    return rules;
  }

  uint16(at: number): number {
    this.step();
    return this.data.readUInt16BE(at);
  }

  /** Reads the numbers that follow a count. The count includes `omitted` numbers that are not stored. */
  array(at: number, omitted = 0): number[] {
    return Array.from({ length: this.uint16(at) - omitted }, (_, index) => this.uint16(at + 2 + 2 * index));
  }

  /** Reads an array of offsets from `base` as positions in the table. A null offset gives undefined. */
  offsets(base: number, at: number): (number | undefined)[] {
    return this.array(at).map((offset) => (offset ? base + offset : undefined));
  }

  /** Returns those of `glyphs` that a coverage table has, each with its coverage index. */
  coverage(at: number, glyphs: Set<number>): Map<number, number> {
    if (this.uint16(at) === 2) return this.ranges(at + 2, glyphs, 1);
    return new Map(this.array(at + 2).flatMap((glyph, index) => (glyphs.has(glyph) ? [[glyph, index]] : [])));
  }

  /** Returns a function that gives the class of each of `glyphs`. */
  classes(at: number | undefined, glyphs: Set<number>): (glyph: number) => number {
    if (at === undefined) return () => 0;
    if (this.uint16(at) === 2) {
      const classes = this.ranges(at + 2, glyphs, 0);
      return (glyph) => classes.get(glyph) ?? 0;
    }
    const [first, classes] = [this.uint16(at + 2), this.array(at + 4)];
    return (glyph) => classes[glyph - first] ?? 0;
  }

  /** A range's value grows by `growth` with each glyph. */
  private ranges(at: number, glyphs: Set<number>, growth: number): Map<number, number> {
    const values = new Map<number, number>();
    for (let range = at + 2; range < at + 2 + 6 * this.uint16(at); range += 6) {
      const [first, last, value] = [this.uint16(range), this.uint16(range + 2), this.uint16(range + 4)];
      for (let glyph = first; glyph <= last; glyph++) {
        this.step();
        if (glyphs.has(glyph)) values.set(glyph, value + growth * (glyph - first));
      }
    }
    return values;
  }

  private records(base: number, at: number): { tag: string; at: number }[] {
    return Array.from({ length: this.uint16(at) }, (_, index) => {
      const record = at + 2 + 6 * index;
      return { tag: this.data.toString("latin1", record, record + 4), at: base + this.uint16(record + 4) };
    });
  }

  private subtables(lookup: number, extension: number): Subtable[] {
    const [type, flags] = [this.uint16(lookup), this.uint16(lookup + 2)];
    return this.array(lookup + 4).map((offset) => {
      const at = lookup + offset;
      if (type !== extension) return { type, flags, at };
      return { type: this.uint16(at + 2), flags, at: at + this.data.readUInt32BE(at + 4) };
    });
  }

  private step(): void {
    if (++this.steps > MAX_STEPS) throw new RangeError("the table takes too long to read");
  }
}
