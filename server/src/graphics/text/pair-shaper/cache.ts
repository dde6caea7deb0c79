import type * as hb from "harfbuzzjs";
import type { Tables } from "../fonts/tables.js";
import { PairShaper } from "./pair-shaper.js";

/** A face's pairs can grow to 700 KB however small its file, and a variable font has a face for every weight. */
const MAX_FACES = 64;

/** Holds the pairs of a few faces. The others are shaped in full, with the same result. */
export class PairShaperCache {
  private shapers = new WeakMap<hb.Font, PairShaper | undefined>();
  private count = 0;

  of(font: hb.Font, table: Tables): PairShaper | undefined {
    if (this.count < MAX_FACES && !this.shapers.has(font)) {
      this.shapers.set(font, PairShaper.of(font, table));
      this.count++;
    }
    return this.shapers.get(font);
  }

  /** When it is full, it starts again. */
  trim(): void {
    if (this.count < MAX_FACES) return;
    this.shapers = new WeakMap();
    this.count = 0;
  }
}
