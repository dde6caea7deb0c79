// Bidi levels (UAX #9) are resolved a chunk at a time, as bidi-js is quadratic in places and misreads surrogate pairs.
import bidiModule, { type Bidi, type BidiCharTypeName } from "bidi-js";
import type { Range } from "./flags.js";

// The package's types describe an ES module, but Node loads the CommonJS one.
const bidi = (bidiModule as unknown as () => Bidi)();

/** The search for a bracket's partner or a neutral's neighbour goes this far beyond the chunk. */
const CONTEXT = 512;
const MAX_DEPTH = 125;
/** This matches a few other characters too. \uD802, \uD803, \uD83A and \uD83B start the astral RTL scripts. */
const MAY_BE_RTL = /[\u0590-\u08FF\u200F\u202A-\u202E\u2066-\u2069\uFB1D-\uFDFF\uFE70-\uFEFC\uD802\uD803\uD83A\uD83B]/;
const CONTROLS = /[\u202A-\u202E\u2066-\u2069]/g;
const ISOLATES = "\u2066\u2067\u2068";
const [END_OF_EMBEDDING, END_OF_ISOLATE] = ["\u202C", "\u2069"];
/** A run of one of these types acts as one character does, so it is collapsed to this stand-in. */
const STAND_INS: Partial<Record<BidiCharTypeName, string>> = { L: "a", R: "א", AL: "ا", EN: "1", AN: "١", WS: " " };

/** A paragraph's direction is that of its first strong character outside isolates. */
export function startsRightToLeft(paragraph: string): boolean {
  if (!MAY_BE_RTL.test(paragraph)) return false;
  let depth = 0;
  for (const character of paragraph) {
    if (ISOLATES.includes(character)) depth++;
    else if (character === END_OF_ISOLATE) depth = Math.max(depth - 1, 0);
    const type = depth ? "" : bidi.getBidiCharTypeName(character);
    if (type === "L" || type === "R" || type === "AL") return type !== "L";
  }
  return false;
}

/** Resolves the levels of one paragraph. Its ranges must be requested in order. */
export class BidiLevels {
  /** These embeddings and isolates are open at the offset `passed`. */
  private readonly open: string[] = [];
  private passed: number;

  constructor(
    private readonly text: string,
    private readonly paragraph: Range & { isRightToLeft: boolean },
  ) {
    this.passed = paragraph.start;
  }

  /** Returns a level for each code unit of the range, or undefined if all are 0. */
  of({ start, end }: Range): Uint8Array | undefined {
    const { text, paragraph } = this;
    const from = Math.max(paragraph.start, start - CONTEXT);
    const window = text.slice(from, Math.min(paragraph.end, end + CONTEXT));
    this.pass(from);
    if (!paragraph.isRightToLeft && !this.open.length && !MAY_BE_RTL.test(window)) return undefined;

    let short = this.open.join("");
    const offsets = new Uint32Array(window.length);
    let [at, previous] = [0, ""];
    for (const character of window) {
      const type = bidi.getBidiCharTypeName(character);
      // Marks and controls take the level of the character that they follow.
      const follows = type === "NSM" || type === "BN" || type === "B" || (type === "S" && character !== "\t");
      if (!follows) {
        const standIn = STAND_INS[type];
        if (!standIn || type !== previous) short += standIn ?? (character.length > 1 ? "!" : character);
        previous = type;
      }
      offsets[at] = Math.max(short.length - 1, 0);
      at += character.length;
    }
    const { levels } = bidi.getEmbeddingLevels(short || " ", paragraph.isRightToLeft ? "rtl" : "ltr");
    return new Uint8Array(end - start).map((_, index) => levels[offsets[start - from + index] as number] as number);
  }

  private pass(to: number): void {
    const { open } = this;
    if (to === this.passed) return;
    for (const [control] of this.text.slice(this.passed, to).matchAll(CONTROLS)) {
      if (control === END_OF_ISOLATE) {
        const isolate = open.findLastIndex((opened) => ISOLATES.includes(opened));
        if (isolate >= 0) open.length = isolate;
      } else if (control === END_OF_EMBEDDING) {
        if (!ISOLATES.includes(open.at(-1) ?? "")) open.pop();
      } else if (open.length < MAX_DEPTH) open.push(control);
    }
    this.passed = to;
  }
}

/** Reorders items from logical to visual order, in place. */
export function reorder(items: { level: number }[]): void {
  const highest = items.reduce((max, { level }) => Math.max(max, level), 0);
  const lowest = items.reduce((min, { level }) => Math.min(min, level), highest);
  // Each level that all items share reverses the whole line, so pairs of them cancel.
  if (lowest % 2) items.reverse();
  for (let level = highest; level > lowest; level--) {
    for (let start = 0; start < items.length; start++) {
      let end = start;
      while (end < items.length && (items[end] as { level: number }).level >= level) end++;
      if (end > start + 1) for (const [index, item] of items.slice(start, end).entries()) items[end - 1 - index] = item;
      start = end;
    }
  }
}
